"""Many JPEGs into one array, on threads that end with the call, so that fork() is safe."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable
from threading import Thread
from typing import Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from huffjpeg._arguments import (
    MODES,
    Array,
    Filter,
    Integers,
    Limits,
    Mode,
    Options,
    Source,
    StoredColor,
    choose,
    crop_of,
    flag,
    framing_options,
    integers,
    load,
    reading_options,
    work_options,
)
from huffjpeg._decode import decode_with, writable
from huffjpeg._errors import BATCH_ERRORS, ERRORS, BatchError, Error, JpegWarning, issue
from huffjpeg._native import Context, integer, normalize, usable_cores
from huffjpeg._resize import resize_with

_Item = TypeVar("_Item")
_UINT8 = np.dtype(np.uint8)
_LEVELS = np.arange(256, dtype=np.float32) / 255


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


def _batch_error(errors: dict[int, Error | OSError], images: Any) -> BatchError:
    first = min(errors)
    message = f"{len(errors)} of {len(images)} failed, first at index {first}: {errors[first]}"
    error = BATCH_ERRORS[_code_of(errors[first])](message)
    error.errors, error.images = dict(sorted(errors.items())), images
    return error


def _normalizing_tables(mean: ArrayLike | None, std: ArrayLike | None, channels: int) -> bytes:
    """For each channel, what each of the 256 levels becomes, in torchvision's own arithmetic."""
    means = np.asarray(0 if mean is None else mean, np.float32).reshape(-1, 1)
    deviations = np.asarray(1 if std is None else std, np.float32).reshape(-1, 1)
    if {len(means), len(deviations)} - {1, channels} or not deviations.all():
        raise ValueError(
            f"mean and std must each have 1 or {channels} numbers, and no std may be 0"
        )
    tables = np.empty((channels, 256), np.float32)
    tables[...] = (_LEVELS - means) / deviations
    return tables.tobytes()


def _in_mode(image: NDArray[Any], mode: str) -> NDArray[Any]:
    """From gray, RGB or RGBA, as a JPEG of the same picture would give it."""
    values: NDArray[Any] = np.atleast_3d(image).astype(np.float32)
    if values.shape[2] == 4:
        values = 255 - (255 - values[..., :3]) * (values[..., 3:] / 255)  # blended onto white
    rgb = np.broadcast_to(values, (*image.shape[:2], 3))
    if mode in ("L", "GRAY"):
        return np.asarray(np.rint(rgb @ np.array([0.299, 0.587, 0.114])), np.uint8)
    opaque = np.full((*image.shape[:2], len(mode) - 3), 255)
    return np.asarray(
        np.rint(np.dstack([rgb if mode[0] == "R" else rgb[..., ::-1], opaque])), np.uint8
    )


def _by_fallback(
    fallback: Callable[[bytes], ArrayLike],
    file: tuple[bytes, str],
    options: Options,
    crop: tuple[int, ...] | None,
    mode: str,
) -> NDArray[Any]:
    try:
        image = np.asarray(fallback(file[0]))
        if image.dtype != np.uint8:
            raise TypeError(f"it must give uint8, not {image.dtype}")
        return _in_mode(resize_with(image, options, crop), mode)
    except Exception as error:
        raise ERRORS["not_jpeg"](
            f"{file[1]}it is not a JPEG, and the fallback failed: {error!r}"
        ) from error


def _room_for_batch(
    shape: tuple[int, ...], layout: str, normalizes: bool, out: Any
) -> tuple[NDArray[Any], NDArray[Any]]:
    """What is to be returned, and a view of it with this shape, whose channels come last."""
    channels_first = choose("layout", layout, {"HWC": False, "CHW": True})
    wanted = (shape[0], (*shape[3:], 1)[0], *shape[1:3]) if channels_first else shape
    if out is None:
        out = np.empty(wanted, np.float32 if normalizes else np.uint8)
    images = writable(out)
    if images.dtype != np.float32 and (normalizes or images.dtype not in (np.uint8, np.uint16)):
        kinds = "float32, with mean or std" if normalizes else "uint8, uint16 or float32"
        raise TypeError(f"out must be {kinds}, not {images.dtype}")
    if images.shape != wanted:
        raise ValueError(f"out has the shape {images.shape}, but the batch has {wanted}")
    if channels_first:
        images = images.transpose(0, 2, 3, 1) if shape[3:] else images[:, 0]
    return out, images


