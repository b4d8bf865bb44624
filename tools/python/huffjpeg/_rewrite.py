"""The functions that make one JPEG from another."""

from __future__ import annotations

from huffjpeg._arguments import (
    Effort,
    Filter,
    Integers,
    Keep,
    Limits,
    Options,
    Source,
    StoredColor,
    Strip,
    Subsampling,
    coding_options,
    crop_of,
    flag,
    framing_options,
    load,
    metadata_options,
    reading_options,
    work_options,
)
from huffjpeg._errors import JpegWarning, issue
from huffjpeg._native import Context, integer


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
    """Decodes, resizes and encodes.

    The metadata is updated to match. A copy with a crop or a size is for sharing: it loses its
    location, its video and its embedded thumbnails, with a warning. An unedited picture is not encoded
    again if it already fits `target_size`, or if encoding at `quality` would make it larger.

    source, crop, size, fit, fill, filter, flip, stored_color, strict, threads, limits: as in decode().
    quality, effort, subsampling, progressive, target_size: as in encode().
    gray: make a gray file.
    orient, srgb: turn the picture upright; convert it to sRGB. Otherwise it keeps its Exif tag and
        its profile, and so looks the same. A crop, a size, a flip or `strip=True` turns it too.
    strip: True keeps only the metadata that says what the colors are. "location" removes GPS data
        and place names.
    keep: any of "copyright", "location" and "video", which then stay despite all that.
    """
    options = reading_options(orient, srgb, stored_color, strict)
    options |= framing_options(size, fit, fill, filter, flip)
    options |= coding_options(quality, effort, subsampling, progressive, target_size)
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

    source, threads, limits: as in decode().
    progressive: write a progressive file, if that is smaller.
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

    It loses nothing, except in the blocks that a crop cuts through.

    source, strip, keep, threads, limits: as in optimize().
    progressive: write a progressive file.
    orient: turn the picture upright even if there is no other step. Every step does that first.
    rotate: a multiple of 90 degrees, clockwise.
    flip_horizontal, flip_vertical: swap left and right; swap top and bottom.
    crop: its corner must lie on the file's grid, which is usually of 8 or 16 pixels. With `trim`,
        a corner that is off the grid moves inward, and the result is smaller.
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
