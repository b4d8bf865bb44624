"""Runs Debian's own programs on the drop-in library and on libjpeg-turbo, and compares or times them."""

import argparse
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy
from clients import RUNS, Run, Source, frame_of, pdf_of

PILLOW = [sys.executable, str(Path(__file__).with_name("pillow_client.py"))]


@dataclass
class Outcome:
    status: int
    output: bytes
    messages: bytes
    seconds: float


def environment(library: Path | None) -> dict[str, str]:
    variables = {k: v for k, v in os.environ.items() if k not in ("LD_LIBRARY_PATH", "HUFFJPEG_EFFORT")}
    # One thread each, so that times compare.
    variables |= {"MAGICK_THREAD_LIMIT": "1", "VIPS_CONCURRENCY": "1"}
    variables["PATH"] += f":{Path(__file__).resolve().parent}"
    return variables | ({"LD_LIBRARY_PATH": str(library)} if library else {})


def system(command: list[str], data: bytes | None = None) -> bytes:
    return subprocess.run(command, input=data, env=environment(None), capture_output=True, check=False).stdout


def perform(run: Run, source: Path, variables: dict[str, str]) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, run.output)
        values = {"IN": str(source), "OUT": run.output, "STEM": out.stem}
        if "SIDE" in run.command:
            values["SIDE"] = str(max(frame_of(source.read_bytes())[:2]))
        words = ["".join(values.get(part, part) for part in re.split("(IN|OUT|STEM|SIDE)", word)) for word in run.command.split()]
        start = time.perf_counter()
        done = subprocess.run(words, cwd=folder, env=variables, capture_output=True, stdin=subprocess.DEVNULL, timeout=120, check=False)
        seconds = time.perf_counter() - start
        return Outcome(done.returncode, out.read_bytes() if out.exists() else done.stdout, done.stderr, seconds)


def psnr(first: bytes, second: bytes) -> float:
    """Of two PNM files."""
    header = re.match(rb"P[56]\s+\d+\s+\d+\s+255\s", first)
    if not header or len(first) != len(second) or not second.startswith(header[0]):
        return math.inf if first == second else 0
    a, b = (numpy.frombuffer(each[header.end() :], numpy.uint8).astype(numpy.float32) for each in (first, second))
    return 10 * math.log10(255**2 / max(float(numpy.square(a - b).mean()), 1e-9))


def fault_of(run: Run, source: Path, theirs: Outcome, ours: Outcome) -> str:
    # Junk of a few bytes after a scan's data may or may not get a warning, and so status 2.
    only_junk = b"extraneous bytes" in theirs.messages and ours.status == 0
    if ours.status != theirs.status and not only_junk:
        return f"status {ours.status}, not {theirs.status}: {ours.messages[:200]!r} {theirs.messages[:200]!r}"
    traces = "-verbose" in run.command and b"extraneous" not in theirs.messages
    # The drop-in gives some warnings later, so the order of the lines is not compared.
    if traces and sorted(ours.messages.splitlines()) != sorted(theirs.messages.splitlines()):
        return "the trace differs"
    if ours.output == theirs.output or theirs.status not in (0, 2):
        return ""
    if run.match == "optimal":
        recoded = [system(["jpegtran", "-copy", "all"], each.output) for each in (theirs, ours)]
        # With repeated component ids, no reader can tell the scans of a progression apart.
        is_readable = subprocess.run(["djpeg"], input=theirs.output, capture_output=True, check=False).returncode == 0
        if recoded[0] != recoded[1] and is_readable:
            return "the coefficients differ"
        excess = len(ours.output) - len(theirs.output)
        return f"{excess} bytes larger" if excess > 0 else ""
    if run.match == "close":
        files = (theirs.output, ours.output)
        closeness = psnr(*(system(["djpeg"], each) if each.startswith(b"\xff\xd8") else each for each in files))
        return "" if closeness >= 30 else f"only {closeness:.1f} dB"
    if run.match == "accurate" and ours.output == system(["djpeg", str(source)]):
        return ""
    if run.match == "palette":
        full = system(["djpeg", str(source)])
        loss = min(psnr(full, theirs.output), 40) - psnr(full, ours.output)
        return "" if loss <= 1 else f"{loss:.1f} dB further from the full colors"
    return "the output differs"


def has_end(jpeg: Path) -> bool:
    """Without an end marker, libjpeg-turbo keeps the last rows from a program that suspends."""
    data = jpeg.read_bytes()
    return b"\xff\xd9" in data[data.rfind(b"\xff\xda") :]


