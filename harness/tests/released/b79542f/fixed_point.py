"""A backend in plain Python, with a parameter, iterates and a sound stopping rule.

easyo conformance --solver 'exec[damping=0.3]:python3 fixed_point.py'
"""

import json
import math
import sys
from typing import Any

# The method is slow in crowded networks, so it promises less than the usual 1e-6.
TOLERANCE = 1e-3
MAX_ITERATIONS = 100_000
PerNode = dict[int, float]


def interference_prices(links: list[Any], total: PerNode) -> PerNode:
    """What one more unit of each sender's power costs the links that it disturbs."""
    prices = dict.fromkeys(total, 0.0)
    for link in links:
        heard = [(by["node"], by["gain"]) for by in link["interference"] if by["node"] in total]
        disturbance = link["noise"] + sum(gain * total[n] for n, gain in heard)
        for n, gain in heard:
            prices[n] += link["weight"] * (gain / disturbance)
    return prices


def solve(request: dict[str, Any]) -> dict[str, Any]:
    """The unknowns are the senders' total powers. Each splits its total by its links' weights."""
    damping = request.get("parameters", {}).get("damping", 0.0)
    links = [link for link in request["links"] if link["weight"] > 0]
    weight: PerNode = {}
    for link in links:
        weight[link["from"]] = weight.get(link["from"], 0.0) + link["weight"]
    limit = {n: request["nodes"][n]["max_power"] for n in weight}
    price = {n: request["nodes"][n]["price"] for n in weight}

    def best_total(slope: float, cost: float, n: int) -> float:
        """The P up to n's limit that maximises slope * ln(P) - cost * P."""
        if slope <= 0:
            return 0.0
        return float(limit[n] if slope >= cost * limit[n] else slope / cost)

    def split(total: PerNode) -> list[float]:
        return [
            total[link["from"]] * (link["weight"] / weight[link["from"]]) if link["weight"] else 0.0
            for link in request["links"]
        ]

    # Interference costs the most when all are silent, so no optimum is below these totals.
    dearest = interference_prices(links, dict.fromkeys(weight, 0.0))
    floor = {n: best_total(weight[n], price[n] + dearest[n], n) for n in weight}

    def gap_bound(total: PerNode, interference: PerNode) -> float:
        """A number that the gap of `total` does not exceed."""
        gain = 0.0
        for n, power in total.items():
            slope = weight[n] - interference[n] * power
            best = max(best_total(slope, price[n], n), floor[n])
            gain += slope * math.log(best / power) - price[n] * (best - power)
        return gain / sum(weight.values()) if weight else 0.0

    total, iterates = dict(limit), []
    for iteration in range(MAX_ITERATIONS + 1):
        if request.get("iterates"):
            iterates.append(split(total))
        interference = interference_prices(links, total)
        converged = gap_bound(total, interference) <= max(request["tolerance"], TOLERANCE)
        if converged or iteration == MAX_ITERATIONS:
            break
        for n, power in total.items():
            target = best_total(weight[n], price[n] + interference[n], n)
            total[n] = damping * power + (1 - damping) * target

    reply = {"power": split(total), "iterations": iteration, "converged": converged}
    return reply | {"tolerance": TOLERANCE, "iterates": iterates}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(json.loads(line))), flush=True)
