"""MAP-Elites in pyribs. Answers with each seed's QD score and seconds."""

import json
import sys
from time import perf_counter

import numpy as np
from ribs.archives import GridArchive
from ribs.emitters import GaussianEmitter
from ribs.schedulers import Scheduler

EDGE = 5.12
CENTRE = 0.4 * EDGE


def run(seed: int, dimensions: int, side: int, sigma: float, batch: int, batches: int) -> tuple[float, float]:
    began = perf_counter()
    reach = EDGE * dimensions / 2
    archive = GridArchive(solution_dim=dimensions, dims=(side, side), ranges=[(-reach, reach)] * 2, seed=seed)
    emitter = GaussianEmitter(archive, sigma=sigma, x0=np.zeros(dimensions), batch_size=batch, seed=100 + seed)
    scheduler = Scheduler(archive, [emitter])
    worst = (EDGE + CENTRE) ** 2 * dimensions
    for _ in range(batches):
        points = scheduler.ask()
        fitness = 100 * (1 - np.square(points - CENTRE).sum(axis=1) / worst)
        clipped = np.where(np.abs(points) > EDGE, EDGE / points, points)
        scheduler.tell(fitness, clipped.reshape(batch, 2, -1).sum(axis=2))
    return float(archive.stats.qd_score), perf_counter() - began


if __name__ == "__main__":
    task = json.load(sys.stdin)
    seeds = task.pop("seeds")
    run(0, **task | {"batches": 3})  # Compiles pyribs's kernels.
    json.dump([run(seed, **task) for seed in range(1, seeds + 1)], sys.stdout)
