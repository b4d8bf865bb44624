"""Measures `jpegtool --fit`: its speed beside vipsthumbnail's, and its pixels against Pillow's Lanczos resize."""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

SIDES = (97, 160, 256, 400, 640, 1000, 1600)
ORIENTATION = 0x112  # Exif's tag


def run(*words: object) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([str(word) for word in words], capture_output=True, check=True)


def mosaic(images: Sequence[Image.Image]) -> Image.Image:
    """12 megapixels, from the middles of the images at their own size."""
    whole, sources = Image.new("RGB", (4000, 3000)), cycle(images)
    for top in range(0, 3000, 750):
        for left in range(0, 4000, 1000):
            image = next(sources)
            x, y = (image.width - 1000) // 2, (image.height - 750) // 2
            whole.paste(image.crop((x, y, x + 1000, y + 750)), (left, top))
    return whole


def race(jpegtool: Path, photo: Path) -> None:
    """On one core, in turn. Each keeps its best time."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    print("| Box | jpegtool, ms | vipsthumbnail, ms | Times as fast | jpegtool, MB | vipsthumbnail, MB |")
    print("|---|--:|--:|--:|--:|--:|")
    for box in ("1600x1600", "256x256"):
        out = photo.with_name("out.jpg")
        commands: list[list[object]] = [
            [jpegtool, "encode", photo, out, "--force", "--fit", box],
            ["vipsthumbnail", photo, "--size", box, "-o", f"{out}[Q=85]"],
        ]

        def milliseconds(command: list[object]) -> float:
            start = time.perf_counter()
            run(*command)
            return 1000 * (time.perf_counter() - start)

        ours, theirs = np.min([[milliseconds(each) for each in commands] for _ in range(15)], axis=0)
        peaks = [int(run("time", "-f", "%M", *each).stderr.split()[-1]) * 1024 / 1e6 for each in commands]
        print(f"| {box} | {ours:.0f} | {theirs:.0f} | {theirs / ours:.1f} | {peaks[0]:.0f} | {peaks[1]:.0f} |")
    os.sched_setaffinity(0, cores)


def errors(jpegtool: Path, image: Image.Image, orientation: int, file: Path) -> Iterator[tuple[float, float]]:
    """For each size: the PSNR, and the largest mean error of a row or column at an edge."""
    exif = Image.Exif()
    exif[ORIENTATION] = orientation
    image.save(file, quality=90, exif=exif.tobytes())
    whole = ImageOps.exif_transpose(Image.open(file))
    for side in (side for side in SIDES if side < max(image.size)):
        ours = Image.open(io.BytesIO(run(jpegtool, "decode", file, "-", "--fit", f"{side}x{side}").stdout))
        error = np.asarray(ours, np.float32) - np.asarray(whole.resize(ours.size, Image.Resampling.LANCZOS))
        edges = (error[0], error[-1], error[:, 0], error[:, -1])
        yield 10 * np.log10(255**2 / max(np.mean(error**2), 1e-9)), max(abs(edge.mean()) for edge in edges)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jpegtool", type=Path)
    parser.add_argument("images", type=Path, nargs="+", help="photographs of at least 1000x750 pixels")
    arguments = parser.parse_args()
    images = [Image.open(path).convert("RGB") for path in arguments.images]
    for path, image in zip(arguments.images, images):
        if image.width < 1000 or image.height < 750:
            parser.error(f"{path}: it must have at least 1000x750 pixels")
    large = mosaic(images)
    with tempfile.TemporaryDirectory() as folder:
        photo = Path(folder, "photo.jpg")
        large.save(photo, quality=90)
        race(arguments.jpegtool, photo)
        cases = [(image, 1 + i % 8) for i, image in enumerate([large, *images, *images[:1] * (7 - len(images))])]
        psnrs, edges = zip(*(each for case in cases for each in errors(arguments.jpegtool, *case, photo)))
    print(f"\nAgainst Pillow, in {len(psnrs)} cases: PSNR at least {min(psnrs):.1f} dB, median {np.median(psnrs):.1f} dB.")
    print(f"An edge's mean is off by at most {max(edges):.2f} levels.")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as problem:
        sys.exit(f"thumbnails.py: {problem}")
