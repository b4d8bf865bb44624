"""Holds each filter against Pillow's crop and resize, on crops such as a training loader takes.

Usage: against_pillow.py CROPS_PROGRAM IMAGE...
"""

import math
import random
import statistics
import subprocess
import sys
import tempfile

import numpy as np
from PIL import Image

CROPS = 1000
SIDE = 224
LEAST_PSNR = 40
# In the order of ResizeFilter.
FILTERS = [Image.Resampling.LANCZOS, Image.Resampling.BICUBIC, Image.Resampling.BILINEAR]

Crop = tuple[int, int, int, int]
Score = tuple[float, float]


def random_crop(dice: random.Random, width: int, height: int) -> Crop:
    """From 8% of the picture to all of it, in a shape from 3:4 to 4:3."""
    area = dice.uniform(0.08, 1) * width * height
    shape = math.exp(dice.uniform(-1, 1) * math.log(4 / 3))
    across = max(1, min(round(math.sqrt(area * shape)), width))
    down = max(1, min(round(math.sqrt(area / shape)), height))
    return dice.randint(0, width - across), dice.randint(0, height - down), across, down


def scores(program: str, jpeg: str, crops: list[Crop], number: int) -> list[Score]:
    """For each crop, the PSNR of resizing while decoding, and the largest error of resizing pixels."""
    requests = "".join(f"{x} {y} {across} {down}\n" for x, y, across, down in crops)
    command = [program, jpeg, str(number), str(SIDE)]
    output = subprocess.run(command, input=requests.encode(), stdout=subprocess.PIPE, check=True)
    ours = np.frombuffer(output.stdout, np.uint8).reshape(len(crops), 2, SIDE, SIDE, 3)
    whole = Image.open(jpeg).convert("RGB")
    found = []
    for pixels, (x, y, across, down) in zip(ours, crops):
        # One pass at a time, since Pillow 13 resizes some tall shapes downwards first.
        theirs = whole.crop((x, y, x + across, y + down))
        theirs = theirs.resize((SIDE, down), FILTERS[number]).resize((SIDE, SIDE), FILTERS[number])
        of_decoding, of_pixels = np.asarray(theirs, np.float32) - pixels
        psnr = 10 * math.log10(255**2 / max(float(np.mean(of_decoding**2)), 1e-5))
        found.append((psnr, float(np.abs(of_pixels).max())))
    return found


def main(program: str, *images: str) -> int:
    dice = random.Random(1)
    results: list[list[Score]] = [[] for _ in FILTERS]
    for path in images:
        with tempfile.NamedTemporaryFile(suffix=".jpg") as jpeg:
            image = Image.open(path).convert("RGB")
            image.save(jpeg.name, quality=90)
            crops = [random_crop(dice, *image.size) for _ in range(math.ceil(CROPS / len(images)))]
            for number, found in enumerate(results):
                found += scores(program, jpeg.name, crops, number)
    passed = True
    for kind, found in zip(FILTERS, results):
        psnrs, errors = zip(*found)
        print(f"{kind.name.lower()}: {len(found)} crops, least {min(psnrs):.1f} dB,", end=" ")
        print(f"median {statistics.median(psnrs):.1f} dB; pixels within {max(errors):.0f}")
        passed = passed and min(psnrs) >= LEAST_PSNR and max(errors) <= 1
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
