"""Races whole jpegtool commands against jpegtran, cjpeg and djpeg, on one core, at 12 megapixels."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from thumbnails import mosaic, run

Command = list[object]


def milliseconds(command: Command, out: Path) -> float:
    """Each writes to standard output, so that neither waits for a disk."""
    with out.open("wb") as file:
        start = time.perf_counter()
        subprocess.run([str(word) for word in command], stdout=file, check=True)
        return 1000 * (time.perf_counter() - start)


def rewrites(jpegtool: Path, peer: Path, photo: Path) -> Iterator[tuple[str, Command, Command]]:
    jpegtran: Command = [peer / "jpegtran", "-copy", "all", "-optimize"]
    yield "optimize", [jpegtool, "optimize", photo, "-"], [*jpegtran, photo]
    yield (
        "optimize --progressive",
        [jpegtool, "optimize", photo, "-", "--progressive"],
        [*jpegtran, "-progressive", photo],
    )
    yield (
        "transform --rotate 90",
        [jpegtool, "transform", photo, "-", "--rotate", 90, "--trim"],
        [*jpegtran, "-rotate", 90, "-trim", photo],
    )


def deep_files(jpegtool: Path, peer: Path, image: Image.Image, folder: Path) -> Iterator[tuple[str, Command, Command]]:
    """Of 12 bits: the picture's 8, and noise below them."""
    kinds: list[tuple[str, str, Command, Command]] = [
        ("lossless, gray, predictor 1", "L", ["--lossless", "--predictor", 1], ["-lossless", 1]),
        ("lossless, color, predictor 6", "RGB", ["--lossless", "--predictor", 6], ["-lossless", 6]),
        ("12-bit, color", "RGB", ["--precision", 12, "--quality", 90], ["-quality", 90]),
    ]
    for name, mode, ours, theirs in kinds:
        samples = np.asarray(image.convert(mode), np.uint16) * 16
        samples += np.random.default_rng(1).integers(0, 16, samples.shape, np.uint16)
        header = f"P{5 if mode == 'L' else 6} {image.width} {image.height} 4095\n"
        (folder / "deep.pnm").write_bytes(header.encode() + samples.astype(">u2").tobytes())
        cjpeg: Command = [peer / "cjpeg", "-precision", 12, *theirs, folder / "deep.pnm"]
        yield f"encode: {name}", [jpegtool, "encode", folder / "deep.pnm", "-", *ours], cjpeg
        jpeg = folder / "deep.jpg"
        jpeg.write_bytes(run(*cjpeg).stdout)
        yield f"decode: {name}", [jpegtool, "decode", jpeg, "-"], [peer / "djpeg", jpeg]


def race(name: str, ours: Command, theirs: Command, peer: Path, folder: Path) -> None:
    """In turn. Each keeps its best time."""
    commands, files = ([*ours, "--quiet"], theirs), (folder / "ours", folder / "theirs")
    times = np.min([[milliseconds(*each) for each in zip(commands, files)] for _ in range(11)], axis=0)
    pictures = [file.read_bytes() if name.startswith("decode") else run(peer / "djpeg", file).stdout for file in files]
    if pictures[0] != pictures[1]:
        sys.exit(f"commands.py: {name}: the two pictures differ")
    peaks = [int(run("time", "-f", "%M", *each).stderr.split()[-1]) * 1024 / 1e6 for each in commands]
    size = files[0].stat().st_size / files[1].stat().st_size
    print(f"| {name} | {times[0]:.0f} ms, {peaks[0]:.0f} MB | {times[1]:.0f} ms, {peaks[1]:.0f} MB |", end="")
    print(f" {times[1] / times[0]:.2f} | {size:.3f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jpegtool", type=Path)
    parser.add_argument("images", type=Path, nargs="+", help="photographs of at least 1000x750 pixels")
    parser.add_argument("--peer", type=Path, default=Path("/usr/bin"), help="the folder of libjpeg-turbo's programs")
    arguments = parser.parse_args()
    version = run(arguments.peer / "djpeg", "-version").stderr.decode().split()[2]
    image = mosaic([Image.open(path).convert("RGB") for path in arguments.images])
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(f"| Command | jpegtool | libjpeg-turbo {version} | Times as fast | Bytes / its bytes |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        image.save(folder / "photo.jpg", quality=90)
        for each in rewrites(arguments.jpegtool, arguments.peer, folder / "photo.jpg"):
            race(*each, arguments.peer, folder)
        if int(version.split(".")[0]) < 3:
            return print("\n12-bit and lossless files need a --peer of version 3.")
        for each in deep_files(arguments.jpegtool, arguments.peer, image, folder):
            race(*each, arguments.peer, folder)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as problem:
        sys.exit(f"commands.py: {problem}")
