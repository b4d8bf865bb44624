"""Races the Python package against its peers: `tools/dev python-bench IMAGE...`.

Each image is shrunk to 500x375, and saved by Pillow at quality 90 with 4:2:0. The runners of a row
take turns, from memory. Each keeps its best time for each image, and its figure is the mean of
those. A row fails unless our result is the peers'.
"""

import argparse
import io
import math
import random
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

import cv2
import imagecodecs
import numpy as np
import simplejpeg
import torch
from numpy.typing import NDArray
from PIL import Image, ImageOps
from torchvision.io import decode_jpeg
from torchvision.transforms.v2 import functional as v2

import huffjpeg
import huffjpeg.pillow

QUALITY = 90
TRAINING_SIZE = (224, 224)
CROPS_OF_EACH = 4
MEAN, STD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)


@dataclass(frozen=True)
class Sample:
    pixels: NDArray[Any]
    jpeg: bytes
    crop: tuple[int, int, int, int]

    def cut(self, image: Any) -> Any:
        x, y, width, height = self.crop
        return image[y : y + height, x : x + width]


Runner = Callable[[Sample], Any]
Runners = dict[str, Runner]  # ours first


def random_crop(rng: random.Random, width: int, height: int) -> tuple[int, int, int, int]:
    """As models are trained on ImageNet: 8 to 100% of the area, in a shape from 3:4 to 4:3."""
    while True:
        area = width * height * rng.uniform(0.08, 1)
        shape = math.exp(rng.uniform(math.log(3 / 4), math.log(4 / 3)))
        across, down = round(math.sqrt(area * shape)), round(math.sqrt(area / shape))
        if across <= width and down <= height:
            return rng.randint(0, width - across), rng.randint(0, height - down), across, down


def pillow_encode(pixels: NDArray[Any]) -> bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "JPEG", quality=QUALITY, subsampling="4:2:0")
    return file.getvalue()


def pillow_load(jpeg: bytes, plugin: bool = False) -> Image.Image:
    huffjpeg.pillow.register() if plugin else Image.DECODERS.pop("jpeg", None)
    image = Image.open(io.BytesIO(jpeg))
    image.load()
    return image


def pillow_crop(sample: Sample) -> NDArray[Any]:
    x, y, width, height = sample.crop
    part = pillow_load(sample.jpeg).crop((x, y, x + width, y + height))
    return np.asarray(part.resize(TRAINING_SIZE, Image.Resampling.BILINEAR))


def samples_of(paths: Sequence[Path], size: tuple[int, int]) -> list[Sample]:
    rng = random.Random(1)
    samples = []
    for path in paths:
        with Image.open(path) as image:
            pixels = np.array(ImageOps.fit(image.convert("RGB"), size, Image.Resampling.LANCZOS))
        samples.append((pixels, pillow_encode(pixels)))
    return [Sample(*each, random_crop(rng, *size)) for each in samples * CROPS_OF_EACH]


def peer_decoders() -> Runners:
    return {
        "simplejpeg": lambda s: simplejpeg.decode_jpeg(s.jpeg),
        "imagecodecs": lambda s: imagecodecs.jpeg8_decode(s.jpeg),
        "OpenCV": lambda s: cv2.imdecode(np.frombuffer(s.jpeg, np.uint8), cv2.IMREAD_COLOR_RGB),
    }


def training_runners() -> Runners:
    """A whole sample: decode, crop, resize, flip, normalize, and channels first."""
    torch.set_num_threads(1)

    def ours(sample: Sample) -> Any:
        batch = huffjpeg.decode_batch(
            [sample.jpeg], size=TRAINING_SIZE, crops=[sample.crop], flips=[True], filter="bilinear",
            orient=False, srgb=False, mean=MEAN, std=STD, layout="CHW", threads=1,
        )  # fmt: skip
        return torch.from_numpy(batch[0])

    def transform(image: Any, sample: Sample) -> Any:
        x, y, width, height = sample.crop
        image = v2.horizontal_flip(v2.resized_crop(image, y, x, height, width, TRAINING_SIZE))
        return v2.normalize(v2.to_dtype(v2.to_image(image), scale=True), MEAN, STD, inplace=True)

    def decode(sample: Sample) -> Any:
        return decode_jpeg(torch.frombuffer(bytearray(sample.jpeg), dtype=torch.uint8))

    return {
        "huffjpeg": ours,
        "torchvision on tensors": lambda s: transform(decode(s), s),
        "on PIL images": lambda s: transform(pillow_load(s.jpeg), s),
    }


def check_evaluation(paths: Sequence[Path]) -> None:
    """The manual's recipe against torchvision's, on pictures of many sizes."""
    manual = (Path(__file__).parents[2] / "docs/python.md").read_text()
    recipe: dict[str, Any] = {"huffjpeg": huffjpeg, "np": np, "MEAN": MEAN, "STD": STD}
    exec("def evaluation" + manual.split("def evaluation")[1].split("```")[0], recipe)  # noqa: S102
    sizes = [(500, 375), (333, 500), (256, 256), (97, 61), (2000, 1500), (300, 2900), (4000, 260)]
    for size in sizes:
        for sample in samples_of(paths, size)[: len(paths)]:
            image = v2.center_crop(v2.resize(pillow_load(sample.jpeg), [256]), [224, 224])
            theirs = v2.normalize(v2.to_dtype(v2.to_image(image), scale=True), MEAN, STD).numpy()
            error = np.abs(recipe["evaluation_sample"](sample.jpeg) - theirs).max(axis=(1, 2))
            if (255 * error * STD).max() > 1.01:
                sys.exit(f"python_speed: at {size}, the evaluation recipe is not torchvision's")


