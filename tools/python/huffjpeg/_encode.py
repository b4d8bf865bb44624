"""The functions that make a JPEG: from an array, or from another JPEG."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from huffjpeg._arguments import (
    MODES,
    Buffer,
    Filter,
    Integers,
    Keep,
    Limits,
    Mode,
    Options,
    Source,
    StoredColor,
    Strip,
    bytes_of,
    choose,
    crop_of,
    flag,
    integers,
    load,
    metadata_options,
    picture_options,
    plain_array,
    work_options,
)
from huffjpeg._errors import JpegWarning, issue
from huffjpeg._native import Context, has_packed_pixels, integer

Effort: TypeAlias = Literal["fast", "balanced", "best"]
Subsampling: TypeAlias = Literal["4:4:4", "4:2:2", "4:2:0"]

_EFFORTS: dict[str | None, int] = {"fast": 0, "balanced": 1, "best": 2}
_SUBSAMPLINGS = {None: 0, "4:4:4": 444, "4:2:2": 422, "4:2:0": 420}
_USUAL_MODES: dict[tuple[int, ...], Mode] = {(): "L", (3,): "RGB", (4,): "RGBA"}

_idle: list[Context] = []


def _coding_options(
    quality: int,
    effort: Effort,
    subsampling: Subsampling | None,
    progressive: bool,
    target_size: int | None,
) -> Options:
    options: Options = {
        "quality": integer("quality", quality),
        "effort": choose("effort", effort, _EFFORTS),
    }
    if subsampling is not None:
        options["subsampling"] = choose("subsampling", subsampling, _SUBSAMPLINGS)
    if flag("progressive", progressive):
        options["progressive"] = True
    if target_size is not None:
        options["target_size"] = integer("target_size", target_size, 64)
    return options


def _pixels_of(array: NDArray[Any], mode: Mode | None, is_deep: bool) -> tuple[NDArray[Any], str]:
    image = plain_array("the image", array)
    if image.dtype != np.uint8 and not (is_deep and image.dtype == np.uint16):
        raise TypeError(
            f"the image must be uint8, or uint16 with lossless or precision=12, not {image.dtype}"
        )
    if image.shape[2:] == (1,):
        image = image[:, :, 0]
    if image.ndim < 2 or image.size == 0 or image.shape[2:] not in _USUAL_MODES:
        raise ValueError(
            f"an image has the shape (height, width) or (height, width, 3 or 4), not {array.shape}"
        )
    if max(image.shape) > 65535:  # before a copy is made
        raise ValueError(f"a side of a JPEG is at most 65535, but the shape is {array.shape}")
    channels, depth = choose("mode", _USUAL_MODES[image.shape[2:]] if mode is None else mode, MODES)
    if image.shape[2:] != depth:
        raise ValueError(f"an image of the shape {array.shape} is not {mode}")
    return image if has_packed_pixels(image) else np.ascontiguousarray(image), channels


def encode(
    array: NDArray[Any],
    quality: int = 85,
    *,
    effort: Effort = "balanced",
    mode: Mode | None = None,
    subsampling: Subsampling | None = None,
    progressive: bool = False,
    target_size: int | None = None,
    background: Integers | None = (255, 255, 255),
    icc: Buffer | None = None,
    exif: Buffer | None = None,
    xmp: Buffer | None = None,
    pixels_untouched: bool = False,
    lossless: bool = False,
    precision: int | None = None,
    predictor: int | None = None,
    threads: int = 1,
) -> bytes:
    """Encodes an array of uint8, or for a deep file of uint16, with any strides.

    quality: 1 to 100, which looks about like libjpeg's at the same number.
    effort: "fast" writes libjpeg-turbo's bytes. "balanced" and "best" write fewer.
    mode: the channels, such as "BGR" for OpenCV's. By default gray, RGB or RGBA, by the shape.
    subsampling: by default 4:2:0 at effort "fast", and otherwise chosen from the content.
    target_size: in place of `quality`, the best that fits in so many bytes.
    background: the (red, green, blue) that shows through alpha. None ignores alpha.
    icc, exif, xmp: metadata to write, such as probe() gives. Pictures in it, such as the Exif
        thumbnail, are dropped with a warning, since they could show what you have removed.
    pixels_untouched: states that you have removed nothing, so that those pictures are kept.
    lossless: keep every sample, with a `predictor` of 1 to 7 or by default the best.
    precision: 12 in place of 8; if lossless, 2 to 16 in place of the dtype's. Samples are not scaled.
    """
    is_deep = flag("lossless", lossless) or precision is not None
    image, channels = _pixels_of(array, mode, is_deep)
    options = _coding_options(quality, effort, subsampling, progressive, target_size)
    if is_deep:
        bits = 8 * image.itemsize if precision is None else integer("precision", precision)
        options |= {"encode_lossless": bool(lossless), "encode_precision": bits}
    if predictor is not None:
        options["predictor"] = integer("predictor", predictor)
    if background is None:
        options["background"] = -1
    elif channels in ("rgba", "bgra"):
        color = integers("background", background, ("red", "green", "blue"))
        if min(color) < 0 or max(color) > 255:
            raise ValueError(f"each part of background must be from 0 to 255, not {color}")
        options["background"] = int.from_bytes(color)
    if pixels_untouched is not False:
        options["pixels_untouched"] = flag("pixels_untouched", pixels_untouched)
    options |= work_options(threads, None)
    idle = _idle if icc is exif is xmp is None else []  # a context keeps its metadata
    context = Context.take(idle, options)
    for kind, data in (("icc", icc), ("exif", exif), ("xmp", xmp)):
        if data is not None:
            context.set_metadata(kind, bytes_of(kind, data))
    context.encode(image, channels)
    jpeg, warnings = context.output(), context.warnings()
    context.leave(idle, image.shape[0] * image.shape[1])
    issue(warnings)
    return jpeg


def _remake(
    job: str, source: Source, options: Options, crop: Integers | None = None
) -> tuple[bytes, list[JpegWarning]]:
    jpeg, name = load(source)
    context = Context(options, name)
    context.set_crop(crop_of(crop))
    context.run(job, jpeg)
    return context.output(), context.warnings()


def _flags(**flags: bool) -> Options:
    return {name: flag(name, value) for name, value in flags.items()}


def recompress(
    source: Source,
    *,
    orient: bool = False,
    srgb: bool = False,
    crop: Integers | None = None,
    size: Integers | None = None,
    fit: Integers | None = None,
    fill: Integers | None = None,
    filter: Filter = "lanczos",
    flip: bool = False,
    gray: bool = False,
    quality: int = 85,
    effort: Effort = "balanced",
    subsampling: Subsampling | None = None,
    progressive: bool = False,
    target_size: int | None = None,
    strip: Strip = False,
    keep: Keep = (),
    stored_color: StoredColor | None = None,
    strict: bool = True,
    threads: int = 1,
    limits: Limits | None = None,
) -> bytes:
    """Decodes, resizes and encodes, with the options of decode() and encode().

    The metadata is updated to match. A copy with a crop or a size is for sharing: it loses its
    location, its video and its embedded thumbnails, with a warning.

    orient, srgb: turn the picture upright; convert it to sRGB. Otherwise it keeps its Exif tag and
        its profile, and so looks the same. A crop, a size, a flip or `strip=True` turns it too.
    strip: True keeps only the metadata that says what the colors are. "location" removes GPS data
        and place names.
    keep: any of "copyright", "location" and "video", which then stay despite all that.
    """
    options = picture_options(orient, srgb, size, fit, fill, filter, flip, stored_color, strict)
    options |= _coding_options(quality, effort, subsampling, progressive, target_size)
    options |= work_options(threads, limits) | metadata_options(strip, keep)
    options["to_gray"] = flag("gray", gray)
    jpeg, warnings = _remake("recompress", source, options, crop)
    issue(warnings)
    return jpeg


def optimize(
    source: Source,
    *,
    progressive: bool = False,
    strip: Strip = False,
    keep: Keep = (),
    threads: int = 1,
    limits: Limits | None = None,
) -> bytes:
    """The same pixels in fewer bytes, or else the file as it was. A damaged file is refused.

    strip: True keeps only the metadata that changes how the picture looks. "location" removes GPS
        data and place names.
    keep: any of "copyright", "location" and "video", which then stay despite `strip`.
    """
    options = _flags(progressive=progressive) | work_options(threads, limits)
    options |= metadata_options(strip, keep)
    jpeg, warnings = _remake("optimize", source, options)
    issue(warnings)
    return jpeg


def transform(
    source: Source,
    *,
    orient: bool = False,
    rotate: int = 0,
    flip_horizontal: bool = False,
    flip_vertical: bool = False,
    crop: Integers | None = None,
    trim: bool = False,
    progressive: bool = False,
    strip: Strip = False,
    keep: Keep = (),
    threads: int = 1,
    limits: Limits | None = None,
) -> bytes:
    """Turns, flips and crops the picture as people see it, in the order of the arguments.

    It loses nothing, except in the blocks that a crop cuts through. `strip` and `keep` are as in
    optimize().

    orient: turn the picture upright even if there is no other step. Every step does that first.
    rotate: a multiple of 90 degrees, clockwise.
    crop: its corner must lie on the file's grid, of 8 or 16 pixels.
    trim: drop the partial blocks that would be at the top or left edge, which is otherwise an error.
    """
    options = _flags(flip_horizontal=flip_horizontal, flip_vertical=flip_vertical, trim=trim)
    options |= _flags(progressive=progressive) | work_options(threads, limits)
    options |= metadata_options(strip, keep)
    options |= {
        "apply_orientation": flag("orient", orient),
        "rotate": integer("rotate", rotate) % 360,
    }
    jpeg, warnings = _remake("transform", source, options, crop)
    issue(warnings)
    return jpeg
