#!/usr/bin/python3
"""Refines an effort's numbers in codec/perceptual/EFFORT_model.cpp on some images, in place.

  tools/measure/size/fit_model.py build/libfit.so FOLDER... --cache fit.npz

The cost is log(bytes for the same look), averaged over the metrics. Each trial takes a picture and
a quality, nudges every number up or down at random, encodes with that nudge and with its opposite,
and moves a little towards the better one (simultaneous perturbation). The result is the mean over
the second half of the trials. A feedback term holds each quality at cjpeg's look.

Needs what benchmark.py needs, with ssimulacra2 on the PATH.
"""

import argparse
import math
import os
import re
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import stand_in
from in_process import Butteraugli, Codec, Settings, Vector, keep_freed_memory
from scoring import Failure, Pixels, find_images, psnr, read_rgb

MODEL_FOLDER = Path(__file__).resolve().parents[3] / "codec/perceptual"
FIELD = re.compile(r"(\.(\w+) = )(-?[\d.]+)F")
SIDE = 512  # of a picture; a larger image gives two
HEADER_BYTES = 200  # left out, since they would count for too much in a small picture
CURVE_QUALITIES = (52, 80, 93)
# Each for SSIMULACRA 2, PSNR and Butteraugli. SSIMULACRA gains without being asked to.
COST_SHARES = {"balanced": np.array([0.25, 0.03, 0.72]), "best": np.array([0.48, 0.05, 0.47])}
USUAL_SLOPES = np.array([1.05, 0.14, 1.15])  # log(bytes) for a unit of merit
SLOW_TURN = 2  # Butteraugli takes most of the time, so it judges one trial in so many
LEAD = 0.02  # in log(bytes): how much better than cjpeg's a quality is to look by SSIMULACRA 2
LOOK_PULL = 5

# How far a trial nudges each number: the first pattern that its name matches. Chroma takes fewer
# bytes, so its numbers need a larger nudge to show.
NUDGES = {
    "full_chroma_bar": 0.7,
    "step_by_coarseness_squared|shade": 0.015,
    "step_by_coarseness|_share": 0.025,
    "step_by_diagonal|step_at_|strength": 0.08,
    "^step|by_activity_": 0.045,
    "by_activity|by_coarseness": 0.1,
    "": 0.15,
}
CHROMA_NUDGE = 1.8


def terms(quality: float) -> Vector:
    """Powers of coarseness_of() in codec/perceptual/steps.cpp, whose formula this must match."""
    coarseness = math.log2((50 / quality if quality < 50 else 2 - quality / 50) / 0.4)
    return np.array([1, coarseness, coarseness**2])


