"""Runs an encoder on an image, and scores what djpeg makes of the file."""

import math
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.uint8]  # rows of RGB

REFERENCE = "cjpeg -quality {q} -outfile {jpg} {ppm}"
SUFFIXES = {".png", ".ppm", ".pgm", ".bmp", ".tif", ".tiff", ".webp", ".jpg", ".jpeg"}


class Failure(Exception):
    """Something that the user can put right. The message says what."""


def run(words: Sequence[str]) -> str:
    try:
        done = subprocess.run(words, capture_output=True, text=True, errors="replace", check=False)
    except OSError as error:
        raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise Failure(f"{shlex.join(words)} exited with {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def psnr(source: Pixels, decoded: Pixels) -> float:
    """Over R, G and B together. Equal images count as differing by 1 in one sample."""
    error = (source.astype(np.int16) - decoded).astype(np.int64).ravel()
    return 10 * math.log10(255**2 * error.size / max(1, int(error @ error)))


@dataclass(frozen=True)
class Metric:
    name: str
    program: str | None  # prints the score last; None for PSNR, which is computed here
    merit: Callable[[float], float]  # rises with quality, about in step with log(bytes)

    def score(self, source: Path, decoded: Path) -> float:
        if self.program is None:
            return psnr(*(np.asarray(Image.open(path)) for path in (source, decoded)))
        return float(run([self.program, str(source), str(decoded)]).split()[-1])


SSIMULACRA_2 = Metric("SSIMULACRA 2", "ssimulacra2", lambda score: -math.log(100.5 - score))
METRICS = (
    Metric("Butteraugli", "butteraugli_main", lambda score: -math.log(max(score, 1e-6))),
    Metric("SSIMULACRA", "ssimulacra_main", lambda score: -math.log(max(score, 1e-6))),
    Metric("PSNR", None, lambda score: score),
    SSIMULACRA_2,
)


def installed_metrics() -> list[Metric]:
    return [metric for metric in METRICS if not metric.program or shutil.which(metric.program)]


@dataclass(frozen=True)
class Point:
    size: int  # bytes
    scores: dict[str, float]  # by the metric's name


def measure(ppm: Path, command: str, quality: float, metrics: Sequence[Metric]) -> Point:
    """In `command`, {ppm} and {png} are the input, {jpg} the output and {q} the quality."""
    with tempfile.TemporaryDirectory() as folder:
        png, jpeg, decoded = (Path(folder, name) for name in ("in.png", "out.jpg", "out.ppm"))
        if "{png}" in command:
            Image.open(ppm).save(png, compress_level=1)
        words = shlex.split(command)
        for field, value in {"ppm": ppm, "png": png, "jpg": jpeg, "q": f"{quality:g}"}.items():
            words = [word.replace(f"{{{field}}}", str(value)) for word in words]
        run(words)
        if not jpeg.exists():
            raise Failure(f"{shlex.join(words)} wrote no file")
        run(["djpeg", "-rgb", "-outfile", str(decoded), str(jpeg)])
        return Point(jpeg.stat().st_size, {m.name: m.score(ppm, decoded) for m in metrics})


def find_images(paths: Sequence[Path]) -> list[Path]:
    """Each file, and the images in each folder."""
    images: list[Path] = []
    for path in paths:
        inside = sorted(path.iterdir()) if path.is_dir() else None
        images += [path] if inside is None else [p for p in inside if p.suffix.lower() in SUFFIXES]
    if not images:
        raise Failure(f"no images in {', '.join(map(str, paths))}")
    return images


def read_rgb(path: Path) -> Image.Image:
    """Transparent pixels are put on white."""
    try:
        image: Image.Image = Image.open(path)
        if image.mode.startswith("I"):  # 16-bit gray, which convert() would clip
            image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
        pixels = image.convert("RGBA")
    except OSError as error:
        raise Failure(f"cannot read {path}: {error}") from error
    return Image.alpha_composite(Image.new("RGBA", pixels.size, "white"), pixels).convert("RGB")
