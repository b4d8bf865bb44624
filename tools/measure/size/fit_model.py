#!/usr/bin/python3
"""Refines the numbers in codec/perceptual/fitted_model.cpp on a folder of images, in place.

  tools/measure/size/fit_model.py build/fit_encoder FOLDER --trials 4000

The cost is log(bytes for the same look), averaged over the metrics. Each trial takes a random tile
and quality, nudges every number up or down at random, encodes with that nudge and with its
opposite, and moves a little towards the better one (simultaneous perturbation). The result is the
mean over the second half of the trials. A feedback term holds each quality at cjpeg's look.

Needs what benchmark.py needs, with all three metric programs on the PATH.
"""

import argparse
import json
import math
import os
import re
import shlex
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scoring import METRICS, REFERENCE, Failure, find_images, measure, read_rgb

Vector = NDArray[np.float64]

MODEL_FILE = Path(__file__).resolve().parents[3] / "codec/perceptual/fitted_model.cpp"
FIELD = re.compile(r"(\.(\w+) = )(-?[\d.]+)F")
TILE = 256
LEAST_TILE_BYTES = 4000  # from cjpeg at the middle quality below; emptier tiles teach little
HEADER_BYTES = 350  # left out, since they would count for too much in a tile
CURVE_QUALITIES = (52, 80, 93)
# Each in the order of METRICS. SSIMULACRA and PSNR gain much without being asked to.
COST_SHARES = np.array([0.74, 0.12, 0.01, 0.13])
LOOK_SHARES = np.array([0.35, 0.25, 0.05, 0.35])
USUAL_SLOPES = np.array([1.15, 0.9, 0.14, 1.05])  # log(bytes) for a unit of merit

# How far a trial nudges each number: the first pattern that its name matches. Chroma takes fewer
# bytes, so its numbers need a larger nudge to show.
NUDGES = {
    "step_by_coarseness_squared": 0.015,
    "step_by_coarseness|_share": 0.025,
    "step_by_diagonal|step_at_dc|strength": 0.08,
    "^step|by_activity_": 0.045,
    "by_activity|by_coarseness|sharpening|cr_into_cb|full_chroma_step": 0.1,
    "table_fit_pull": 0.4,
    "": 0.15,
}
CHROMA_NUDGE = 1.8


def coarseness(quality: float) -> float:
    """As in codec/perceptual/model.h."""
    return math.log2((50 / quality if quality < 50 else 2 - quality / 50) / 0.4)


def terms(quality: float) -> Vector:
    return np.array([1, coarseness(quality), coarseness(quality) ** 2])


def observe(ppm: Path, command: str, quality: float) -> Vector:
    """log(bytes), and then each metric's merit."""
    point = measure(ppm, command, quality, METRICS)
    merits = [metric.merit(point.scores[metric.name]) for metric in METRICS]
    return np.array([math.log(max(1, point.size - HEADER_BYTES)), *merits])


def observe_curve(ppm: Path, command: str) -> list[list[float]]:
    """The coefficients that give observe()'s result from terms(quality)."""
    seen = [observe(ppm, command, quality) for quality in CURVE_QUALITIES]
    solved = np.linalg.solve(np.array([terms(q) for q in CURVE_QUALITIES]), np.array(seen))
    return [[float(value) for value in row] for row in solved]


@dataclass(frozen=True)
class Tile:
    ppm: Path
    reference: Vector  # cjpeg's curve
    own: Vector  # ours, before fitting: only its slopes are used

    def judge(self, command: str, quality: float) -> tuple[Vector, Vector]:
        """By metric: log(bytes over cjpeg's at its look), and log(bytes spent past that look)."""
        lead = observe(self.ppm, command, quality) - terms(quality) @ self.reference
        rise = np.minimum(self.own[1] + 1.4 * coarseness(quality) * self.own[2], -1e-6)
        past = lead[1:] * np.clip(rise[0] / rise[1:], 0.4 * USUAL_SLOPES, 2.2 * USUAL_SLOPES)
        return lead[0] - past, past


def cut_tiles(images: Sequence[Path], folder: Path) -> list[Path]:
    tiles = []
    for image in images:
        pixels = read_rgb(image)
        for top in range(0, pixels.height - TILE + 1, TILE):
            for left in range(0, pixels.width - TILE + 1, TILE):
                path = folder / f"{image.name}-{left}-{top}.ppm"
                pixels.crop((left, top, left + TILE, top + TILE)).save(path)
                if measure(path, REFERENCE, CURVE_QUALITIES[1], []).size >= LEAST_TILE_BYTES:
                    tiles.append(path)
    if not tiles:
        raise Failure(f"no image has {TILE}x{TILE} pixels with enough detail")
    return tiles


