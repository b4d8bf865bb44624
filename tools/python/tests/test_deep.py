"""Lossless and 12-bit encoding, against the libjpeg-turbo 3 that is in imagecodecs."""

import imagecodecs
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import huffjpeg


def deepened(pixels, precision):
    noise = np.random.default_rng(precision).integers(0, 256, pixels.shape, np.uint16)
    samples = (pixels.astype(np.uint16) << 8 | noise) >> (16 - precision)
    return samples.astype(np.uint8) if precision <= 8 else samples


@pytest.mark.parametrize("precision", range(2, 17))
@pytest.mark.parametrize("gray", [False, True])
def test_libjpeg_turbo_reads_lossless_files_exactly_and_writes_none_smaller(
    pixels, precision, gray
):
    samples = deepened(pixels[..., 1] if gray else pixels, precision)
    theirs = []
    for predictor in range(1, 8):
        ours = huffjpeg.encode(samples, lossless=True, precision=precision, predictor=predictor)
        assert_array_equal(imagecodecs.jpeg8_decode(ours), samples)
        theirs.append(
            imagecodecs.jpeg8_encode(
                samples, lossless=True, bitspersample=precision, predictor=predictor
            )
        )
        assert_array_equal(huffjpeg.decode(theirs[-1], mode=None, dtype=np.uint16), samples)
    best = huffjpeg.encode(samples, lossless=True, precision=precision)
    assert len(best) <= 1.01 * min(map(len, theirs))


@pytest.mark.parametrize("subsampling", ["4:4:4", "4:2:2", "4:2:0", None])
@pytest.mark.parametrize("quality", [10, 75, 100])
@pytest.mark.parametrize("content", ["photo", "odd", "noise", "extremes"])
def test_12_bit_files_have_libjpeg_turbos_pixels(pixels, subsampling, quality, content):
    random = np.random.default_rng(1)
    samples = {
        "photo": deepened(pixels, 12),
        "odd": deepened(pixels[:37, :83], 12),
        "noise": random.integers(0, 4096, (50, 70, 3), np.uint16),
        "extremes": (4095 * random.integers(0, 2, (16, 24, 3), np.uint16))
        .repeat(4, 0)
        .repeat(4, 1),
    }[content]
    samples = np.ascontiguousarray(samples if subsampling else samples[..., 0])
    theirs = imagecodecs.jpeg8_encode(
        samples, quality, bitspersample=12, subsampling=subsampling and subsampling.replace(":", "")
    )
    expected = imagecodecs.jpeg8_decode(theirs)
    assert_array_equal(huffjpeg.decode(theirs, mode=None, dtype=np.uint16), expected)
    for progressive in (False, True):
        ours = huffjpeg.encode(
            samples, quality, precision=12, subsampling=subsampling, progressive=progressive
        )
        assert_array_equal(imagecodecs.jpeg8_decode(ours), expected)


def test_the_precision_follows_the_dtype_and_is_never_passed(pixels):
    deep = deepened(pixels, 16)
    assert huffjpeg.probe(huffjpeg.encode(deep[::-1, ::2], lossless=True)).precision == 16
    assert huffjpeg.probe(huffjpeg.encode(pixels, lossless=True)).precision == 8
    assert huffjpeg.encode(pixels)[:4] == b"\xff\xd8\xff\xe0"  # a warm context keeps no option
    with pytest.raises(ValueError, match="above 4095"):
        huffjpeg.encode(deep, precision=12)
    with pytest.raises(ValueError, match="^precision must be"):
        huffjpeg.encode(deep, lossless=True, precision=17)
    with pytest.raises(TypeError, match="lossless=True or precision=12"):
        huffjpeg.encode(deep)