def read_pictures(images: Sequence[Path]) -> list[Pixels]:
    pictures = []
    for image in images:
        pixels = np.asarray(read_rgb(image))
        spare = [max(0, side - SIDE) for side in pixels.shape[:2]]
        for third in (1, 2) if any(spare) else (0,):
            top, left = (room * third // 3 for room in spare)
            pictures.append(np.ascontiguousarray(pixels[top : top + SIDE, left : left + SIDE]))
    return pictures


class Model:
    """The file of numbers."""

    def __init__(self, effort: str) -> None:
        self.file = MODEL_FOLDER / f"{effort}_model.cpp"
        self.source = self.file.read_text()
        fields = list(FIELD.finditer(self.source))
        self.numbers = np.array([float(field[3]) for field in fields])
        self.names = [
            (re.findall(r"constexpr \w+ (\w+)", self.source[: field.start()])[-1], field[2])
            for field in fields
        ]

    def nudges(self, only: str) -> Vector:
        def nudge(group: str, name: str) -> float:
            size = next(size for pattern, size in NUDGES.items() if re.search(pattern, name))
            size *= CHROMA_NUDGE if group.startswith(("kHalved", "kFull")) else 1
            return size if re.search(only, f"{group}.{name}") else 0

        return np.array([nudge(*name) for name in self.names])

    def save(self, numbers: Vector) -> None:
        values = iter(numbers)
        self.file.write_text(FIELD.sub(lambda f: f"{f[1]}{next(values):.3f}F", self.source))


class Fit:
    def __init__(self, arguments: argparse.Namespace, pool: ThreadPoolExecutor) -> None:
        self.arguments = arguments
        self.pool = pool
        self.random = np.random.default_rng(arguments.seed)
        self.codec = Codec(arguments.library)
        self.butteraugli = Butteraugli()
        self.model = Model(arguments.effort)
        self.pictures = read_pictures(find_images(arguments.images))
        cache: Path | None = arguments.cache
        if cache and cache.exists():
            self.weights, self.curves = np.load(cache).values()
            if len(self.curves) != len(self.pictures):
                raise Failure(f"{cache} was made from other images")
            return
        self.weights = self.calibrate()
        self.curves = np.array(list(pool.map(self.measure_curves, self.pictures)))
        if cache:
            with cache.open("wb") as file:
                np.savez(file, self.weights, self.curves)

    def random_quality(self) -> float:
        return float(100 - 2 ** self.random.uniform(math.log2(5), math.log2(48)))

    def calibrate(self) -> Vector:
        def sample(picture: Pixels, numbers: Vector, settings: Settings) -> Vector:
            _, decoded = self.codec.round_trip(numbers, picture, settings)
            errors = self.codec.errors(picture, decoded)
            return np.append(errors, stand_in.real_distance(picture, decoded))

        jobs = []
        for picture in self.pictures:
            for subsampling in ("420", "444", "420"):
                nudge: Vector = 3 * self.model.nudges("") * self.random.normal(size=len(self.model.names))
                settings = Settings(self.random_quality(), "balanced", subsampling)
                jobs.append(self.pool.submit(sample, picture, self.model.numbers + nudge, settings))
        seen = [job.result() for job in jobs]
        return stand_in.calibrate([(one, seen[i - i % 3 + (i + 1) % 3]) for i, one in enumerate(seen)])

    def observe(self, picture: Pixels, numbers: Vector, settings: Settings, slow: bool) -> Vector:
        """log(bytes), and then each metric's merit. Butteraugli's is 0 unless `slow`."""
        size, decoded = self.codec.round_trip(numbers, picture, settings)
        return np.array(
            [
                math.log(max(1, size - HEADER_BYTES)),
                stand_in.merit(self.codec.errors(picture, decoded), self.weights),
                psnr(picture, decoded),
                -math.log(max(self.butteraugli.score(picture, decoded), 1e-6)) if slow else 0,
            ]
        )

    def measure_curves(self, picture: Pixels) -> list[Vector]:
        """For cjpeg and for us: the coefficients that give observe()'s result from terms()."""

        def curve(effort: str, subsampling: str) -> Vector:
            each = [Settings(quality, effort, subsampling) for quality in CURVE_QUALITIES]
            seen = [self.observe(picture, self.model.numbers, one, slow=True) for one in each]
            return np.linalg.solve(np.array([terms(q) for q in CURVE_QUALITIES]), np.array(seen))

        return [curve("fast", "420"), curve("balanced", "444")]

    def judge(self, index: int, numbers: Vector, settings: Settings, slow: bool) -> Vector:
        """By metric: log(bytes over cjpeg's at its look), and log(bytes spent past that look)."""
        reference, own = self.curves[index]
        powers = terms(settings.quality)
        lead = self.observe(self.pictures[index], numbers, settings, slow) - powers @ reference
        # Less than the derivative's 2, since three points give a curvature that is too unsure.
        rise = np.minimum(own[1] + 1.4 * powers[1] * own[2], -1e-6)
        past = lead[1:] * np.clip(rise[0] / rise[1:], 0.4 * USUAL_SLOPES, 2.2 * USUAL_SLOPES)
        return np.array([lead[0] - past, past])

    def run(self) -> Vector:
        trials = self.arguments.trials
        numbers, nudges = self.model.numbers, self.model.nudges(self.arguments.only)
        drift = np.zeros(3)  # how far past the wanted look each quality is, from terms(quality)
        spread = 0.02  # of the differences in cost
        history, costs = [], []
        for trial in range(trials):
            index = int(self.random.integers(len(self.pictures)))
            quality = self.random_quality()
            settings = Settings(quality, self.arguments.effort, self.arguments.subsampling)
            slow = trial % SLOW_TURN == 0
            nudge = nudges * self.random.choice([-1, 1], len(numbers))
            both = [numbers + nudge, numbers - nudge]
            up, down = self.pool.map(self.judge, [index] * 2, both, [settings] * 2, [slow] * 2)

            cost_gap, look_gap = up - down
            excess = drift @ terms(quality)
            gap = cost_gap @ (COST_SHARES[settings.effort] * [1, 1, SLOW_TURN * slow])
            gap += LOOK_PULL * excess * look_gap[0]
            # Limited, since text and drawings are far past cjpeg's look at any quality.
            surprise = np.clip((up[1, 0] + down[1, 0]) / 2 - LEAD - excess, -0.1, 0.1)
            drift += 0.01 * surprise * terms(quality)
            spread += 0.01 * (abs(gap) - spread)
            pace = self.arguments.pace * (1 - 0.7 * trial / trials)
            numbers = numbers - pace * np.clip(gap / max(spread, 1e-4), -4, 4) * nudge

            history.append(numbers)
            costs += [up[0], down[0]] if slow else []
            if (trial + 1) % 1000 == 0:
                shares = np.exp(np.mean(costs[-2000:], axis=0)).round(3)
                print(f"{trial + 1}: of cjpeg's bytes {shares}, drift {drift.round(2)}", flush=True)
        return np.array(np.mean(history[trials // 2 :], axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("library", type=Path, help="libfit.so, from a build with the tests")
    parser.add_argument("images", nargs="+", type=Path, help="image files, or folders of them")
    parser.add_argument("--trials", type=int, default=10000)
    parser.add_argument("--pace", type=float, default=0.015, help="a move, as a share of a nudge")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--effort", choices=["balanced", "best"], default="balanced")
    parser.add_argument("--subsampling", choices=["auto", "420", "444"], default="420")
    parser.add_argument("--only", default="^(?!kFull|kModel.full)", help="a pattern, like kLuma.step")
    parser.add_argument("--cache", type=Path, help="keeps the measures that precede the trials")
    arguments = parser.parse_args()
    if arguments.trials < 1:
        parser.error("--trials must be at least 1")
    keep_freed_memory()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        fit = Fit(arguments, pool)
        fit.model.save(fit.run())


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as problem:
        sys.exit(f"fit_model.py: {problem}")
