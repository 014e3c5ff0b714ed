#!/bin/bash
# Runs one sweep as a Slurm job array. The arguments are those of `easyo sweep`:
#
#   sweep=(paper --vary control.v=100,300,1000 --seeds 20 --out by-v)
#   export EASYO_SHARDS=8
#   job=$(sbatch --parsable --array=0-7 sweep.sbatch "${sweep[@]}")
#   sbatch --dependency="afterany:${job%%;*}" sweep.sbatch "${sweep[@]}"
#
# Task I of the array makes shard I of EASYO_SHARDS, so any tasks can be submitted again. Without
# --array the job gathers the shards, and makes any run that they left undone. Every node must see
# the --out folder and the same build of easyo; set EASYO to its path if it is not on the PATH.
#
#SBATCH --job-name=easyo-sweep
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
set -euo pipefail

export RAYON_NUM_THREADS="${SLURM_CPUS_PER_TASK:-1}"
if [[ -n "${SLURM_ARRAY_TASK_ID:-}" ]]; then
    # The size of the array is the number of shards only if the array is the whole of them.
    count="${SLURM_ARRAY_TASK_COUNT:?}"
    if [[ -z "${EASYO_SHARDS:-}" && "${SLURM_ARRAY_TASK_MAX:?}" -ge "$count" ]]; then
        echo "error: set EASYO_SHARDS to the number of shards, and number the tasks from 0" >&2
        exit 2
    fi
    set -- "$@" --shard "$SLURM_ARRAY_TASK_ID/${EASYO_SHARDS:-$count}"
fi
exec "${EASYO:-easyo}" sweep "$@"
