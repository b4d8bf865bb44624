#!/usr/bin/python3
"""Estimates our speed on arm64 against libjpeg-turbo's, without an arm64 machine.

qemu runs both libraries on a band from the middle of each image, and logs every instruction.
Evenly spaced stretches of that log go through llvm-mca's models of some cores. The models know the
ports and the latencies. They take every branch as predicted and every load as a hit.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image

QEMU = "qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=/usr/aarch64-linux-gnu/lib"
CORES = ("neoverse-n1", "neoverse-v2", "apple-m1")
BAND = (1024, 128)
STRETCH = 2000  # instructions
SPACING = 50_000
BOUNDARY = "boundary_of_work"
EXECUTED = re.compile(r"Trace \d+: \w+ \[\w+/(\w+)/.*\] ?(.*)")
TRANSLATED = re.compile(r"0x(\w+): +(\w{8}) ")


@dataclass
class Trace:
    functions: Counter[str] = field(default_factory=Counter)  # the instructions in each
    sample: list[int] = field(default_factory=list)  # as machine words


def executed_blocks(command: Sequence[str]) -> Iterator[tuple[str, list[int]]]:
    """The function and the machine words of each straight run of code, as it runs."""
    blocks: dict[int, list[int]] = {}
    latest: list[int] = []
    words = [*QEMU.split(), "-d", "in_asm,exec,nochain", "-D", "/dev/stdout", *command]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as qemu:
        for line in qemu.stdout or []:
            if executed := EXECUTED.match(line):
                yield executed[2], blocks[int(executed[1], 16)]
            elif line.startswith("IN:"):
                latest = []
            elif translated := TRANSLATED.match(line):
                if not latest:
                    blocks[int(translated[1], 16)] = latest
                latest.append(int(translated[2], 16))
    if qemu.returncode != 0:
        raise OSError(f"{command[0]} failed under qemu")


def follow(command: Sequence[str]) -> Trace:
    trace, count, is_inside = Trace(), 0, False
    for function, block in executed_blocks(command):
        if function == BOUNDARY:
            is_inside = not is_inside
        elif is_inside:
            trace.functions[function] += len(block)
            if count % SPACING < STRETCH:
                trace.sample += block
            count += len(block)
    return trace


def output_of(command: str, text: str) -> str:
    return subprocess.run(command.split(), input=text, capture_output=True, text=True, check=True).stdout


def cycles_an_instruction(sample: Sequence[int], core: str) -> float:
    listing = "\n".join(" ".join(map(hex, word.to_bytes(4, "little"))) for word in sample)
    code = output_of("llvm-mc-19 --disassemble --triple=aarch64 --mcpu=neoverse-n1", listing)
    code = re.sub(r"\tbl(r?)\t", r"\tb\1\t", code)  # llvm-mca would charge for the unseen callee
    options = f"--mcpu={core} --iterations=1 --all-views=false --summary-view --skip-unsupported-instructions=any"
    summary = output_of(f"llvm-mca-19 --mtriple=aarch64 {options}", code)
    numbers = dict(re.findall(r"(.+): +(\d+)", summary))
    return int(numbers["Total Cycles"]) / int(numbers["Instructions"])


def cut_bands(images: Sequence[Path], folder: Path) -> list[list[str]]:
    """For each image, its band as raw pixels and as a JPEG."""
    bands = []
    for index, path in enumerate(images):
        image = Image.open(path).convert("RGB")
        if image.width < BAND[0] or image.height < BAND[1]:
            raise OSError(f"{path}: it must have at least {BAND[0]}x{BAND[1]} pixels")
        left, top = (image.width - BAND[0]) // 2, (image.height - BAND[1]) // 2
        band = image.crop((left, top, left + BAND[0], top + BAND[1]))
        pixels, jpeg = folder / f"{index}.rgb", folder / f"{index}.jpg"
        pixels.write_bytes(band.tobytes())
        band.save(jpeg, quality=90, subsampling="4:2:0")
        bands.append([str(pixels), str(jpeg)])
    return bands


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("subject", help="neon_subject, built for arm64")
    parser.add_argument("images", nargs="+", type=Path)
    parser.add_argument("--functions", action="store_true", help="also list where our instructions are")
    arguments = parser.parse_args()

    print("For a pixel:\n\n| Work | Library | Instructions | " + " | ".join(f"Cycles, {core}" for core in CORES) + " |")
    print("|---|---|--:|" + "--:|" * len(CORES))
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        bands = cut_bands(arguments.images, Path(folder))
        pixels = len(bands) * BAND[0] * BAND[1]
        for work in ("decode", "encode"):
            for library in ("huffjpeg", "turbo"):
                traces = list(pool.map(follow, [[arguments.subject, library, work, *band] for band in bands]))
                functions: Counter[str] = sum((trace.functions for trace in traces), Counter())
                sample = [word for trace in traces for word in trace.sample]
                rates = [1.0, *pool.map(cycles_an_instruction, [sample] * len(CORES), CORES)]
                figures = " | ".join(f"{rate * functions.total() / pixels:.1f}" for rate in rates)
                print(f"| {work} | {library} | {figures} |", flush=True)
                for name, count in functions.most_common(10 if arguments.functions and library == "huffjpeg" else 0):
                    print(f"{count / pixels:6.2f} {name}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as problem:
        sys.exit(f"estimate.py: {problem}")
