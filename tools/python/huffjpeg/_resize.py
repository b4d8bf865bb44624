"""Cropping and resizing arrays."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from huffjpeg._arguments import (
    Array,
    Filter,
    Integers,
    Options,
    crop_of,
    framing_options,
    pixels_of,
    plain_array,
)
from huffjpeg._native import Context


def resize_with(array: Array, options: Options, crop: tuple[int, ...] | None) -> NDArray[Any]:
    """resize(), with checked options."""
    image, channels = pixels_of(array, None)
    context = Context(options)
    context.set_crop(crop)
    context.resize(image, channels)
    shape = (
        context.get("height"),
        context.get("width"),
        *plain_array("the image", array).shape[2:],
    )
    return context.output_array(image.dtype).reshape(shape)


def resize(
    array: Array,
    *,
    crop: Integers | None = None,
    size: Integers | None = None,
    fit: Integers | None = None,
    fill: Integers | None = None,
    filter: Filter = "lanczos",
    flip: bool = False,
) -> NDArray[Any]:
    """Crops, resizes and flips pixels. Gray and RGB come out within one level of Pillow's.

    For a JPEG, it is faster to give the same arguments to decode().

    array: uint8 or uint16, with 1, 3 or 4 channels. A fourth is alpha, and colors are weighed by it.
        The filter's ringing is clamped only to the dtype's range, so clip 12-bit values afterwards.
    crop, size, fit, fill, filter, flip: as in decode().
    """
    return resize_with(array, framing_options(size, fit, fill, filter, flip), crop_of(crop))
