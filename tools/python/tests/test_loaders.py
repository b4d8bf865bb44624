"""What a data loader needs: normalized batches, other formats, tensors and resizing."""

import io
import pickle

import numpy as np
import pytest
from conftest import Tensor, as_png, opened, sample, saved
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import huffjpeg

MEAN, STD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)


def by_pillow(file):
    return np.asarray(Image.open(io.BytesIO(file)))


@pytest.mark.parametrize("mode", ["RGB", "L", "RGBA"])
@pytest.mark.parametrize("layout", ["HWC", "CHW"])
def test_a_normalized_batch_has_torchvisions_arithmetic(jpeg, mode, layout):
    options = {"size": (50, 30), "flips": [True, False], "mode": mode}
    levels = huffjpeg.decode_batch([jpeg] * 2, **options)
    mean, std = (MEAN, STD) if mode == "RGB" else (0.5, [0.25])
    expected = (levels.astype(np.float32) / 255 - np.float32(mean)) / np.float32(std)
    if layout == "CHW":
        levels, expected = (
            a.reshape(2, 30, 50, -1).transpose(0, 3, 1, 2) for a in (levels, expected)
        )
    actual = huffjpeg.decode_batch([jpeg] * 2, mean=mean, std=std, layout=layout, **options)
    assert actual.dtype == np.float32 and actual.flags.c_contiguous
    assert_array_equal(actual, expected)
    assert_array_equal(huffjpeg.decode_batch([jpeg] * 2, layout=layout, **options), levels)


def test_a_float_out_may_have_any_strides_and_a_failure_leaves_zeros(jpeg):
    memory = np.full((2, 3, 20, 40), 9, np.float32)
    out = memory[:, :, ::-1, ::2]
    with pytest.raises(huffjpeg.BatchError):
        huffjpeg.decode_batch([jpeg, b"no"], size=(20, 20), layout="CHW", out=out)
    assert_allclose(
        out[0].transpose(1, 2, 0) * 255, huffjpeg.decode(jpeg, size=(20, 20)), atol=1e-4
    )
    assert not out[1].any() and (memory[..., 1::2] == 9).all()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"size": (9, 9), "fill": (9, 9)},
        {"size": (9, 9), "mean": (1, 2)},
        {"size": (9, 9), "std": 0},
        {"size": (9, 9), "layout": "NCHW"},
        {"size": (9, 9), "mean": 0, "out": np.zeros((1, 9, 9, 3), np.uint8)},
        {"size": (9, 9), "layout": "CHW", "out": np.zeros((1, 9, 9, 3), np.uint8)},
        {"size": (9, 9), "fallback": "pillow"},
    ],
)
def test_a_batch_refuses_options_that_make_no_sense(jpeg, options):
    with pytest.raises((TypeError, ValueError)):
        huffjpeg.decode_batch([jpeg], **options)


def test_fill_and_stored_color_are_as_in_decode(jpeg):
    options = {"fill": (40, 40), "stored_color": "rgb"}
    assert_array_equal(
        huffjpeg.decode_batch([jpeg], **options)[0], huffjpeg.decode(jpeg, **options)
    )


@pytest.mark.parametrize("mode", ["RGB", "BGRA", "L"])
def test_a_fallbacks_picture_is_framed_like_the_jpegs(pixels, jpeg, mode):
    clear = np.dstack([pixels, np.zeros(pixels.shape[:2], np.uint8)])
    files = [jpeg, as_png(by_pillow(jpeg)), as_png(pixels[..., 0]), as_png(clear)]
    options = {"size": (90, 80), "crops": [(9, 5, 200, 150)] * 4, "flips": [True] * 4, "mode": mode}
    batch = huffjpeg.decode_batch(files, fallback=by_pillow, **options).astype(int)
    assert np.abs(batch[1] - batch[0]).mean() < 1
    gray = Image.fromarray(pixels[5:155, 9:209, 0]).resize((90, 80), Image.Resampling.LANCZOS)
    assert np.abs(np.atleast_3d(batch[2])[:, ::-1, 0] - gray).max() <= 1
    assert (batch[3] == 255).all()