def prepare(pictures: list[Path], jpegs: list[Path], folder: Path) -> dict[Source, list[Path]]:
    """Makes the inputs of each kind, with the system's library."""
    sources: dict[Source, list[Path]] = {"jpeg": list(jpegs), "pixels": [], "tiff": [], "jpeg-tiff": [], "pdf": []}
    for number, picture in enumerate(pictures):
        stem = folder / f"{number}-{picture.stem}"
        for kind, suffix in (("pixels", ".ppm"), ("tiff", ".tif")):
            plain = ["-alpha", "off", "-depth", "8", "-type", "TrueColor", "-strip", "-compress"]
            system(["convert", str(picture), *plain, "none" if kind == "tiff" else "lossless", f"{stem}{suffix}"])
        if not Path(f"{stem}.tif").exists():
            continue
        sources["pixels"].append(Path(f"{stem}.ppm"))
        sources["tiff"].append(Path(f"{stem}.tif"))
        for layout in (["-r", "32"], ["-t"]):
            sources["jpeg-tiff"].append(Path(f"{stem}{layout[0]}.tif"))
            system(["tiffcp", "-c", "jpeg", *layout, f"{stem}.tif", str(sources["jpeg-tiff"][-1])])
        if not jpegs:
            sources["jpeg"].append(Path(f"{stem}.jpg"))
            system(["cjpeg", "-quality", "90", "-outfile", f"{stem}.jpg", f"{stem}.ppm"])
    for number, jpeg in enumerate(filter(has_end, sources["jpeg"])):
        sources["pdf"].append(folder / f"{number}-{jpeg.stem}.pdf")
        sources["pdf"][-1].write_bytes(pdf_of(jpeg.read_bytes()))
    return sources


def pillow(mode: str, jpegs: list[Path], variables: dict[str, str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*PILLOW, mode, *map(str, jpegs)], env=variables, capture_output=True, text=True, check=True)


def require_loaded(library: Path, sources: dict[Source, list[Path]]) -> None:
    """Otherwise libjpeg-turbo would be compared with itself."""
    variables = environment(library) | {"LD_DEBUG": "libs"}
    logs = {run.client: perform(run, sources[run.source][0], variables).messages for run in RUNS}
    logs["Pillow"] = pillow("--hash", sources["jpeg"][:1], variables).stderr.encode()
    for client, log in logs.items():
        if f"calling init: {library}/libjpeg.so".encode() not in log:
            sys.exit(f"{client} does not load the library in {library}")


def compare(library: Path, sources: dict[Source, list[Path]], every: int) -> bool:
    both = [environment(None), environment(library)]
    counts: Counter[str] = Counter()
    faults = 0

    def report(name: str, client: str, results: list[str]) -> None:
        nonlocal faults
        counts[client] += len(results)
        for fault in filter(None, results):
            faults += 1
            print(f"{name}: {fault}", flush=True)

    def check(run: Run, source: Path) -> str:
        fault = fault_of(run, source, *(perform(run, source, each) for each in both))
        return fault and f"{source.name}: {fault}"

    def hashes(variables: dict[str, str]) -> list[str]:
        return pillow("--hash", list(filter(has_end, sources["jpeg"])), variables).stdout.splitlines()

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        pairs = zip(*pool.map(hashes, both), strict=True)
        report("Pillow", "Pillow", ["" if ours == theirs else f"{ours}, not {theirs}" for theirs, ours in pairs])
        for number, run in enumerate(RUNS):
            chosen = sources[run.source][number % every :: every]
            if run.client == "gdk-pixbuf-thumbnailer":
                chosen = list(filter(has_end, chosen))
            report(run.command, run.client, list(pool.map(check, [run] * len(chosen), chosen)))
    print(f"{faults} differences in: " + ", ".join(f"{name} {count}" for name, count in counts.items()))
    return faults == 0


def race(library: Path, sources: dict[Source, list[Path]]) -> None:
    """The two take turns, and each keeps its best time for each file."""
    both = [environment(None), environment(library)]
    print("| Program | Times libjpeg-turbo's speed |\n|---|--:|")
    passes = [[[float(word) for word in pillow("--time", sources["jpeg"], each).stdout.split()] for each in both] for _ in range(3)]
    for name, theirs, ours in zip(("open", "save"), *numpy.min(passes, axis=0)):
        print(f"| Pillow, {name} | {theirs / ours:.2f} |")
    for run in RUNS:
        times = [[[perform(run, source, each).seconds for each in both] for _ in range(2)] for source in sources[run.source]]
        theirs, ours = numpy.min(times, axis=1).sum(axis=0)
        print(f"| `{' '.join(run.command.split())}` | {theirs / ours:.2f} |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="the folder that has the drop-in")
    parser.add_argument("paths", type=Path, nargs="+", help="JPEG and PNG files, or folders of them")
    parser.add_argument("--time", action="store_true", help="time the programs; PNG files alone are also made into JPEGs")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="give each file only every Nth of the runs")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the runs whose command has this text")
    arguments = parser.parse_args()
    RUNS[:] = [run for run in RUNS if arguments.only in run.command]
    files = sorted(file.resolve() for path in arguments.paths for file in (path.rglob("*") if path.is_dir() else [path]))
    pictures, jpegs = ([file for file in files if file.suffix.lower() == suffix] for suffix in (".png", ".jpg"))
    with tempfile.TemporaryDirectory() as folder:
        sources = prepare(pictures, jpegs, Path(folder))
        if not sources["pixels"]:
            parser.error("there is no PNG file among the paths")
        library = arguments.library.resolve()
        require_loaded(library, sources)
        if arguments.time:
            race(library, sources)
            return 0
        return 0 if compare(library, sources, arguments.every) else 1


if __name__ == "__main__":
    sys.exit(main())
