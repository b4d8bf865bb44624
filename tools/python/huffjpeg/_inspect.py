"""What a JPEG holds besides its pixels: facts, metadata, planes and coefficients."""

from __future__ import annotations

from dataclasses import dataclass, field
from mmap import mmap
from struct import iter_unpack
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from huffjpeg._arguments import (
    Buffer,
    Limits,
    Options,
    Source,
    flag,
    load,
    tables_of,
    work_options,
)
from huffjpeg._decode import own_type, sample_type
from huffjpeg._errors import issue
from huffjpeg._native import COLOR_SPACES, Context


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
    quality: int | None  # the one with the nearest luma table; None for a lossless file
    subsampling: str | None  # such as "4:2:0"; None for gray, or for unusual sampling factors
    dpi: tuple[float, float] | None  # across and down
    # For each component as it is stored, 64 steps, row by row.
    quantization: tuple[tuple[int, ...], ...] = field(repr=False)
    comments: tuple[bytes, ...] = field(repr=False)


def _dpi_of(context: Context) -> tuple[float, float] | None:
    units_in_an_inch = (0, 1, 2.54)[context.get("density_unit")]
    x, y = context.get("density_x"), context.get("density_y")
    return (x * units_in_an_inch, y * units_in_an_inch) if units_in_an_inch else None


def _peek(source: Any) -> tuple[bytes, str]:
    if isinstance(source, mmap) or not (hasattr(source, "seekable") and source.seekable()):
        return load(source)
    position = source.tell()
    try:
        return load(source)
    finally:
        source.seek(position)


def probe(
    source: Source,
    *,
    orient: bool = True,
    srgb: bool = True,
    dtype: DTypeLike | None = None,
    tables: Buffer | None = None,
) -> Info:
    """Reads the headers, and describes what decode() gives before any crop or resize.

    The size and the metadata are correct for those pixels, and can be given to encode().

    source: as in decode(). A file that can seek is left at the position that it had.
    orient, srgb, dtype, tables: as in decode(). With the first two off, the size and the metadata are
        the file's own.
    """
    jpeg, name = _peek(source)

    def probed(converts: bool) -> Context:
        context = Context({"apply_orientation": flag("orient", orient), "srgb": converts}, name)
        context.set_tables(tables_of(tables))
        context.run("probe", jpeg)
        return context

    context = probed(flag("srgb", srgb))
    is_deep = context.get("precision") > 8 if dtype is None else sample_type(dtype) == np.uint16
    if srgb and is_deep:  # uint16 pixels are not converted
        context = probed(False)
    issue(context.warnings())
    get = context.get
    subsampling = get("file_subsampling")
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
        quality=get("estimated_quality") or None,
        subsampling=":".join(str(subsampling)) if subsampling else None,
        dpi=_dpi_of(context),
        quantization=tuple(iter_unpack("64H", context.metadata("quantization"))),
        comments=tuple(context.metadata("comment", i) for i in range(get("comments"))),
    )


def _plane_shapes(context: Context) -> list[tuple[int, int]]:
    get = context.get
    return [(get("plane_height", c), get("plane_width", c)) for c in range(get("components"))]


def decode_planes(
    source: Source,
    *,
    tables: Buffer | None = None,
    strict: bool = True,
    threads: int = 1,
    limits: Limits | None = None,
) -> tuple[NDArray[Any], ...]:
    """The components as they are stored, each at its own size: for most files Y, Cb and Cr.

    They are not turned, upsampled, converted or scaled. A file of over 8 bits gives uint16.

    source, tables, strict, threads, limits: as in decode().
    """
    jpeg, name = load(source)
    options: Options = {"strict": flag("strict", strict), "raw_samples": True}
    context = Context(options | work_options(threads, limits), name)
    context.set_tables(tables_of(tables))
    context.read_header(jpeg)
    dtype = own_type(context.get("precision"))
    planes = tuple(np.empty(shape, dtype) for shape in _plane_shapes(context))
    context.read_planes(planes)
    issue(context.warnings())
    return planes


def coefficients(
    source: Source,
    *,
    tables: Buffer | None = None,
    strict: bool = True,
    threads: int = 1,
    limits: Limits | None = None,
) -> tuple[NDArray[np.int16], ...]:
    """The quantized DCT coefficients: for each component, int16 of (block rows, block columns, 8, 8).

    They are as the file stores them, and so not turned upright. To undo the quantization, multiply by
    the component's table in probe(source).quantization, reshaped to (8, 8).

    source, tables, strict, threads, limits: as in decode().
    """
    jpeg, name = load(source)
    context = Context({"strict": flag("strict", strict), **work_options(threads, limits)}, name)
    context.set_tables(tables_of(tables))
    context.run("coefficients", jpeg)
    issue(context.warnings())
    shapes = _plane_shapes(context)
    ends = np.cumsum([64 * rows * columns for rows, columns in shapes])
    parts = np.split(context.output_array(np.int16), ends[:-1])
    return tuple(part.reshape(*shape, 8, 8) for part, shape in zip(parts, shapes, strict=True))