def decode_batch(
    sources: Iterable[Source],
    *,
    size: Integers | None = None,
    fill: Integers | None = None,
    crops: Iterable[Integers | None] | None = None,
    flips: Iterable[bool] | None = None,
    filter: Filter = "lanczos",
    mode: Mode = "RGB",
    orient: bool = True,
    srgb: bool = True,
    stored_color: StoredColor | None = None,
    mean: ArrayLike | None = None,
    std: ArrayLike | None = None,
    layout: Literal["HWC", "CHW"] = "HWC",
    fallback: Callable[[bytes], ArrayLike] | None = None,
    out: Array | None = None,
    strict: bool = True,
    threads: int = 0,
    limits: Limits | None = None,
) -> NDArray[Any]:
    """Decodes each source to one size, into one array. A file that fails leaves zeros in its place.

    sources: a list of what decode() takes.
    size, fill: give one. Resize each to exactly (width, height); or cover that box and cut the rest.
    crops, flips: an item for each source, like decode()'s `crop` and `flip`.
    mean, std: give float32 of (level / 255 - mean) / std, as torchvision's Normalize does. Each is a
        number, or one for each channel.
    layout: "HWC" gives (sources, height, width, channels), and "CHW" (sources, channels, height, width).
    fallback: decodes a file that is not a JPEG. It gets the bytes, and returns upright gray, RGB or
        RGBA pixels of uint8, which are then cropped and resized here. It may be called on any thread.
    out: write into this array or CPU tensor, and return it. It is uint8, float32, or uint16 for each
        file's own values. Without it, the result is uint8, or float32 with `mean` or `std`.
    strict: raise BatchError at the end if any file failed. Otherwise a JpegWarning gives its `index`.
    threads: 0 means one for each core.
    filter, mode, orient, srgb, stored_color, limits: as in decode().
    """
    if isinstance(sources, (str, bytes, bytearray, memoryview, os.PathLike)):
        raise TypeError("sources must be a list of them: decode() takes one")
    files = list(sources)
    count = len(files)
    boxes = _one_each("crops", [None] * count if crops is None else map(crop_of, crops), count)
    flips = [False] * count if flips is None else flips
    mirrors = _one_each("flips", (flag("each flip", flip) for flip in flips), count)
    if (size is None) == (fill is None):
        raise TypeError("give either size or fill")
    box = integers(
        "size or fill", cast("Integers", fill if size is None else size), ("width", "height")
    )
    if min(box) < 1 or integer("threads", threads) < 0:
        raise ValueError("size or fill must have both sides, and threads must not be negative")
    if fallback is not None and (not callable(fallback) or mode == "CMYK"):
        raise ValueError("fallback must be a function, and cannot give the mode CMYK")
    framing = framing_options(
        box if fill is None else None, None, box if size is None else None, filter, False
    )
    options = reading_options(orient, srgb, stored_color, strict) | work_options(1, limits)
    Context(options | framing)  # a wrong option is raised once, and not blamed on every file

    depth = choose("mode", mode, MODES)[1]
    normalizes = mean is not None or std is not None
    result, images = _room_for_batch((count, box[1], box[0], *depth), layout, normalizes, out)
    tables = _normalizing_tables(mean, std, (*depth, 1)[0]) if images.dtype == np.float32 else b""
    errors: dict[int, Error | OSError] = {}
    warnings: list[list[JpegWarning]] = [[] for _ in files]
    precisions = set()

    def pixels_of_one(index: int, target: NDArray[Any] | None) -> NDArray[Any]:
        own = framing | {"mirror": mirrors[index]}
        file = load(files[index])
        try:
            image, warnings[index], precision = decode_with(
                file, options | own, boxes[index], mode, _UINT8, target
            )
        except ERRORS["not_jpeg"]:
            if fallback is None:
                raise
            image, precision = _by_fallback(fallback, file, own, boxes[index], mode), 8
        precisions.add(precision)
        return image

    def decode_one(index: int) -> None:
        target = images[index]
        try:
            if tables:
                normalize(pixels_of_one(index, None), tables, target)
            elif (image := pixels_of_one(index, target)) is not target:
                target[...] = image
        except (Error, OSError) as error:
            target[...] = 0
            errors[index] = error.with_traceback(None)  # whose frames would hold the batch
            if not strict:
                warnings[index] = [JpegWarning(f"left as zeros: {error}", _code_of(error))]

    _on_threads(decode_one, count, threads or usable_cores())
    issue(
        JpegWarning(f"at index {index}: {warning}", warning.code, index)
        for index, of_file in enumerate(warnings)
        for warning in of_file
    )
    if images.dtype == np.uint16 and len(precisions) > 1:
        bits = " and ".join(map(str, sorted(precisions)))
        issue(
            [
                JpegWarning(
                    f"the files have {bits} bits, and each keeps its own range of values",
                    "left_as_is",
                )
            ]
        )
    if errors and strict:
        raise _batch_error(errors, result)
    return result
