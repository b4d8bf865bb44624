"""Races `jpegtool encode` against libvips on each input format, and `jpegtool check` against djpeg."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image
from thumbnails import mosaic, run

Command = list[object]

# As libvips takes them.
FILES = {
    "HEIC": "a.heic[Q=50,effort=0]",
    "AVIF": "a.avif[Q=50,effort=0]",
    "WebP": "a.webp[Q=85,effort=3]",
    "WebP, lossless": "b.webp[lossless,effort=0]",
    "TIFF": "a.tif",
    "TIFF, LZW": "b.tif[compression=lzw]",
    "TIFF, Deflate in tiles": "c.tif[compression=deflate,tile]",
    "TIFF, JPEG": "d.tif[compression=jpeg,Q=85]",
}


def measure(commands: list[Command], runs: int) -> list[tuple[float, float]]:
    """In turn. Of each, the best time in milliseconds and the peak memory in megabytes."""
    results = [(float("inf"), 0.0)] * len(commands)
    for _ in range(runs):
        for index, command in enumerate(commands):
            start = time.perf_counter()
            peak = int(run("time", "-f", "%M", *command).stderr.split()[-1]) * 1024 / 1e6
            results[index] = min(results[index], (1000 * (time.perf_counter() - start), peak))
    return results


def race_formats(jpegtool: Path, folder: Path, ten_times: bool) -> None:
    run("vips", "replicate", folder / "photo.ppm", folder / "large.v", 2, 5)
    print("| Input | jpegtool | libvips | Times as fast | jpegtool at ten times the pixels |")
    print("|---|--:|--:|--:|--:|")
    for title, file in FILES.items():
        path, out = folder / file.split("[")[0], folder / "out.jpg"
        ours: Command = [jpegtool, "encode", path, out, "--force"]
        run("vips", "copy", folder / "photo.ppm", folder / file)
        own, peer = measure([ours, ["vips", "copy", path, f"{out}[Q=85]"]], 5)
        cells = [f"{ms:.0f} ms, {mb:.0f} MB" for ms, mb in (own, peer)] + [f"{peer[0] / own[0]:.2f}"]
        # One HEVC picture cannot be that large, and libvips writes no grid.
        if ten_times and title != "HEIC":
            run("vips", "copy", folder / "large.v", folder / file)
            cells += [f"{ms:.0f} ms, {mb:.0f} MB" for ms, mb in measure([ours], 2)]
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


def race_check(jpegtool: Path, image: Image.Image, folder: Path) -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("\n| JPEG | jpegtool check, ms | djpeg, ms | Times as fast |\n|---|--:|--:|--:|")
    for title, progressive in (("Baseline", False), ("Progressive", True)):
        image.save(jpeg := folder / "photo.jpg", quality=90, progressive=progressive)
        own, peer = measure([[jpegtool, "check", jpeg], ["djpeg", "-outfile", os.devnull, jpeg]], 15)
        print(f"| {title} | {own[0]:.0f} | {peer[0]:.0f} | {peer[0] / own[0]:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jpegtool", type=Path)
    parser.add_argument("images", type=Path, nargs="+", help="photographs of at least 1000x750 pixels")
    parser.add_argument("--ten-times", action="store_true", help="also at 120 megapixels, which takes minutes")
    arguments = parser.parse_args()
    image = mosaic([Image.open(path).convert("RGB") for path in arguments.images])
    with tempfile.TemporaryDirectory() as name:
        image.save(Path(name) / "photo.ppm")
        race_formats(arguments.jpegtool, Path(name), arguments.ten_times)
        race_check(arguments.jpegtool, image, Path(name))


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as problem:
        sys.exit(f"formats.py: {problem}")