def decoders() -> Runners:
    return (
        {"huffjpeg": lambda s: huffjpeg.decode(s.jpeg)}
        | peer_decoders()
        | {"Pillow": lambda s: np.asarray(pillow_load(s.jpeg))}
    )


def encoders() -> Runners:
    # OpenCV is spared the swap to its own order of channels, so its bytes are others.
    return {
        "huffjpeg": lambda s: huffjpeg.encode(s.pixels, QUALITY, effort="fast"),
        "simplejpeg": lambda s: simplejpeg.encode_jpeg(s.pixels, QUALITY, colorsubsampling="420"),
        "imagecodecs": lambda s: imagecodecs.jpeg8_encode(s.pixels, QUALITY, subsampling="420"),
        "OpenCV": lambda s: cv2.imencode(".jpg", s.pixels, [cv2.IMWRITE_JPEG_QUALITY, QUALITY]),
        "Pillow": lambda s: pillow_encode(s.pixels),
    }


def croppers(resize: int) -> Runners:
    """Peers that cannot resize use OpenCV's `resize`."""

    def then_resize(decode: Runner) -> Runner:
        return lambda s: cv2.resize(s.cut(decode(s)), TRAINING_SIZE, interpolation=resize)

    def ours(sample: Sample) -> NDArray[Any]:
        return huffjpeg.decode(sample.jpeg, crop=sample.crop, size=TRAINING_SIZE, filter="bilinear")

    peers = {name: then_resize(decode) for name, decode in peer_decoders().items()}
    return {"huffjpeg": ours} | peers | {"Pillow": pillow_crop}


def race(title: str, runners: Runners, samples: Sequence[Sample], seconds: float) -> None:
    best = {name: [math.inf] * len(samples) for name in runners}
    end = perf_counter() + seconds
    while perf_counter() < end:
        for name, run in runners.items():
            for i, sample in enumerate(samples):
                start = perf_counter()
                run(sample)
                best[name][i] = min(best[name][i], perf_counter() - start)
    means = {name: 1e6 * sum(times) / len(times) for name, times in best.items()}
    ours, *theirs = means.values()
    listed = ", ".join(f"{name} {time:.0f}" for name, time in means.items())
    print(f"| {title} | {listed} | {min(theirs) / ours:.2f} |", flush=True)


def race_threads(samples: Sequence[Sample], seconds: float) -> None:
    """A run is long enough for the system to give each thread a core, and is timed whole."""
    samples = [*samples] * 10

    def decode_all(part: Sequence[Sample]) -> None:
        for sample in part:
            huffjpeg.decode(sample.jpeg)

    with ThreadPoolExecutor(2) as pool:
        runners: Runners = {
            "two": lambda _: list(pool.map(decode_all, (samples, samples))),
            "one": lambda _: list(pool.map(decode_all, [[*samples, *samples]])),
        }
        race(f"Decode {2 * len(samples)} files, on Python threads", runners, samples[:1], seconds)


def check(samples: Sequence[Sample]) -> None:
    crop = croppers(cv2.INTER_AREA)["huffjpeg"]
    ours, theirs, _ = training_runners().values()
    for sample in samples:
        expected = np.asarray(pillow_load(sample.jpeg))
        if not (
            np.array_equal(huffjpeg.decode(sample.jpeg), expected)
            and np.array_equal(np.asarray(pillow_load(sample.jpeg, plugin=True)), expected)
            and encoders()["huffjpeg"](sample) == sample.jpeg
            and cv2.PSNR(crop(sample), pillow_crop(sample)) >= 40
            and (ours(sample) - theirs(sample)).abs().mean() < 0.02  # about one level
        ):
            sys.exit("python_speed: a result is not Pillow's")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("images", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=5, help="for each row")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    samples = samples_of(arguments.images, (500, 375))
    check(samples)
    check_evaluation(arguments.images)
    plugin: Runners = {
        "with it": lambda s: pillow_load(s.jpeg, plugin=True),
        "without": lambda s: pillow_load(s.jpeg),
    }
    print("| Work | Microseconds | Speed as a multiple of the fastest peer's |\n|---|---|--:|")
    for title, runners in {
        "Decode": decoders(),
        "Encode, effort `fast`": encoders(),
        "A random crop to 224x224, antialiased": croppers(cv2.INTER_AREA),
        "The same, if peers may alias": croppers(cv2.INTER_LINEAR),
        "A whole training sample": training_runners(),
        "`Image.open().load()` and the plugin": plugin,
    }.items():
        race(title, runners, samples, arguments.seconds)
    race("Decode 85x60", decoders(), samples_of(arguments.images, (85, 60)), arguments.seconds)
    race_threads(samples, arguments.seconds)


if __name__ == "__main__":
    main()
