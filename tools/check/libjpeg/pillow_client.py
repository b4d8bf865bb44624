"""Uses Pillow on the files given, and prints what came of each. With --time, prints seconds instead."""

import hashlib
import io
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from PIL import Image, ImageFile


def saved(image: Image.Image, **options: Any) -> bytes:
    out = io.BytesIO()
    image.save(out, "JPEG", **options)
    return out.getvalue()


def opened(data: bytes) -> Image.Image:
    image = Image.open(io.BytesIO(data))
    image.load()
    return image


def fed_in_pieces(data: bytes) -> Image.Image:
    parser = ImageFile.Parser()
    for at in range(0, len(data), 1000):
        parser.feed(data[at : at + 1000])
    image: Image.Image = parser.close()
    return image


def results(data: bytes) -> list[bytes]:
    image = opened(data)
    unconverted = Image.open(io.BytesIO(data))
    unconverted.draft("YCbCr", image.size)
    return [
        image.tobytes(),
        fed_in_pieces(data).tobytes(),
        unconverted.tobytes(),
        saved(image),
        saved(unconverted, quality=95, subsampling=0),
        saved(image, qtables="web_low", streamtype=2),
        opened(saved(image, optimize=True)).tobytes(),
        opened(saved(image, progressive=True)).tobytes(),
    ]


def best_time(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> None:
    warnings.simplefilter("ignore")
    to_open = to_save = 0.0
    for name in sys.argv[2:]:
        with open(name, "rb") as file:
            data = file.read()
        if sys.argv[1] == "--time":
            image = opened(data)
            to_open += best_time(partial(opened, data))
            to_save += best_time(partial(saved, image, quality=90))
            continue
        try:
            print(name, *(hashlib.sha256(each).hexdigest()[:8] for each in results(data)))
        except (OSError, SyntaxError) as error:
            print(name, type(error).__name__)
    if sys.argv[1] == "--time":
        print(to_open, to_save)


if __name__ == "__main__":
    main()
