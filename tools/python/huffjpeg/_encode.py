"""From pixels or planes to a JPEG."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Real
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from huffjpeg._arguments import (
    Array,
    Buffer,
    Effort,
    Integers,
    Keep,
    Options,
    ScreenMode,
    Source,
    Strip,
    Subsampling,
    bytes_of,
    coding_options,
    flag,
    integers,
    load,
    metadata_options,
    pixels_of,
    work_options,
)
from huffjpeg._errors import issue
from huffjpeg._native import Context, integer

if TYPE_CHECKING:
    from PIL.Image import Image

Quantization: TypeAlias = Iterable[Any] | Mapping[int, Any]
Dpi: TypeAlias = SupportsFloat | Iterable[SupportsFloat]

_idle: list[Context] = []


def _steps_of(quantization: Quantization) -> NDArray[np.uint16]:
    if isinstance(quantization, Mapping):  # as Pillow gives them
        quantization = [quantization[slot] for slot in sorted(quantization)]
    is_sized = isinstance(quantization, list | tuple | np.ndarray)
    steps = np.asarray(quantization if is_sized else ())
    if steps.dtype.kind not in "iu" or steps.size not in (64, 128, 192):
        raise ValueError("quantization must be 1 to 3 tables, each of 64 whole numbers")
    if steps.min() < 1 or steps.max() > 255:
        raise ValueError("each step of quantization must be from 1 to 255")
    return steps.astype(np.uint16).reshape(-1, 64)


def _density_options(dpi: Any) -> Options:
    parts = tuple(islice(dpi, 3)) if isinstance(dpi, Iterable) else (dpi, dpi)
    if len(parts) != 2 or not all(
        isinstance(each, Real) and 1 <= float(each) <= 65535 for each in parts
    ):
        raise ValueError(f"dpi must be a number from 1 to 65535, or two of them, not {dpi!r}")
    return {"dpi": round(float(parts[0])), "vertical_dpi": round(float(parts[1]))}


def _color_of(background: Integers) -> tuple[int, ...]:
    color = integers("background", background, ("red", "green", "blue"))
    if min(color) < 0 or max(color) > 255:
        raise ValueError(f"each part of background must be from 0 to 255, not {color}")
    return color


def _background_option(background: Integers | None, channels: str) -> Options:
    if background is None:
        return {"background": -1}
    if channels not in ("rgba", "bgra"):
        return {}
    return {"background": int.from_bytes(_color_of(background), "big")}


def _is_pil_image(value: object) -> bool:
    return "PIL.Image" in sys.modules and isinstance(value, sys.modules["PIL.Image"].Image)


def encode(
    array: Array | Image,
    quality: int = 85,
    *,
    effort: Effort = "balanced",
    mode: ScreenMode | None = None,
    subsampling: Subsampling | None = None,
    progressive: bool = False,
    target_size: int | None = None,
    quantization: Quantization | None = None,
    background: Integers | None = (255, 255, 255),
    metadata_from: Source | None = None,
    strip: Strip = False,
    keep: Keep = (),
    icc: Buffer | None = None,
    exif: Buffer | None = None,
    xmp: Buffer | None = None,
    dpi: Dpi | None = None,
    comment: str | Buffer | None = None,
    pixels_untouched: bool = False,
    lossless: bool = False,
    precision: int | None = None,
    predictor: int | None = None,
    threads: int = 1,
) -> bytes:
    """Encodes pixels.

    array: uint8 with any strides, or uint16 for a 12-bit or lossless file. It may also be a PIL image
        in any mode, which is turned upright, and keeps its color profile but no other metadata.
    quality: 1 to 100, which looks about like libjpeg's at the same number.
    effort: "fast" writes libjpeg-turbo's bytes, unless progressive. "balanced" and "best" write fewer.
    mode: an array's channels, such as "BGR" for OpenCV's. By default gray, RGB or RGBA, by the shape.
    subsampling: by default 4:2:0 at effort "fast", and otherwise chosen from the content.
    progressive: write a file that a browser can show coarsely before all of it has come.
    target_size: in place of `quality`, the best that fits in so many bytes.
    quantization: in place of `quality`, 1 to 3 tables of 64 steps, row by row, such as probe() gives.
    background: the (red, green, blue) that shows through alpha. It is sRGB for a PIL image, and in
        the array's own color space otherwise. None ignores alpha.
    metadata_from: the JPEG that the pixels came from. Its metadata is updated to match them. An array
        must be upright and in sRGB, as decode() gives it; from Pillow, pass the PIL image itself.
        At another size than that JPEG's, the copy loses its location, with a warning.
    strip, keep: choose among the metadata of `metadata_from`, as in recompress().
    icc, exif, xmp: metadata to write, such as probe() gives. An orientation in `exif` is kept.
    dpi: the density, as one number or as (across, down).
    comment: text, which is written as UTF-8, or bytes.
    pixels_untouched: states that you have removed nothing. Otherwise the pictures in the metadata,
        such as the Exif thumbnail, are dropped with a warning, since they could show what you removed.
    lossless: keep every sample.
    precision: 12 in place of 8; if lossless, 2 to 16 in place of the dtype's. Samples are not scaled.
    predictor: for a lossless file, 1 to 7. By default the best.
    threads: 0 means one for each core.
    """
    precision = None if precision is None else integer("precision", precision)
    is_deep = flag("lossless", lossless) or precision is not None
    given = {
        "icc": icc,
        "exif": exif,
        "xmp": xmp,
        "comment": comment.encode() if isinstance(comment, str) else comment,
    }
    metadata = {kind: bytes_of(kind, data) for kind, data in given.items() if data is not None}
    in_srgb = True
    if _is_pil_image(array):
        from huffjpeg._from_pillow import pixels_shown_by

        if mode is not None:
            raise ValueError("a PIL image has a mode of its own, so leave out mode")
        background = None if background is None else _color_of(background)
        shown = pixels_shown_by(cast("Image", array), metadata, background, is_deep, precision)
        array, background, in_srgb = shown.array, shown.background, not shown.has_stored_colors
        metadata["icc"] = shown.icc or b""
    elif isinstance(array, str | bytes | os.PathLike):
        raise TypeError(
            "encode takes pixels, not a file: give a JPEG to recompress(), or open another format with Pillow"
        )
    image, channels = pixels_of(cast("Array", array), mode)
    if image.itemsize > 1 and not is_deep:
        raise TypeError(
            "a uint16 image needs lossless=True or precision=12; otherwise scale it to uint8"
        )

    options = coding_options(quality, effort, subsampling, progressive, target_size)
    options |= _background_option(background, channels) | work_options(threads, None)
    if is_deep:
        bits = 8 * image.itemsize if precision is None else precision
        options |= {"encode_lossless": bool(lossless), "encode_precision": bits}
    if predictor is not None:
        options["predictor"] = integer("predictor", predictor)
    if pixels_untouched is not False:
        options["pixels_untouched"] = flag("pixels_untouched", pixels_untouched)
    if dpi is not None:
        options |= _density_options(dpi)
    if metadata_from is not None:
        if exif is not None or xmp is not None:
            raise ValueError("metadata_from brings the Exif and the XMP, so leave out exif and xmp")
        options |= metadata_options(strip, keep) | {"srgb": in_srgb}
    elif strip is not False or keep != ():
        raise ValueError(
            "strip and keep choose among the metadata of metadata_from, so give that too"
        )

    is_plain = not any(metadata.values()) and metadata_from is None and quantization is None
    idle = _idle if is_plain else []  # a context keeps those three
    context = Context.take(idle, options)
    for kind, data in metadata.items():
        if data:
            context.set_metadata(kind, data)
    if quantization is not None:
        context.set_quantization(_steps_of(quantization))
    warnings = []
    if metadata_from is not None:
        original, context.name = load(metadata_from)
        context.carry_metadata_to(image, channels, original)
        warnings = context.warnings()
    context.encode(image, channels)
    jpeg = context.output()
    warnings += context.warnings()
    context.leave(idle, image.shape[0] * image.shape[1])
    issue(warnings)
    return jpeg


def encode_planes(
    y: Array,
    cb: Array | None = None,
    cr: Array | None = None,
    *,
    quality: int = 85,
    effort: Effort = "balanced",
    progressive: bool = False,
    target_size: int | None = None,
    threads: int = 1,
) -> bytes:
    """Encodes a picture that is already in YCbCr, such as a frame of video, with no conversion.

    y, cb, cr: uint8 of (height, width), in JFIF's full range of 0 to 255 with BT.601's matrix. Their
        sizes give the subsampling: 4:4:4, 4:2:2, 4:2:0, 4:4:0 or 4:1:1. `y` alone gives a gray file.
    quality, effort, progressive, target_size, threads: as in encode().
    """
    planes = [pixels_of(plane, "L")[0] for plane in (y, cb, cr) if plane is not None]
    if any(plane.itemsize > 1 for plane in planes):
        raise TypeError("the planes must be uint8")
    context = Context(
        coding_options(quality, effort, None, progressive, target_size)
        | work_options(threads, None)
    )
    context.encode_planes(planes)
    issue(context.warnings())
    return context.output()