def test_only_other_formats_reach_the_fallback_and_its_failure_is_the_files(jpeg):
    seen = []
    with pytest.raises(huffjpeg.BatchError) as caught:
        huffjpeg.decode_batch(
            [jpeg[:999], b"text", jpeg],
            size=(9, 9),
            fallback=lambda f: seen.append(f) or by_pillow(f),
        )
    assert seen == [b"text"]
    assert [error.code for error in caught.value.errors.values()] == ["truncated", "not_jpeg"]
    assert "UnidentifiedImageError" in str(caught.value.errors[1])


def test_tensors_serve_as_sources_and_as_out(jpeg):
    source = Tensor(np.frombuffer(jpeg, np.uint8))
    out = Tensor(np.zeros((250, 333, 3), np.uint8))
    assert huffjpeg.decode(source, out=out) is out
    assert_array_equal(out.numpy(), opened(jpeg))
    assert huffjpeg.encode(out) == huffjpeg.encode(out.numpy())
    batch = Tensor(np.zeros((1, 3, 8, 9), np.float32))
    assert huffjpeg.decode_batch([source], size=(9, 8), layout="CHW", out=batch) is batch
    assert batch.numpy().any()


def test_a_uint16_batch_says_when_its_files_have_different_ranges(jpeg):
    out = np.zeros((2, 9, 9, 3), np.uint16)
    huffjpeg.decode_batch([sample("12_bit_rgb")] * 2, size=(9, 9), out=out)
    with pytest.warns(huffjpeg.JpegWarning, match="8 and 12 bits"):
        huffjpeg.decode_batch([jpeg, sample("12_bit_rgb")], size=(9, 9), out=out)


def test_the_code_survives_a_loader_that_rebuilds_an_error_from_its_message(jpeg):
    for call, code in [
        (lambda: huffjpeg.decode(jpeg[:999]), "truncated"),
        (lambda: huffjpeg.decode(jpeg, crop=(999, 0, 9, 9)), "bad_argument"),
        (lambda: huffjpeg.decode_batch([b"text"], size=(9, 9)), "not_jpeg"),
    ]:
        with pytest.raises(huffjpeg.Error) as caught:
            call()
        assert pickle.loads(pickle.dumps(caught.type))("in a worker").code == code


@pytest.mark.parametrize("name", ["lanczos", "bicubic", "bilinear"])
def test_resize_is_within_one_level_of_pillow(pixels, name):
    for image in (pixels, pixels[..., 0], pixels[::-1, ::2]):
        part = Image.fromarray(np.ascontiguousarray(image)).crop((3, 4, 153, 104))
        expected = np.asarray(part.resize((71, 130), Image.Resampling[name.upper()]))
        actual = huffjpeg.resize(
            image, crop=(3, 4, 150, 100), size=(71, 130), filter=name, flip=True
        )
        assert actual.dtype == np.uint8 and actual.flags.writeable
        assert np.abs(actual[:, ::-1] - expected.astype(int)).max() <= 1


def test_resize_keeps_the_depth_and_the_channels(pixels):
    deep = huffjpeg.resize(np.full((40, 60, 1), 40000, np.uint16), fit=(30, 30))
    assert deep.shape == (20, 30, 1) and (deep == 40000).all()
    assert huffjpeg.resize(pixels, fill=(20, 30)).shape == (30, 20, 3)
    with pytest.raises(TypeError, match="uint8"):
        huffjpeg.resize(pixels.astype(float), size=(9, 9))


@pytest.mark.parametrize(
    "size", [(500, 375), (375, 501), (257, 256), (40, 31), (2900, 700), (300, 2000)]
)
def test_the_evaluation_recipe_is_within_one_level_of_pillows(pixels, size, recipes):
    jpeg = saved(Image.fromarray(pixels).resize(size))
    short = min(size)
    width, height = (256 if side == short else int(256 * side / short) for side in size)
    left, top = round((width - 224) / 2), round((height - 224) / 2)
    resized = opened(jpeg).resize((width, height), Image.Resampling.BILINEAR)
    expected = np.asarray(resized.crop((left, top, left + 224, top + 224)))
    levels = (recipes["evaluation_sample"](jpeg).transpose(1, 2, 0) * STD + MEAN) * 255
    assert np.abs(levels - expected).max() < 1.001


def test_the_evaluation_recipe_takes_a_png_that_is_named_jpeg(jpeg, recipes, tmp_path):
    (path := tmp_path / "a.JPEG").write_bytes(as_png(np.asarray(opened(jpeg))))
    assert_array_equal(recipes["evaluation_sample"](path), recipes["evaluation_sample"](jpeg))
