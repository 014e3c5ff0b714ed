#!/bin/bash
# Runs one sweep as a Slurm job array. The arguments are those of `easyo sweep`:
#
#   sweep=(paper --vary control.v=100,300,1000 --seeds 20 --out by-v)
#   job=$(sbatch --parsable --array=0-7 sweep.sbatch "${sweep[@]}")
#   sbatch --dependency="afterany:$job" sweep.sbatch "${sweep[@]}"
#
# Each task of the array makes one shard. Without --array the job gathers the shards, and makes any
# run that they left undone. Every node must see the --out folder and the same build of easyo; set
# EASYO to its path if it is not on the PATH.
#
#SBATCH --job-name=easyo-sweep
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
set -euo pipefail

export RAYON_NUM_THREADS="${SLURM_CPUS_PER_TASK:-1}"
if [[ -n "${SLURM_ARRAY_TASK_ID:-}" ]]; then
    first="${SLURM_ARRAY_TASK_MIN:?}" last="${SLURM_ARRAY_TASK_MAX:?}"
    set -- "$@" --shard "$((SLURM_ARRAY_TASK_ID - first))/$((last - first + 1))"
fi
exec "${EASYO:-easyo}" sweep "$@"
