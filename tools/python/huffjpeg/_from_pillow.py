"""From a PIL image in any mode to the pixels that it shows. Only imported once there is one."""

import io
from collections.abc import Mapping, Sequence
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
    background: Sequence[int] | None  # for an array of RGBA, in the color space of `icc`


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


def _in_srgb(image: Image.Image, icc: bytes | None) -> Image.Image | None:
    """None unless the profile is usable, and is for the image's mode."""
    if not icc:
        return None
    try:
        srgb = ImageCms.createProfile("sRGB")
        return ImageCms.profileToProfile(image, io.BytesIO(icc), srgb, outputMode="RGB")
    except ImageCms.PyCMSError:
        return None


def _in_profile(color: Sequence[int], icc: bytes | None, mode: str) -> Sequence[int]:
    """From sRGB, as three numbers. Unchanged unless the profile is usable, and is for that mode."""
    if not icc or min(color) == 255:  # which is white in every profile
        return color
    try:
        srgb, pixel = ImageCms.createProfile("sRGB"), Image.new("RGB", (1, 1), tuple(color))
        stored = ImageCms.profileToProfile(pixel, srgb, io.BytesIO(icc), outputMode=mode)
    except ImageCms.PyCMSError:
        return color
    return tuple((stored or pixel).convert("RGB").tobytes())


def _with_gray_profile_applied(samples: NDArray[Any], icc: bytes | None) -> NDArray[Any] | None:
    """None unless the profile is gray, and so are the samples, even if they are RGB or RGBA."""
    if not icc or icc[16:20] != b"GRAY":
        return None
    result = samples.copy()
    colors = np.atleast_3d(result)[..., :3]
    ramp = _in_srgb(Image.frombytes("L", (256, 1), bytes(range(256))), icc)
    if ramp is None or (colors != colors[..., :1]).any():
        return None
    colors[...] = np.asarray(ramp)[0, :, 1][colors]
    return result


def _samples_and_alpha(
    image: Image.Image, keeps_depth: bool
) -> tuple[NDArray[Any], NDArray[np.uint8] | None]:
    """Gray samples have their alpha apart, since the library has no format for the two together."""
    if image.mode[0] in "IF":
        gray = _gray_of_numbers(image, keeps_depth)
        if "transparency" not in image.info:  # the one value that a 16-bit PNG calls transparent
            return gray, None
        return gray, (np.asarray(image) != image.info["transparency"]) * np.uint8(255)
    if image.mode == "La":  # which converts to nothing else
        image = image.convert("LA")
    is_gray = image.mode in ("1", "L", "LA")
    mode = "RGBA" if image.has_transparency_data else "L" if is_gray else "RGB"
    samples = np.asarray(image if image.mode == mode else image.convert(mode))
    return (samples[..., 0], samples[..., 3]) if is_gray and mode == "RGBA" else (samples, None)


def _blended(
    samples: NDArray[Any], alpha: NDArray[np.uint8], behind: Sequence[int], precision: int | None
) -> NDArray[Any]:
    """As the library blends RGBA. The result has a channel for each part of `behind`."""
    bits = 8 * samples.itemsize
    most = np.iinfo(samples.dtype).max >> max(bits - (precision or bits), 0)
    levels = (np.array(behind, np.uint32) * most + 127) // 255
    weight = alpha[..., None].astype(np.uint32)
    blend = (np.atleast_3d(samples) * weight + levels * (255 - weight) + 127) // 255
    return np.asarray(blend, samples.dtype)


def _has_turn(tags: Image.Exif) -> bool:
    return bool(tags.get(ExifTags.Base.Orientation, 1) != 1)


def _turns(exif: bytes) -> bool:
    (tags := Image.Exif()).load(exif)
    return _has_turn(tags)


def pixels_shown_by(
    image: Image.Image,
    given: Mapping[str, bytes],
    background: Sequence[int] | None,
    keeps_depth: bool,
    precision: int | None,
) -> Pixels:
    """`given` is the metadata that the caller gives the new file. The pixels are turned upright,
    unless its Exif will turn them, and its profile replaces the image's own."""
    own_icc = image.info.get("icc_profile") or None
    has_stored_colors = own_icc is not None or "exif" in image.info
    if _has_turn(image.getexif()) and not (given.get("exif") and _turns(given["exif"])):
        image = ImageOps.exif_transpose(image)
    if image.mode == "CMYK" and (converted := _in_srgb(image, own_icc)):
        image, own_icc, has_stored_colors = converted, None, False
    elif image.mode == "LAB" or (image.mode == "CMYK" and not own_icc):
        own_icc, has_stored_colors = None, False

    icc = given.get("icc", own_icc)
    samples, alpha = _samples_and_alpha(image, keeps_depth)
    if alpha is not None and (alpha == 255).all():
        alpha = None
    shows_color = alpha is not None and background is not None and len(set(background)) > 1
    is_rgb = samples.ndim == 3 or shows_color
    # An RGB file cannot hold a gray profile. Pillow leaves one in place when it converts to RGB,
    # which it does even to open a 16-bit PNG of gray and alpha.
    if is_rgb and not keeps_depth:
        applied = _with_gray_profile_applied(samples, icc)
        if applied is not None:
            samples, icc, has_stored_colors = applied, None, False
    if background is not None:
        background = _in_profile(background, icc, "RGB" if is_rgb else "L")
        if alpha is not None:
            samples = _blended(samples, alpha, background[: 3 if is_rgb else 1], precision)
    return Pixels(samples, icc, has_stored_colors, background)
