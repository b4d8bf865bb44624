"""A quick stand-in for SSIMULACRA 2: a weighted sum of the judge's errors.

The weights are found by regression against the metric's own program.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from in_process import Vector
from PIL import Image
from scoring import SSIMULACRA_2, Pixels

POWER = 1.6  # of 100 less the score, which makes that nearly linear in the errors
FLOOR = 3  # in those units: about what the program's own rounding errors come to


def real_distance(source: Pixels, decoded: Pixels) -> float:
    with tempfile.TemporaryDirectory() as folder:
        paths = (Path(folder, "source.ppm"), Path(folder, "decoded.ppm"))
        for pixels, path in zip((source, decoded), paths):
            Image.fromarray(pixels).save(path)
        return float((100 - SSIMULACRA_2.score(*paths)) ** POWER)


def least_squares(rows: Vector, goals: Vector) -> Vector:
    """With no weight below 0, by adding the most useful column at a time (Lawson and Hanson)."""
    lengths = np.linalg.norm(rows, axis=0) + 1e-30
    rows = rows / lengths
    weights = np.zeros(rows.shape[1])
    for _ in range(3 * len(weights)):
        used = weights > 0
        uses = np.where(used, 0, rows.T @ (goals - rows @ weights))
        if uses.max() < 1e-7:
            break
        used[uses.argmax()] = True
        while True:
            free = np.zeros_like(weights)
            free[used] = np.linalg.lstsq(rows[:, used], goals, rcond=None)[0]
            negative = free < 0
            if not negative.any():
                break
            weights += (weights[negative] / (weights - free)[negative]).min() * (free - weights)
            used &= weights > 1e-12
        weights = free
    return np.array(weights / lengths)


def calibrate(pairs: Sequence[tuple[Vector, Vector]]) -> Vector:
    """Each pair is two encodings of one picture: the errors of each, and then its real_distance().

    Only their differences are fitted, since the program's floor varies from picture to picture.
    """
    table = np.array([(first - second) / max(first[-1], second[-1]) for first, second in pairs])
    trust = np.ones(len(table))
    for _ in range(5):  # outliers count for less each time
        weights = least_squares(table[:, :-1] * trust[:, None], table[:, -1] * trust)
        misses = table[:, :-1] @ weights - table[:, -1]
        trust = 1 / np.hypot(1, misses / 0.01)
    print(f"the stand-in's median miss is {np.median(abs(misses)):.2%}", flush=True)
    return weights


def merit(errors: Vector, weights: Vector) -> float:
    return float(-np.log(errors @ weights + FLOOR) / POWER)
