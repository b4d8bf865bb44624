"""The frames of a Motion JPEG stream, as they arrive."""

from __future__ import annotations

import io
import itertools
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from mmap import mmap
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from huffjpeg._arguments import (
    Filter,
    Integers,
    Limits,
    Mode,
    Source,
    StoredColor,
    bytes_of,
    choose,
    crop_of,
    framing_options,
    load,
    reading_options,
    work_options,
)
from huffjpeg._decode import ALL_MODES, layout_of, own_type
from huffjpeg._errors import JpegWarning, issue
from huffjpeg._native import STATUSES, Context

_PIECE = 1 << 18


@contextmanager
def _reader_of(source: Any) -> Iterator[Callable[[], bytes]]:
    if isinstance(source, (str, os.PathLike)):
        with open(source, "rb", buffering=0) as file:
            yield lambda: file.read(_PIECE)
        return
    if isinstance(source, mmap) or not hasattr(source, "read"):
        source = io.BytesIO(load(source)[0])
    read = getattr(source, "read1", source.read)  # which does not wait for a whole piece
    yield lambda: bytes_of("the file", read(_PIECE))


def _decode_next(
    context: Context, mode: str | None, read: Callable[[], bytes]
) -> NDArray[Any] | int:
    """The next frame, or else the status of its error."""
    context.next_image()
    while (status := context.try_header()) == STATUSES["need_input"]:
        context.feed(read())
    if status:
        return status
    channels, shape = layout_of(context, mode)
    image = np.empty(shape, own_type(context.get("precision")))
    while (status := context.try_rows(image, channels)) < 0:
        if status == STATUSES["need_input"]:
            context.feed(read())
    return status or image


def _frames(
    context: Context, file: Source, mode: str | None, strict: bool
) -> Iterator[NDArray[Any]]:
    with _reader_of(file) as read:
        for index in itertools.count():
            context.name = f"frame {index}: "
            frame = _decode_next(context, mode, read)
            if not isinstance(frame, int):
                issue(context.warnings())
                yield frame
            elif frame == STATUSES["not_jpeg"] and index > 0:  # the rest of the stream holds none
                return
            elif strict or frame in (STATUSES["not_jpeg"], STATUSES["bad_argument"]):
                raise context.error(frame)
            else:
                error = context.error(frame)
                issue([JpegWarning(f"{error}, so it is skipped", error.code, index)])


def frames(
    file: Source,
    *,
    mode: Mode | Literal["raw"] | None = "RGB",
    orient: bool = True,
    srgb: bool = True,
    crop: Integers | None = None,
    size: Integers | None = None,
    fit: Integers | None = None,
    fill: Integers | None = None,
    filter: Filter = "lanczos",
    flip: bool = False,
    stored_color: StoredColor | None = None,
    strict: bool = True,
    threads: int = 1,
    limits: Limits | None = None,
) -> Iterator[NDArray[Any]]:
    """Decodes one JPEG after another, such as a camera's Motion JPEG, and gives each as it ends.

    Whatever stands between two frames, such as HTTP's multipart headers, is skipped.

    file: a path, a buffer, or a binary file or stream, which is read a piece at a time.
    strict: raise Error at a damaged frame. Otherwise warn, and give what is recovered or skip it.
    mode, orient, srgb, crop, size, fit, fill, filter, flip, stored_color, threads, limits: as in
        decode().
    """
    choose("mode", mode, ALL_MODES)
    options = reading_options(orient, srgb, stored_color, strict) | {"raw_samples": mode == "raw"}
    context = Context(
        options | framing_options(size, fit, fill, filter, flip) | work_options(threads, limits)
    )
    context.set_crop(crop_of(crop))
    return _frames(context, file, mode, strict)
