"""From a JPEG to an array, or to the facts in its headers."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from huffjpeg._arguments import (
    MODES,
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
    load,
    picture_options,
    plain_array,
    work_options,
)
from huffjpeg._errors import JpegWarning, issue
from huffjpeg._native import COLOR_SPACES, Context, has_packed_pixels

# A file's own channels, by the number of its components.
_OWN_MODES = {None: ("L", "RGB", "RGB", "RGB"), "raw": ("L", "RGB", "RGB", "CMYK")}
_ALL_MODES = MODES | _OWN_MODES

_idle: list[Context] = []


def sample_type(dtype: DTypeLike) -> np.dtype[Any]:
    chosen = np.dtype(dtype)
    if chosen not in (np.uint8, np.uint16):
        raise TypeError(f"pixels are uint8 or uint16, not {chosen}")
    return chosen


def check_out(out: NDArray[Any]) -> NDArray[Any]:
    plain = plain_array("out", out)
    sample_type(plain.dtype)
    if not plain.flags.writeable:
        raise ValueError("out is read-only")
    return plain


def decode_with(
    source: Source,
    options: Options,
    crop: tuple[int, ...] | None,
    mode: str | None,
    dtype: np.dtype[Any] | None,
    out: NDArray[Any] | None,
) -> tuple[NDArray[Any], list[JpegWarning]]:
    """decode(), with arguments that are checked, and warnings that are not yet issued."""
    jpeg, name = load(source)
    context = Context.take(_idle, options, name)
    context.set_crop(crop)
    context.read_header(jpeg)
    get = context.get
    if mode in _OWN_MODES:
        mode = _OWN_MODES[mode][get("components") - 1]
    channels, depth = MODES[mode]
    shape = (get("height"), get("width"), *depth)
    if out is None:
        out = np.empty(shape, dtype or (np.uint16 if get("precision") > 8 else np.uint8))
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
    return out, warnings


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
    out: NDArray[Any] | None = None,
    stored_color: StoredColor | None = None,
    strict: bool = True,
    threads: int = 1,
    limits: Limits | None = None,
) -> NDArray[Any]:
    """Decodes a JPEG. The steps from `orient` to `flip` apply in that order, inside the decode.

    mode: the channels. "L" or "GRAY" gives two dimensions. None is gray or RGB, as the file is, and
        "raw" is its components with no conversion.
    orient: turn the picture upright, as its Exif tag says.
    srgb: convert to sRGB, if the file has another color profile. CMYK, raw and uint16 pixels are
        never converted.
    crop: keep (x, y, width, height).
    size, fit, fill: resize to exactly (width, height); or shrink into that box; or cover it, and
        cut the rest evenly. In the first two, a side of 0 keeps the shape.
    flip: swap left and right.
    dtype: uint8 scales any file to 0..255, and uint16 gives the file's own values. The default is
        uint16 for a file of over 8 bits.
    out: write into this array, which may have any strides, and return it.
    stored_color: what the components are, for a file that names the wrong color space.
    strict: raise Error if the file is damaged. Otherwise warn, and give what is recovered.
    threads: 0 means one for each core.
    """
    choose("mode", mode, _ALL_MODES)
    options = picture_options(orient, srgb, size, fit, fill, filter, flip, stored_color, strict)
    options |= work_options(threads, limits)
    if mode == "raw":
        options["raw_samples"] = True
    wanted = None if dtype is None else sample_type(dtype)
    target = None if out is None else check_out(out)
    if target is not None and wanted is not None and target.dtype != wanted:
        raise TypeError(f"out is {target.dtype}, but dtype is {wanted}")
    image, warnings = decode_with(source, options, crop_of(crop), mode, wanted, target)
    issue(warnings)
    return image if out is None else out


@dataclass(frozen=True)
class Info:
    """What the headers say about the image that decode() gives. Absent metadata is empty."""

    width: int
    height: int
    components: int
    precision: int  # bits in a sample
    color_space: str  # gray, ycbcr, rgb, cmyk, ycck or two_channels
    process: str  # baseline, extended, progressive or lossless
    coding: str  # huffman or arithmetic
    orientation: int  # Exif's, 1 to 8; it is 1 once `orient` has applied it
    icc: bytes = field(repr=False)
    exif: bytes = field(repr=False)  # from the TIFF header on
    xmp: bytes = field(repr=False)


def probe(
    source: Source, *, orient: bool = True, srgb: bool = True, dtype: DTypeLike | None = None
) -> Info:
    """Reads the headers, and describes what decode() gives with the same options.

    The size and the metadata are correct for those pixels, and can be given to encode(). With
    `orient` and `srgb` off, they are the file's own.
    """
    jpeg, name = load(source)
    options: Options = {"apply_orientation": flag("orient", orient), "srgb": flag("srgb", srgb)}
    context = Context(options, name)
    context.run("probe", jpeg)
    is_deep = context.get("precision") > 8 if dtype is None else sample_type(dtype) == np.uint16
    if srgb and is_deep:  # uint16 pixels are not converted
        context = Context(options | {"srgb": False}, name)
        context.run("probe", jpeg)
    issue(context.warnings())
    get = context.get
    return Info(
        width=get("width"),
        height=get("height"),
        components=get("components"),
        precision=get("precision"),
        color_space=COLOR_SPACES[get("color_space")],
        process=("baseline", "extended", "progressive", "lossless")[get("process")],
        coding=("huffman", "arithmetic")[get("coding")],
        orientation=get("orientation"),
        icc=context.metadata("icc"),
        exif=context.metadata("exif"),
        xmp=context.metadata("xmp"),
    )
