"""encode() of gray PIL images that have transparency or a profile."""

import io
import struct
import zlib

import numpy as np
import pytest
from conftest import opened
from numpy.testing import assert_array_equal
from PIL import Image

import huffjpeg

LEVEL, IN_SRGB = 55, 128  # 55 / 255 of white's light is sRGB's level 128
# Each is a PNG's color type and depth. All have a left half of LEVEL, and a transparent right half.
KINDS = [(0, 8), (0, 16), (4, 8)]
OPENED_AS_RGBA = (4, 16)


def linear_profile():
    """Gray with a gamma of 1, laid out as in ICC.1, sections 7.2 and 7.3."""
    d50 = struct.pack(">3I", 0xF6D6, 0x10000, 0xD32D)
    header = struct.pack(">I4xI12s12x4s28x12s48x", 192, 2 << 24, b"mntrGRAYXYZ ", b"acsp", d50)
    table = struct.pack(">I4s2I4s2I", 2, b"wtpt", 156, 20, b"kTRC", 176, 14)
    return header + table + b"XYZ \0\0\0\0" + d50 + struct.pack(">4s4xIH2x", b"curv", 1, 256)


def half_transparent(color_type, depth):
    """Opened from a PNG with that profile. Pillow cannot write all of these."""
    most = 2**depth - 1
    halves = [[LEVEL * most // 255, most], [0, 0]]
    row = np.repeat(halves, 16, axis=0)[:, : 2 if color_type == 4 else 1]
    chunks = [
        b"IHDR" + struct.pack(">2I2B3x", 32, 16, depth, color_type),
        b"iCCP" + b"linear\0\0" + zlib.compress(linear_profile()),
        *([b"tRNS\0\0"] if color_type == 0 else []),
        b"IDAT" + zlib.compress((b"\0" + row.astype(f">u{depth // 8}").tobytes()) * 16),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return opened(b"\x89PNG\r\n\x1a\n" + b"".join(framed))


def halves_of(jpeg):
    return huffjpeg.decode(jpeg, dtype=np.uint8)[8, [4, 28]].astype(int)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("lossless", [False, True])
@pytest.mark.parametrize(
    ("options", "behind"), [({}, 255), ({"background": (188,) * 3}, 188), ({"background": None}, 0)]
)
def test_gray_stays_gray_and_keeps_its_profile(kind, lossless, options, behind):
    jpeg = huffjpeg.encode(half_transparent(*kind), 100, lossless=lossless, **options)
    stored = huffjpeg.probe(jpeg, srgb=False)
    assert (stored.color_space, stored.icc) == ("gray", linear_profile())
    assert np.abs(halves_of(jpeg) - [[IN_SRGB], [behind]]).max() <= 1


@pytest.mark.parametrize("kind", [*KINDS, OPENED_AS_RGBA])
def test_on_a_colored_background_the_profile_is_applied(kind):
    jpeg = huffjpeg.encode(half_transparent(*kind), 100, background=(200, 100, 0))
    assert not huffjpeg.probe(jpeg, srgb=False).icc
    assert np.abs(halves_of(jpeg) - [[IN_SRGB] * 3, [200, 100, 0]]).max() <= 2


@pytest.mark.parametrize("background", [(255, 255, 255), (77, 77, 77), (200, 100, 0)])
def test_gray_is_blended_exactly_as_rgba_is(background):
    image = Image.fromarray(np.dstack(np.meshgrid(*[np.arange(256, dtype=np.uint8)] * 2)))
    gray, color = (
        huffjpeg.decode(huffjpeg.encode(each, lossless=True, background=background))
        for each in (image, image.convert("RGBA"))
    )
    assert_array_equal(gray, color)


@pytest.mark.parametrize(("precision", "white"), [(12, 4095), (None, 65535)])
def test_the_background_is_scaled_to_the_precision_and_other_samples_are_not(precision, white):
    values = np.array([[0x0840, 0x0841]], np.uint16)
    Image.fromarray(values).save(png := io.BytesIO(), "PNG", transparency=0x0841)
    jpeg = huffjpeg.encode(Image.open(png), lossless=True, precision=precision)
    assert huffjpeg.decode(jpeg, mode="L").tolist() == [[0x0840, white]]


def test_an_opaque_picture_stays_gray_on_any_background():
    jpeg = huffjpeg.encode(Image.new("LA", (8, 8), (LEVEL, 255)), background=(200, 100, 0))
    assert opened(jpeg).mode == "L"


def test_a_lossless_file_keeps_its_samples_even_if_that_loses_the_profile():
    with pytest.warns(huffjpeg.JpegWarning, match="profile"):
        jpeg = huffjpeg.encode(half_transparent(4, 8), lossless=True, background=(200, 100, 0))
    assert halves_of(jpeg).tolist() == [[LEVEL] * 3, [200, 100, 0]]


@pytest.mark.parametrize("has_metadata_from", [False, True])
def test_the_gray_profile_of_a_picture_that_pillow_made_rgb_is_applied(has_metadata_from):
    original = huffjpeg.encode(half_transparent(4, 8), 100)
    image = opened(original).convert("RGB")
    jpeg = huffjpeg.encode(image, 100, metadata_from=original if has_metadata_from else None)
    assert opened(jpeg).mode == "RGB"
    assert np.abs(halves_of(jpeg) - [[IN_SRGB], [255]]).max() <= 1


def test_the_gray_profile_of_a_picture_that_pillow_made_cmyk_is_applied():
    image = half_transparent(4, 8).convert("L").convert("CMYK")
    assert np.abs(halves_of(huffjpeg.encode(image, 100))[0] - IN_SRGB).max() <= 1


def test_a_gray_profile_is_not_applied_to_colors():
    image = half_transparent(4, 8).convert("RGB")
    image.paste((200, 100, 0), (16, 0, 32, 16))
    with pytest.warns(huffjpeg.JpegWarning, match="profile"):
        jpeg = huffjpeg.encode(image, 100)
    assert np.abs(halves_of(jpeg)[1] - [200, 100, 0]).max() <= 2
