"""encode() of PIL images, and with metadata."""

import io

import numpy as np
import pytest
from conftest import opened, psnr, saved, tagged
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms, ImageOps

import huffjpeg

GPS, COPYRIGHT = 0x8825, 0x8298


@pytest.fixture
def profile():
    return ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


@pytest.fixture
def photo(pixels, profile):
    (exif := tagged(6)).get_ifd(GPS).update({1: "N", 2: (48.0, 51.0, 0.0)})
    return saved(pixels, exif=exif, icc_profile=profile, comment="Hello", dpi=(72, 72))


@pytest.mark.parametrize("mode", Image.MODES)
def test_an_image_in_any_mode_gives_the_picture_that_it_shows(pixels, mode):
    source = Image.fromarray(pixels)
    if mode.startswith("I;16"):
        order = {"I;16B": ">", "I;16N": "="}.get(mode, "<")
        source = source.convert("L")
        image = Image.frombytes(
            mode, source.size, (np.asarray(source, int) * 257).astype(f"{order}u2").tobytes()
        )
    else:
        image = source.convert({"La": "LA", "RGBa": "RGBA", "PA": "P"}.get(mode, mode)).convert(
            mode
        )
        source = source.convert("L") if mode == "La" else image
    shown = opened(huffjpeg.encode(image, quality=100, subsampling="4:4:4"))
    assert psnr(shown.convert("RGB"), source.convert("RGB")) > 38


def test_transparency_of_any_kind_is_blended():
    palette = Image.new("P", (16, 16))
    palette.info["transparency"] = 0
    for image in (palette, Image.new("LA", (16, 16)), Image.new("RGBA", (16, 16))):
        assert opened(huffjpeg.encode(image)).convert("L").getextrema() == (255, 255)


@pytest.fixture
def swapped_profile(profile):
    """sRGB with its red and blue primaries exchanged."""
    return profile.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")


def test_the_background_is_srgb_whatever_the_images_profile(swapped_profile):
    (image := Image.new("RGBA", (8, 8))).info["icc_profile"] = swapped_profile
    jpeg = huffjpeg.encode(image, 100, background=(200, 100, 50))
    assert opened(jpeg).info["icc_profile"] == swapped_profile
    assert_allclose(huffjpeg.decode(jpeg)[4, 4], (200, 100, 50), atol=2)


def test_an_rgb_picture_that_pillow_made_cmyk_keeps_its_profile(swapped_profile):
    (image := Image.new("RGB", (8, 8), (200, 100, 50))).info["icc_profile"] = swapped_profile
    jpeg = huffjpeg.encode(image.convert("CMYK"), 100)
    assert_allclose(huffjpeg.decode(jpeg)[4, 4], (50, 100, 200), atol=2)


def test_sixteen_bits_are_kept_if_asked_and_a_range_is_never_guessed():
    values = np.arange(0, 64000, 250, np.uint16).reshape(16, 16)
    for image in (Image.fromarray(values), Image.fromarray(values.astype(np.int32))):
        assert_array_equal(huffjpeg.decode(huffjpeg.encode(image, lossless=True), mode="L"), values)
    with pytest.raises(ValueError, match="scale it first"):
        huffjpeg.encode(Image.fromarray(values.astype(np.float32)))


def test_an_opened_photo_is_upright_with_its_profile_and_no_other_metadata(photo, profile):
    upright = ImageOps.exif_transpose(opened(photo))
    made = opened(huffjpeg.encode(opened(photo), 95))
    assert psnr(made, upright) > 35
    assert made.info["icc_profile"] == profile and "exif" not in made.info
    for exif in (opened(photo).info["exif"], huffjpeg.probe(photo).exif):
        made = opened(huffjpeg.encode(opened(photo), 95, exif=exif))
        assert psnr(ImageOps.exif_transpose(made), upright) > 35


@pytest.mark.parametrize("decode", [huffjpeg.decode, opened])
def test_metadata_from_updates_what_it_brings(photo, decode):
    made = opened(huffjpeg.encode(decode(photo), metadata_from=io.BytesIO(photo)))
    assert made.size == (250, 333) and made.getexif()[0x0112] == 1
    assert made.getexif()[COPYRIGHT] and made.getexif().get_ifd(GPS)
    assert (made.info["comment"], made.info["dpi"]) == (b"Hello", (72, 72))
    assert "exif" not in opened(huffjpeg.encode(huffjpeg.decode(photo))).info


def test_metadata_from_drops_the_location_of_a_smaller_copy_unless_it_is_kept(photo):
    small = huffjpeg.decode(photo)[:100, :90]
    with pytest.warns(huffjpeg.JpegWarning, match="location"):
        exif = opened(huffjpeg.encode(small, metadata_from=photo)).getexif()
    assert exif[COPYRIGHT] and not exif.get_ifd(GPS)
    assert (
        opened(huffjpeg.encode(small, metadata_from=photo, keep="location")).getexif().get_ifd(GPS)
    )
    made = opened(
        huffjpeg.encode(
            small, metadata_from=photo, strip=True, keep="copyright", comment="New", dpi=300
        )
    )
    assert list(made.getexif()) == [COPYRIGHT]
    assert (made.info["comment"], made.info["dpi"]) == (b"New", (300, 300))


def test_dpi_and_comment_are_written_and_probed(pixels):
    jpeg = huffjpeg.encode(pixels, dpi=(299.9994, 150), comment="Grüße")
    info = huffjpeg.probe(jpeg)
    assert opened(jpeg).info["dpi"] == info.dpi == (300, 150)
    assert (opened(jpeg).info["comment"],) == info.comments == ("Grüße".encode(),)
    plain = huffjpeg.probe(huffjpeg.encode(pixels))
    assert (plain.dpi, plain.comments) == (None, ())


def test_quantization_from_probe_or_from_pillow_gives_pillows_bytes(pixels):
    original = saved(pixels, quality=37)
    for tables in (huffjpeg.probe(original).quantization, opened(original).quantization):
        assert huffjpeg.encode(pixels, effort="fast", quantization=tables) == original
    assert huffjpeg.encode(pixels, effort="fast") == saved(pixels, quality=85)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"target_size": 0}, "target_size"),
        ({"dpi": 0}, "dpi"),
        ({"dpi": "300"}, "dpi"),
        ({"quantization": [[0] * 64]}, "1 to 255"),
        ({"quantization": [[257] * 64]}, "1 to 255"),
        ({"quantization": [[1] * 63]}, "64 whole"),
        ({"strip": True}, "metadata_from"),
        ({"metadata_from": b"", "exif": b""}, "leave out exif"),
        ({"mode": "CMYK"}, "'GRAY', not 'CMYK'"),
    ],
)
def test_a_bad_argument_is_named(pixels, options, message):
    with pytest.raises(ValueError, match=message):
        huffjpeg.encode(pixels, **options)


def test_a_file_in_place_of_pixels_is_told_where_to_go(jpeg):
    for file in ("photo.png", jpeg):
        with pytest.raises(TypeError, match="recompress"):
            huffjpeg.encode(file)


def test_probe_leaves_a_file_where_it_was(jpeg):
    (file := io.BytesIO(b"head" + jpeg)).seek(4)
    assert huffjpeg.probe(file).width == 333
    assert file.tell() == 4
    file.seek(0, io.SEEK_END)
    with pytest.raises(huffjpeg.Error):
        huffjpeg.probe(file)
