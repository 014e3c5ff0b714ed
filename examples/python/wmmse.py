"""WMMSE in NumPy, scored against the global optimum on Rayleigh-fading channels."""

import argparse

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import easyo

Floats = NDArray[np.float64]
NOISE, TOLERANCE = 0.01, 1e-3


def wmmse(gain: Floats, noise: float, steps: int = 100) -> Floats:
    """Powers of at most 1 for a batch of gains, [problem, receiver, sender].

    This is the weighted minimum mean-square error method of Shi, Razaviyayn, Luo and He (2011).
    """
    direct = np.sqrt(np.einsum("bii->bi", gain))
    amplitude: Floats = np.ones_like(direct)
    for _ in range(steps):
        received = np.einsum("brs,bs->br", gain, amplitude**2) + noise
        receiver = direct * amplitude / received
        weight = 1 / (1 - receiver * direct * amplitude)
        cost = np.einsum("brs,br->bs", gain, weight * receiver**2)
        amplitude = np.minimum(weight * receiver * direct / cost, 1)
    return amplitude**2


def plot(shares: dict[str, Floats], title: str, path: str) -> None:
    """Draws the distribution of each method's share of the optimum."""
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    for name, share in shares.items():
        axes.ecdf(100 * share, label=f"{name}: mean {share.mean():.1%}")
    axes.set(title=title, xlim=(0, 102), ylabel="share of channels at or below")
    axes.set_xlabel("sum rate, as a percentage of the global optimum")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=150)


def main() -> None:
    """Prints each method's share of the optimum, and plots its distribution."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--channels", type=int, default=1000, help="how many channels to draw")
    parser.add_argument("--pairs", type=int, default=10, help="the pairs in each channel")
    parser.add_argument("--plot", default="wmmse.png", help="the file for the plot")
    args = parser.parse_args()

    gain = np.random.default_rng(0).exponential(size=(args.channels, args.pairs, args.pairs))
    problems = easyo.interference_channel(gain, noise=NOISE)
    best = easyo.solve(problems, "global", tolerance=TOLERANCE)
    proved = np.count_nonzero(best.status == "optimal")
    print(f"The optimum is proved to a gap of {TOLERANCE} on {proved} of {args.channels} channels.")

    shares = {}
    for name, power in [("WMMSE", wmmse(gain, NOISE)), ("full power", np.ones(gain.shape[:2]))]:
        scores = easyo.certify(problems, power, tolerance=TOLERANCE)
        shares[name] = share = scores.objective / best.objective
        print(
            f"{name} reaches {share.mean():.1%} of it on average, and {share.min():.1%} at worst. "
            f"It is optimal on {np.mean(scores.status == 'optimal'):.1%} of the channels."
        )
    plot(shares, f"{args.channels} Rayleigh channels of {args.pairs} pairs", args.plot)
    print(f"Wrote {args.plot}.")


if __name__ == "__main__":
    main()
