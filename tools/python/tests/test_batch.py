import pickle

import numpy as np
import pytest
from conftest import opened, sample, saved, tagged
from numpy.testing import assert_array_equal

import huffjpeg


@pytest.mark.parametrize("threads", [0, 1, 5])
def test_each_image_is_that_of_decode(jpeg, threads):
    rng = np.random.default_rng(1)
    sideways = saved(opened(jpeg), exif=tagged(6))
    sources = [jpeg, sample("baseline_gray"), sideways, sample("12_bit_rgb")] * 5
    crops, flips = rng.integers(1, 22, (20, 4)), rng.random(20) < 0.5
    options = {"size": (32, 24), "filter": "bicubic"}
    batch = huffjpeg.decode_batch(
        iter(sources), crops=crops, flips=flips, threads=threads, **options
    )
    expected = [
        huffjpeg.decode(source, crop=crop, flip=flip, dtype=np.uint8, **options)
        for source, crop, flip in zip(sources, crops, flips, strict=True)
    ]
    assert_array_equal(batch, np.stack(expected), strict=True)


def test_out_may_have_its_channels_first(jpeg):
    planes = np.zeros((2, 3, 24, 32), np.uint8)
    out = planes.transpose(0, 2, 3, 1)
    assert huffjpeg.decode_batch([jpeg, jpeg], size=(32, 24), out=out) is out
    assert_array_equal(planes[1], huffjpeg.decode(jpeg, size=(32, 24)).transpose(2, 0, 1))
    assert huffjpeg.decode_batch([], size=(32, 24), mode="L").shape == (0, 24, 32)


def test_bad_files_are_reported_by_index_and_cost_no_other(jpeg):
    sources = [jpeg, b"junk", jpeg[:5000], "no such file", jpeg, jpeg]
    options = {"size": (32, 24), "crops": [None] * 4 + [(0, 0, 999, 9), None]}
    good = huffjpeg.decode(jpeg, size=(32, 24))
    with pytest.raises(huffjpeg.BatchError, match="4 of 6 failed, first at index 1") as raised:
        huffjpeg.decode_batch(sources, out=np.ones((6, 24, 32, 3), np.uint8), **options)
    error = pickle.loads(pickle.dumps(raised.value))
    assert [error.errors[i].code for i in (1, 2, 4)] == ["not_jpeg", "truncated", "bad_argument"]
    assert isinstance(error.errors[3], FileNotFoundError)
    assert_array_equal(error.images, [good, *[0 * good] * 4, good])

    with pytest.warns(huffjpeg.JpegWarning) as caught:
        images = huffjpeg.decode_batch(sources, strict=False, **options)
    told = [pickle.loads(pickle.dumps(each.message)) for each in caught]
    assert [(each.index, each.code) for each in told] == [
        (1, "not_jpeg"),
        (2, "cut_off"),
        (3, "unreadable"),
        (4, "bad_argument"),
    ]
    assert [image.any() for image in images] == [True, False, True, False, False, True]


@pytest.mark.parametrize(
    "options, kind, words",
    [
        ({"sources": "photo.jpg"}, TypeError, "list"),
        ({"sources": [b"", 3]}, TypeError, "must hold bytes"),
        ({"crops": [None]}, ValueError, "2 sources, but 1 crops"),
        ({"flips": [True] * 3}, ValueError, "2 sources, but 3 flips"),
        ({"size": (0, 9)}, ValueError, "both sides"),
        ({"size": (9, 70000)}, ValueError, "^size_height"),
        ({"out": np.zeros((3, 9, 9, 3), np.uint8)}, ValueError, "shape"),
    ],
)
def test_a_wrong_argument_is_not_blamed_on_a_file(jpeg, options, kind, words):
    with pytest.raises(kind, match=words):
        huffjpeg.decode_batch(**{"sources": [jpeg, jpeg], "size": (9, 9)} | options)
