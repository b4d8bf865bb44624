"""The table of cases that every front end must answer alike, and the defaults that only Python has."""

import subprocess
import warnings

import numpy as np
import pytest
from conftest import ROOT, opened, psnr, saved, tagged
from PIL import ImageOps

import huffjpeg

_TABLE = subprocess.run([ROOT / "build/write_cases"], capture_output=True, text=True, check=True)
CASES = {line.split("\t")[0]: line.split("\t")[1:] for line in _TABLE.stdout.splitlines()}

pytestmark = pytest.mark.filterwarnings("ignore::huffjpeg.JpegWarning")


def argument(key, value):
    if key == "crop":
        return key, tuple(map(int, value.split(",")))
    if key == "fit":
        return key, (int(value), int(value))
    if key == "keep":
        return key, tuple(value.split(","))
    if key == "flip":
        return "flip_horizontal", True
    if key == "rotate":
        return key, int(value)
    return key, {"0": False, "1": True}.get(value, value)


def answer(call, data, options):
    if call == "decode":
        return huffjpeg.decode(data, **options).tobytes()
    if call == "round_trip":
        return huffjpeg.encode(huffjpeg.decode(data))
    if call == "encode":
        return huffjpeg.encode(np.frombuffer(data[-4 * 64 * 48 :], np.uint8).reshape(48, 64, 4))
    return getattr(huffjpeg, call)(data, **options)


def input_of(name):
    return bytes.fromhex(CASES[name][3])


@pytest.mark.parametrize("name", CASES)
def test_the_answer_is_that_of_cpp(name):
    call, words, error, _, output = CASES[name]
    options = dict(argument(*word.split("=")) for word in words.split())
    if error:
        with pytest.raises(huffjpeg.Error, match=error):
            answer(call, input_of(name), options)
    else:
        assert answer(call, input_of(name), options) == bytes.fromhex(output)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_probed_metadata_is_right_for_decoded_pixels(pixels, orientation):
    jpeg = saved(pixels, exif=tagged(orientation), quality=95)
    for options in ({}, {"orient": False}):
        info = huffjpeg.probe(jpeg, **options)
        copy = huffjpeg.encode(huffjpeg.decode(jpeg, **options), 95, exif=info.exif)
        assert (
            psnr(ImageOps.exif_transpose(opened(copy)), ImageOps.exif_transpose(opened(jpeg))) > 30
        )


def test_a_probed_profile_is_not_applied_twice():
    jpeg = input_of("a decode is upright sRGB")
    assert huffjpeg.probe(jpeg).icc == b""
    stored = huffjpeg.decode(jpeg, srgb=False)
    copy = huffjpeg.encode(stored, 98, icc=huffjpeg.probe(jpeg, srgb=False).icc)
    assert (
        psnr(huffjpeg.decode(copy), huffjpeg.decode(jpeg))
        > 35
        > psnr(stored, huffjpeg.decode(jpeg))
    )


def test_probe_follows_the_depth_that_decode_is_asked_for():
    profile = huffjpeg.probe(input_of("a decode is upright sRGB"), srgb=False).icc
    jpeg = huffjpeg.encode(np.full((8, 8, 3), 999, np.uint16), precision=12, icc=profile)
    assert huffjpeg.probe(jpeg).icc == profile
    assert huffjpeg.probe(jpeg, dtype="uint8").icc == b""


def test_the_thumbnail_does_not_outlive_a_crop_of_the_array():
    jpeg = input_of("a thumbnail is for sharing")
    image, exif = huffjpeg.decode(jpeg), huffjpeg.probe(jpeg).exif
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        assert huffjpeg.encode(image[:20], exif=exif).count(b"\xff\xd8\xff") == 1
    assert "thumbnail" in str(heard[0].message)
    assert huffjpeg.encode(image, exif=exif, pixels_untouched=True).count(b"\xff\xd8\xff") == 2


def test_a_misspelled_choice_is_an_error(jpeg):
    for options in ({"strip": "gps"}, {"keep": ("copyrigth",)}):
        with pytest.raises(ValueError, match=next(iter(options))):
            huffjpeg.optimize(jpeg, **options)