class Fit:
    def __init__(self, arguments: argparse.Namespace, pool: ThreadPoolExecutor) -> None:
        self.arguments = arguments
        self.pool = pool
        self.source = MODEL_FILE.read_text()
        fields = list(FIELD.finditer(self.source))
        self.numbers = np.array([float(field[3]) for field in fields])
        self.nudges = np.array([self.nudge(field[2], field.start()) for field in fields])

    def nudge(self, name: str, position: int) -> float:
        group = re.findall(r"constexpr \w+ (\w+)", self.source[:position])[-1]
        if not re.search(self.arguments.only, f"{group}.{name}"):
            return 0
        size = next(size for pattern, size in NUDGES.items() if re.search(pattern, name))
        return size * (CHROMA_NUDGE if group in ("kChroma", "kCb", "kCr") else 1)

    def command(self, numbers: Vector) -> str:
        settings = [self.arguments.effort, self.arguments.subsampling]
        words = [self.arguments.encoder, "{ppm}", "{jpg}", "{q}", *settings]
        return shlex.join([*words, *(f"{number:.4f}" for number in numbers)])

    def measure_tiles(self, paths: Sequence[Path]) -> list[Tile]:
        cache: Path | None = self.arguments.cache
        known = json.loads(cache.read_text()) if cache and cache.exists() else {}
        commands = (REFERENCE, self.command(self.numbers))
        new = [path for path in paths if path.name not in known]
        curves = self.pool.map(lambda path: [observe_curve(path, c) for c in commands], new)
        known.update(zip((path.name for path in new), curves))
        if cache:
            cache.write_text(json.dumps(known))
        return [Tile(path, *np.array(known[path.name])) for path in paths]

    def run(self, tiles: Sequence[Tile]) -> Vector:
        random = np.random.default_rng(self.arguments.seed)
        numbers = self.numbers
        drift = np.zeros(3)  # how far past cjpeg's look each quality is, from terms(quality)
        spread = 0.02  # of the differences in cost
        history, ratios = [], []
        for trial in range(self.arguments.trials):
            tile = tiles[random.integers(len(tiles))]
            quality = 100 - 2 ** random.uniform(math.log2(6), math.log2(52))
            nudge = self.nudges * random.choice([-1, 1], len(numbers))
            commands = [self.command(numbers + nudge), self.command(numbers - nudge)]
            up, down = self.pool.map(tile.judge, commands, [quality] * 2)

            excess = drift @ terms(quality)
            gap = (up[0] - down[0]) @ COST_SHARES + excess * (up[1] - down[1]) @ LOOK_SHARES
            # Limited, since text and drawings are far past cjpeg's look at any quality.
            surprise = np.clip((up[1] + down[1]) @ LOOK_SHARES / 2 - excess, -0.1, 0.1)
            drift += 0.01 * surprise * terms(quality)
            spread += 0.01 * (abs(gap) - spread)
            pace = self.arguments.pace * (1 - 0.7 * trial / self.arguments.trials)
            numbers = numbers - pace * np.clip(gap / spread, -3, 3) * nudge

            history.append(numbers)
            ratios += [up[0], down[0]]
            if (trial + 1) % 500 == 0:
                shares = np.exp(np.mean(ratios[-1000:], axis=0)).round(3)
                print(f"{trial + 1}: of cjpeg's bytes {shares}, drift {drift.round(2)}", flush=True)
        return np.array(np.mean(history[len(history) // 2 :], axis=0))

    def save(self, numbers: Vector) -> None:
        values = iter(numbers)
        text = FIELD.sub(lambda field: f"{field[1]}{next(values):.3f}F", self.source)
        MODEL_FILE.write_text(text)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("encoder", help="the fit_encoder program")
    parser.add_argument("images", nargs="+", type=Path, help="image files, or folders of them")
    parser.add_argument("--trials", type=int, default=4000)
    parser.add_argument("--pace", type=float, default=0.03, help="a move, as a share of a nudge")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--effort", choices=["balanced", "best"], default="best")
    parser.add_argument("--subsampling", choices=["420", "444"], default="420")
    parser.add_argument("--only", default=r"\.(?!full_)", help="a pattern, like kLuma.step")
    parser.add_argument("--cache", type=Path, help="keeps the tiles' curves from run to run")
    arguments = parser.parse_args()
    if arguments.trials < 1:
        parser.error("--trials must be at least 1")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        fit = Fit(arguments, pool)
        tiles = fit.measure_tiles(cut_tiles(find_images(arguments.images), Path(folder)))
        fit.save(fit.run(tiles))


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as problem:
        sys.exit(f"fit_model.py: {problem}")
