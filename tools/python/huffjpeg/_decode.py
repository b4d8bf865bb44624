"""From a JPEG to an array."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from huffjpeg._arguments import (
    MODES,
    Array,
    Buffer,
    Filter,
    Integers,
    Limits,
    Mode,
    Options,
    Source,
    StoredColor,
    choose,
    crop_of,
    framing_options,
    load,
    plain_array,
    reading_options,
    tables_of,
    work_options,
)
from huffjpeg._errors import JpegWarning, issue
from huffjpeg._native import Context, has_packed_pixels

# A file's own channels, by the number of its components.
_OWN_MODES = {None: ("L", "RGB", "RGB", "RGB"), "raw": ("L", "RGB", "RGB", "CMYK")}
ALL_MODES = MODES | _OWN_MODES

_idle: list[Context] = []


def sample_type(dtype: DTypeLike) -> np.dtype[Any]:
    chosen = np.dtype(dtype)
    if chosen not in (np.uint8, np.uint16):
        raise TypeError(f"pixels are uint8 or uint16, not {chosen}")
    return chosen


def writable(out: Array) -> NDArray[Any]:
    plain = plain_array("out", out)
    if not plain.flags.writeable:
        raise ValueError("out is read-only")
    return plain


def layout_of(context: Context, mode: str | None) -> tuple[str, tuple[int, ...]]:
    """The channels and the shape of the image whose header has been read."""
    if mode in _OWN_MODES:
        mode = _OWN_MODES[mode][context.get("components") - 1]
    channels, depth = MODES[mode]
    return channels, (context.get("height"), context.get("width"), *depth)


def own_type(precision: int) -> DTypeLike:
    return np.uint16 if precision > 8 else np.uint8


def decode_with(
    file: tuple[bytes, str],
    options: Options,
    crop: tuple[int, ...] | None,
    mode: str | None,
    dtype: np.dtype[Any] | None,
    out: NDArray[Any] | None,
    tables: bytes = b"",
) -> tuple[NDArray[Any], list[JpegWarning], int]:
    """decode() of what load() gave. Also returns the warnings to issue, and the precision."""
    jpeg, name = file
    context = Context.take(_idle, options, name)
    context.set_crop(crop)
    context.set_tables(tables)
    context.read_header(jpeg)
    get = context.get
    precision = get("precision")
    channels, shape = layout_of(context, mode)
    if out is None:
        out = np.empty(shape, dtype or own_type(precision))
        context.read(out, channels)
    elif out.shape != shape:
        raise ValueError(f"{name}out has the shape {out.shape}, but the image has {shape}")
    elif has_packed_pixels(out):
        context.read(out, channels)
    else:
        context.read(packed := np.empty(shape, out.dtype), channels)
        out[...] = packed
    warnings = context.warnings()
    stored = get("plane_width") * get("plane_height") * options.get("scale_denominator", 1) ** 2
    context.leave(_idle, max(stored, shape[0] * shape[1], len(jpeg)))
    return out, warnings, precision


def decode(
    source: Source,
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
    dtype: DTypeLike | None = None,
    out: Array | None = None,
    stored_color: StoredColor | None = None,
    tables: Buffer | None = None,
    strict: bool = True,
    threads: int = 1,
    limits: Limits | None = None,
) -> NDArray[Any]:
    """Decodes a JPEG. The steps from `orient` to `flip` apply in that order, inside the decode.

    source: a path, a buffer, a tensor of bytes, or a binary file.
    mode: the channels. "L" or "GRAY" gives two dimensions. None is gray or RGB, as the file is, and
        "raw" is its components, neither converted nor scaled.
    orient: turn the picture upright, as its Exif tag says.
    srgb: convert to sRGB, if the file has another color profile. CMYK, raw and uint16 pixels are
        never converted.
    crop: keep (x, y, width, height).
    size, fit, fill: resize to exactly (width, height); or shrink into that box; or cover it, and
        cut the rest evenly. In the first two, a side of 0 keeps the shape.
    filter: "lanczos", "bicubic" or "bilinear", each antialiased as in Pillow.
    flip: swap left and right.
    dtype: uint8 scales any file to 0..255, and uint16 gives the file's own values. The default is
        uint16 for a file of over 8 bits.
    out: write into this array or CPU tensor, which may have any strides, and return it.
    stored_color: what the components are, for a file that names the wrong color space.
    tables: for an image that leaves out its tables, a stream of them, such as a TIFF's JPEGTables.
    strict: raise Error if the file is damaged. Otherwise warn, and give what is recovered.
    threads: 0 means one for each core.
    limits: refuse a file that would exceed these.
    """
    choose("mode", mode, ALL_MODES)
    options = reading_options(orient, srgb, stored_color, strict)
    options |= framing_options(size, fit, fill, filter, flip) | work_options(threads, limits)
    if mode == "raw":
        options["raw_samples"] = True
    wanted = None if dtype is None else sample_type(dtype)
    target = None if out is None else writable(out)
    if target is not None and sample_type(target.dtype) != (wanted or target.dtype):
        raise TypeError(f"out is {target.dtype}, but dtype is {wanted}")
    image, warnings, _ = decode_with(
        load(source), options, crop_of(crop), mode, wanted, target, tables_of(tables)
    )
    issue(warnings)
    return image if out is None else out  # type: ignore[return-value]
