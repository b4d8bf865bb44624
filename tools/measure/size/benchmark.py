#!/usr/bin/python3
"""How many bytes each encoder needs to look as good as cjpeg. docs/compression.md has the method.

  tools/measure/size/benchmark.py photos/ --svg curves.svg \\
      --encoder 'huffjpeg=build/jpegtool encode {ppm} {jpg} --quality {q}' \\
      --encoder 'jpegli=cjpegli {png} {jpg} -q {q}'

Needs python3-numpy, python3-pil and libjpeg-turbo-progs. PSNR is always reported, and so is each
of butteraugli_main, ssimulacra_main (both in libjxl-devtools) and ssimulacra2 that is on the PATH.
"""

import argparse
import csv
import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from curves import Curve, share_of_bytes
from plot import plot
from scoring import REFERENCE, Failure, Metric, find_images, installed_metrics, measure, read_rgb

REFERENCE_NAME = "cjpeg"
LEVELS = (60, 75, 85, 92)  # the reference's qualities: the looks that an encoder must match
QUALITIES = (25, 45, 60, 72, 82, 90, 96)  # each encoder's own curve
Column = tuple[Metric, slice]  # of LEVELS


def named_command(argument: str) -> tuple[str, str]:
    name, _, command = argument.partition("=")
    has_input = "{ppm}" in command or "{png}" in command
    if not (name and has_input and "{jpg}" in command and "{q}" in command):
        raise argparse.ArgumentTypeError("give NAME=COMMAND, with {ppm} or {png}, {jpg} and {q}")
    return name, command


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("images", nargs="+", type=Path, help="image files, or folders of them")
    parser.add_argument(
        "--encoder", action="append", required=True, type=named_command, metavar="NAME=COMMAND"
    )
    parser.add_argument("--csv", type=Path, help="write every measured point")
    parser.add_argument("--svg", type=Path, help="draw the rate-distortion curves")
    arguments = parser.parse_args()
    names = [REFERENCE_NAME, *(name for name, _ in arguments.encoder)]
    if len(set(names)) < len(names):
        parser.error(f"each encoder needs a name of its own, other than {REFERENCE_NAME}")
    for path in (arguments.csv, arguments.svg):
        if path and not path.parent.is_dir():
            parser.error(f"cannot write {path}: there is no such folder")
    return arguments


def qualities_of(encoder: str) -> Sequence[int]:
    return LEVELS if encoder == REFERENCE_NAME else QUALITIES


def measure_image(
    image: Path, commands: Mapping[str, str], metrics: Sequence[Metric]
) -> tuple[int, dict[str, Curve]]:
    """The image's count of pixels, and its curve for each encoder."""
    pixels = read_rgb(image)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        ppm = Path(folder, "source.ppm")
        pixels.save(ppm)
        jobs = {
            name: [pool.submit(measure, ppm, command, q, metrics) for q in qualities_of(name)]
            for name, command in commands.items()
        }
        try:
            curves = {name: [job.result() for job in curve] for name, curve in jobs.items()}
        except Failure as failure:
            pool.shutdown(cancel_futures=True)
            raise Failure(f"{image}: {failure}") from failure
    return pixels.width * pixels.height, curves


def table(title: str, encoders: Mapping[str, Sequence[Curve]], columns: Mapping[str, Column]) -> str:
    rows = [[title, *columns]]
    rows.append(["---"] * len(rows[0]))
    for name, curves in encoders.items():
        if name != REFERENCE_NAME:
            shares = [
                share_of_bytes(curves, [each[levels] for each in encoders[REFERENCE_NAME]], metric)
                for metric, levels in columns.values()
            ]
            rows.append([name, *(f"{share.ratio:.3f} ({share.spanned:.0%})" for share in shares)])
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)


def write_csv(path: Path, images: Sequence[Path], encoders: Mapping[str, Sequence[Curve]]) -> None:
    rows = [
        {"image": image, "encoder": name, "quality": quality, "bytes": point.size, **point.scores}
        for name, curves in encoders.items()
        for image, curve in zip(images, curves)
        for quality, point in zip(qualities_of(name), curve)
    ]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def main() -> None:
    arguments = parse_arguments()
    images = find_images(arguments.images)
    metrics = installed_metrics()
    commands = {REFERENCE_NAME: REFERENCE, **dict(arguments.encoder)}
    results = [measure_image(image, commands, metrics) for image in images]
    encoders = {name: [curves[name] for _, curves in results] for name in commands}
    by_metric = {metric.name: (metric, slice(None)) for metric in metrics}
    print(table("Share of cjpeg's bytes (targets spanned)", encoders, by_metric))
    by_level = {str(level): (metrics[-1], slice(i, i + 1)) for i, level in enumerate(LEVELS)}
    print("\n" + table(f"By target of {metrics[-1].name}", encoders, by_level))
    if arguments.csv:
        write_csv(arguments.csv, images, encoders)
    if arguments.svg:
        drawing = plot(encoders, [pixels for pixels, _ in results], metrics)
        arguments.svg.write_text(drawing, encoding="utf-8")


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as problem:
        sys.exit(f"benchmark.py: {problem}")
