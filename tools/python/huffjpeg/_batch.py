"""Many JPEGs into one array, on threads that end with the call, so that fork() is safe."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from threading import Thread
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from huffjpeg._arguments import (
    MODES,
    Filter,
    Integers,
    Limits,
    Mode,
    Source,
    choose,
    crop_of,
    flag,
    integers,
    picture_options,
    work_options,
)
from huffjpeg._decode import check_out, decode_with
from huffjpeg._errors import BatchError, Error, JpegWarning, issue
from huffjpeg._native import Context, integer, usable_cores

_Item = TypeVar("_Item")


def _one_each(name: str, values: Iterable[_Item], count: int) -> list[_Item]:
    listed = list(values)
    if len(listed) != count:
        raise ValueError(f"there are {count} sources, but {len(listed)} {name}")
    return listed


def _on_threads(task: Callable[[int], None], count: int, threads: int) -> None:
    """This thread is one of them. An exception in any, or Ctrl-C, lets no other task begin."""
    waiting = deque(range(count))
    raised: list[BaseException] = []

    def work() -> None:
        try:
            while True:
                try:
                    index = waiting.popleft()
                except IndexError:
                    return
                task(index)
        except BaseException as exception:  # noqa: BLE001 - it is raised on the calling thread
            waiting.clear()
            raised.append(exception)

    helpers = []
    try:
        for _ in range(min(threads, count) - 1):
            (helper := Thread(target=work, name="huffjpeg")).start()
            helpers.append(helper)
        work()
    finally:
        waiting.clear()
        for helper in helpers:
            helper.join()
    if raised:
        raise raised.pop(0)


def _code_of(error: Error | OSError) -> str:
    return error.code if isinstance(error, Error) else "unreadable"


def _batch_error(errors: dict[int, Error | OSError], images: NDArray[Any]) -> BatchError:
    first = min(errors)
    message = f"{len(errors)} of {len(images)} failed, first at index {first}: {errors[first]}"
    error = BatchError(message, _code_of(errors[first]))
    error.errors, error.images = dict(sorted(errors.items())), images
    return error


def decode_batch(
    sources: Iterable[Source],
    *,
    size: Integers,
    crops: Iterable[Integers | None] | None = None,
    flips: Iterable[bool] | None = None,
    filter: Filter = "lanczos",
    mode: Mode = "RGB",
    orient: bool = True,
    srgb: bool = True,
    out: NDArray[Any] | None = None,
    strict: bool = True,
    threads: int = 0,
    limits: Limits | None = None,
) -> NDArray[Any]:
    """Decodes each source to `size`, into one array of (sources, height, width, channels).

    `crops` and `flips` have an item for each source, and the rest is as in decode(). The array is
    uint8 unless `out` is uint16. A file that fails leaves zeros, and the others are still decoded.
    BatchError is then raised; or without `strict`, a JpegWarning gives the file's `index`.
    """
    if isinstance(sources, (str, bytes, bytearray, memoryview, os.PathLike)):
        raise TypeError("sources must be a list of them: decode() takes one")
    files = list(sources)
    count = len(files)
    boxes = _one_each("crops", [None] * count if crops is None else map(crop_of, crops), count)
    flips = [False] * count if flips is None else flips
    mirrors = _one_each("flips", (flag("each flip", flip) for flip in flips), count)
    width, height = integers("size", size, ("width", "height"))
    if min(width, height) < 1 or integer("threads", threads) < 0:
        raise ValueError("size must have both sides, and threads must not be negative")
    options = picture_options(
        orient, srgb, (width, height), None, None, filter, False, None, strict
    )
    options |= work_options(1, limits)
    Context(options)  # a wrong option is raised once, and not blamed on every file

    shape = (count, height, width, *choose("mode", mode, MODES)[1])
    images = np.empty(shape, np.uint8) if out is None else check_out(out)
    if images.shape != shape:
        raise ValueError(f"out has the shape {images.shape}, but the batch has {shape}")
    errors: dict[int, Error | OSError] = {}
    warnings: list[list[JpegWarning]] = [[] for _ in files]

    def decode_one(index: int) -> None:
        own = options | {"mirror": mirrors[index]}
        try:
            warnings[index] = decode_with(
                files[index], own, boxes[index], mode, None, images[index]
            )[1]
        except (Error, OSError) as error:
            images[index] = 0
            errors[index] = error.with_traceback(None)  # whose frames would hold the batch
            if not strict:
                warnings[index] = [JpegWarning(f"left as zeros: {error}", _code_of(error))]

    _on_threads(decode_one, count, threads or usable_cores())
    issue(
        JpegWarning(f"at index {index}: {warning}", warning.code, index)
        for index, of_file in enumerate(warnings)
        for warning in of_file
    )
    result = images if out is None else out
    if errors and strict:
        raise _batch_error(errors, result)
    return result
