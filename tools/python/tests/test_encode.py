import numpy as np
import pytest
from conftest import opened, psnr, sample, saved, tagged
from numpy.testing import assert_array_equal
from PIL import Image, ImageOps

import huffjpeg


@pytest.mark.parametrize("subsampling", ["4:4:4", "4:2:2", "4:2:0"])
def test_effort_fast_writes_pillows_bytes(pixels, subsampling):
    ours = huffjpeg.encode(pixels, 70, effort="fast", subsampling=subsampling)
    assert ours == saved(pixels, quality=70, subsampling=subsampling)


@pytest.mark.parametrize(
    "view",
    [
        lambda a: a[::-1],
        lambda a: a[9:99:2, 7:200],
        lambda a: a[:, ::-3],
        lambda a: a[..., ::-1],
        lambda a: a[..., 1],
        lambda a: a[..., :1],
        lambda a: a[5:6],
        lambda a: a[:, 5:6],
        lambda a: a.transpose(1, 0, 2),
        lambda a: np.broadcast_to(a[0], a.shape),
        np.asfortranarray,
    ],
)
def test_an_image_may_have_any_strides(pixels, view):
    image = view(pixels)
    packed = image.copy()[..., 0] if image.shape[2:] == (1,) else image.copy()
    assert huffjpeg.encode(image, effort="fast") == saved(packed, quality=85)


def test_bgr_and_alpha(pixels):
    plain = huffjpeg.encode(pixels)
    assert huffjpeg.encode(pixels[..., ::-1], mode="BGR") == plain
    clear = np.dstack([pixels, np.zeros_like(pixels[..., 0])])
    assert huffjpeg.encode(clear, background=None) == plain
    assert (np.asarray(opened(huffjpeg.encode(clear))) == 255).all()
    red = opened(huffjpeg.encode(clear, mode="BGRA", background=(200, 0, 0)))
    assert red.getpixel((9, 9)) == pytest.approx((200, 0, 0), abs=2)


def test_options_take_effect_and_do_not_outlast_their_call(pixels):
    plain = huffjpeg.encode(pixels)
    assert psnr(opened(plain), pixels) > 28
    assert len(plain) < len(huffjpeg.encode(pixels, effort="fast", subsampling="4:4:4"))
    assert opened(huffjpeg.encode(pixels, effort="best", progressive=True)).info["progressive"]
    assert 8000 < len(huffjpeg.encode(pixels, target_size=9000)) <= 9000
    info = huffjpeg.probe(sample("metadata"), srgb=False)
    written = opened(huffjpeg.encode(pixels, icc=info.icc, exif=info.exif, xmp=info.xmp)).info
    assert (written["icc_profile"], written["exif"][6:]) == (info.icc, info.exif)
    assert written["xmp"] == info.xmp
    assert huffjpeg.encode(pixels) == huffjpeg.encode(pixels, threads=3) == plain


def test_pillows_exif_can_be_given_as_it_is(pixels):
    assert opened(huffjpeg.encode(pixels, exif=tagged(6).tobytes())).getexif()[0x0112] == 6


def test_what_is_left_out_is_told(pixels):
    profile = bytes(16) + b"CMYK" + bytes(16) + b"acsp" + bytes(100)
    with pytest.warns(huffjpeg.JpegWarning, match="profile") as caught:
        jpeg = huffjpeg.encode(pixels, icc=profile)
    assert (caught[0].message.code, caught[0].filename) == ("dropped", __file__)
    assert "icc_profile" not in opened(jpeg).info


@pytest.mark.parametrize(
    "options, kind, words",
    [
        ({"array": [[0]]}, TypeError, "NumPy array"),
        ({"array": np.zeros((9, 9), np.float32)}, TypeError, "float32"),
        ({"array": np.zeros(9, np.uint8)}, ValueError, "shape"),
        ({"array": np.zeros((3, 9, 9), np.uint8)}, ValueError, "shape"),
        ({"array": np.zeros((0, 9, 3), np.uint8)}, ValueError, "shape"),
        ({"array": np.zeros((1, 65536), np.uint8)}, ValueError, "65535"),
        ({"array": np.broadcast_to(np.uint8(0), (2**30, 2**30))}, ValueError, "65535"),
        ({"mode": "RGBA"}, ValueError, "is not RGBA"),
        ({"quality": 0}, ValueError, "^quality must be from 1 to 100"),
        ({"quality": 85.0}, TypeError, "integer"),
        ({"effort": "slow"}, ValueError, "'balanced'"),
        ({"target_size": 9}, ValueError, "bytes"),
        ({"xmp": "text"}, TypeError, "bytes"),
    ],
)
def test_a_wrong_argument_is_named(pixels, options, kind, words):
    with pytest.raises(kind, match=words):
        huffjpeg.encode(**{"array": pixels} | options)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_recompress_makes_an_upright_thumbnail_with_true_metadata(pixels, orientation):
    jpeg = saved(pixels, exif=tagged(orientation))
    expected = ImageOps.exif_transpose(opened(jpeg))
    expected.thumbnail((100, 100), Image.Resampling.LANCZOS, reducing_gap=None)
    small = opened(huffjpeg.recompress(jpeg, fit=(100, 100), quality=98))
    assert psnr(small, expected) > 35
    assert small.getexif().get(0x0112, 1) == 1
    assert small.getexif()[0x8298] == "Some Rights Reserved"
    bare = opened(huffjpeg.recompress(jpeg, fill=(30, 50), gray=True, strip=True))
    assert (bare.size, bare.mode, dict(bare.getexif())) == ((30, 50), "L", {})


def test_optimize_keeps_the_pixels_in_fewer_bytes(jpeg):
    smaller = huffjpeg.optimize(jpeg, progressive=True)
    assert len(smaller) < len(jpeg)
    assert opened(smaller).info["progressive"]
    assert_array_equal(opened(smaller), opened(jpeg))


def test_transform_moves_blocks(pixels):
    jpeg = saved(pixels[:240, :320, 1], exif=tagged(6))
    seen = np.rot90(np.asarray(opened(jpeg)), -1)
    for options, expected in [
        ({"orient": True}, seen),
        ({"rotate": -90}, np.rot90(seen)),
        ({"flip_horizontal": True}, seen[:, ::-1]),
        ({"flip_vertical": True, "crop": (8, 16, 32, 24)}, seen[::-1][16:40, 8:40]),
    ]:
        assert psnr(opened(huffjpeg.transform(jpeg, **options)), expected) > 55
    with pytest.raises(ValueError, match="trim"):
        huffjpeg.transform(saved(pixels), rotate=180)


@pytest.mark.parametrize("remake", [huffjpeg.recompress, huffjpeg.optimize, huffjpeg.transform])
def test_a_damaged_file_is_refused(jpeg, remake):
    with pytest.raises(huffjpeg.Error) as raised:
        remake(jpeg[:5000])
    assert raised.value.code == "truncated"
