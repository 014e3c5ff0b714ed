"""EASYO's power problem in CVXPY, as a backend: `--solver 'exec:python3 solver.py'`."""

import json
import sys
from contextlib import suppress
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.atoms.elementwise.exp import exp
from scipy.sparse import coo_array

NEGLIGIBLE = 1e-30  # Interference under this share of the noise is left out: its log may be -inf.


def solve(request: dict[str, Any]) -> dict[str, Any]:
    """The unknowns are y = ln(P/top) for each sender, who splits its P by its links' weights."""
    nodes, links = request["nodes"], request["links"]
    used = [link for link in links if link["weight"] > 0]
    if not used:
        return {"power": [0.0] * len(links)}
    senders = {node: n for n, node in enumerate(sorted({link["from"] for link in used}))}
    limit, price = (np.array([nodes[n][key] for n in senders]) for key in ("max_power", "price"))
    link_weight = np.array([link["weight"] for link in used])
    weight = np.bincount([senders[link["from"]] for link in used], link_weight)
    top = weight / np.maximum(price, weight / limit)  # A sender's best P if it disturbed nobody.
    unit = link_weight.mean()  # Tolerances mean something only for numbers near 1.

    # t >= ln(1 + interference/noise) for each link: the terms' exp(ln(term) - t) add up to <= 1.
    y, t = cp.Variable(len(senders)), cp.Variable(len(used))
    terms = [
        (row, senders[by["node"]], by["gain"] / link["noise"])
        for row, link in enumerate(used)
        for by in link["interference"]
        if by["node"] in senders
        and by["gain"] * top[senders[by["node"]]] > NEGLIGIBLE * link["noise"]
    ]
    shares = exp(-t)
    if terms:
        rows, columns, gains = map(np.array, zip(*terms, strict=True))
        add_up = coo_array((np.ones(rows.size), (rows, np.arange(rows.size))), (t.size, rows.size))
        shares += add_up @ exp(y[columns] - t[rows] + np.log(gains * top[columns]))
    value = (weight / unit) @ y - (price * top / unit) @ exp(y) - (link_weight / unit) @ t
    problem = cp.Problem(cp.Maximize(value), [y <= 0, shares <= 1])
    # Clarabel's residuals add to its duality gap, and can be several times their own tolerance.
    gap = request["tolerance"] / 10
    options = {"tol_gap_abs": gap * len(used), "tol_gap_rel": 0, "tol_feas": gap}
    options |= {"solver": cp.CLARABEL, "min_switch_step_length": 0.01, "warm_start": False}
    for step in (0.99, 0.9, 0.7):  # Shorter steps get past the solver's rare stalls.
        with suppress(cp.SolverError):
            problem.solve(max_step_fraction=step, **options)  # type: ignore[no-untyped-call]
        if problem.status == cp.OPTIMAL:
            break
    if y.value is None:
        return {"error": "Clarabel failed"}

    # The solver may overstep a limit by its tolerance; an answer may not.
    rate = dict(zip(senders, top * np.exp(np.minimum(y.value, 0)) / weight, strict=True))
    return {
        "power": [link["weight"] * rate.get(link["from"], 0.0) for link in links],
        "iterations": problem.solver_stats.num_iters,
        "converged": problem.status == cp.OPTIMAL,
        "status": problem.status,
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(json.loads(line))), flush=True)
