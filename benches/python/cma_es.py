"""CMA-ES in pycma. Answers with each seed's evaluations and seconds."""

import json
import sys
import warnings
from time import perf_counter

import numpy as np

with warnings.catch_warnings(action="ignore"):  # It misses matplotlib.
    import cma


def run(seed: int, start: list[float], step: float, scales: list[float], solved: float) -> tuple[int, float]:
    began = perf_counter()
    search = cma.CMAEvolutionStrategy(start, step, {"seed": seed, "verbose": -9})
    weights = np.array(scales)
    while search.best.f > solved:
        points = search.ask()
        search.tell(points, (np.square(points) @ weights).tolist())
    return search.countevals, perf_counter() - began


if __name__ == "__main__":
    task = json.load(sys.stdin)
    seeds = task.pop("seeds")
    json.dump([run(seed, **task) for seed in range(1, seeds + 1)], sys.stdout)
