"""From a PIL image in any mode to the pixels that it shows. Only imported once there is one."""

import io
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageCms, ImageOps


@dataclass
class Pixels:
    array: NDArray[Any]
    icc: bytes | None
    has_stored_colors: bool  # those of the file that it was opened from, and so maybe not sRGB


def _gray_of_numbers(image: Image.Image, keeps_depth: bool) -> NDArray[Any]:
    values = np.asarray(image)
    if image.mode.startswith("I;16"):
        return values.astype(np.uint16) if keeps_depth else np.rint(values / 257).astype(np.uint8)
    most = 65535 if keeps_depth and image.mode == "I" else 255
    if not 0 <= values.min() <= values.max() <= most:
        raise ValueError(
            f"an image in mode {image.mode} has no fixed range, and this one has values outside "
            f"0 to {most}: scale it first"
        )
    return np.asarray(np.rint(values), np.uint16 if most > 255 else np.uint8)


def _in_srgb(image: Image.Image, icc: bytes | None) -> Image.Image:
    """From CMYK or LAB. Without a usable profile, by Pillow's own formula."""
    if icc and image.mode == "CMYK":
        with suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            return (
                ImageCms.profileToProfile(image, io.BytesIO(icc), srgb, outputMode="RGB") or image
            )
    return image.convert("RGB")


def _has_turn(tags: Image.Exif) -> bool:
    return bool(tags.get(ExifTags.Base.Orientation, 1) != 1)


def _turns(exif: bytes) -> bool:
    (tags := Image.Exif()).load(exif)
    return _has_turn(tags)


def pixels_shown_by(image: Image.Image, keeps_depth: bool, new_exif: bytes | None) -> Pixels:
    """They are turned upright, unless the Exif that the new file gets will turn them."""
    icc = image.info.get("icc_profile") or None
    has_stored_colors = icc is not None or "exif" in image.info
    if _has_turn(image.getexif()) and not (new_exif and _turns(new_exif)):
        image = ImageOps.exif_transpose(image)
    if image.mode in ("CMYK", "LAB"):
        return Pixels(np.asarray(_in_srgb(image, icc)), None, False)
    if image.mode[0] in "IF":
        gray = _gray_of_numbers(image, keeps_depth)
        if "transparency" in image.info:  # the one value that a PNG of 16 bits calls transparent
            is_shown = np.asarray(image) != image.info["transparency"]
            alpha = is_shown.astype(gray.dtype) * np.iinfo(gray.dtype).max
            gray = np.dstack((gray, gray, gray, alpha))
        return Pixels(gray, icc, has_stored_colors)
    if image.mode == "La":  # which converts to nothing else
        image = image.convert("LA")
    mode = "RGBA" if image.has_transparency_data else "L" if image.mode in ("1", "L") else "RGB"
    return Pixels(
        np.asarray(image if image.mode == mode else image.convert(mode)), icc, has_stored_colors
    )
