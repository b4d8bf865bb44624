"""Tiles, coefficients, planes, raw samples and Motion JPEG."""

import io
import itertools

import imagecodecs
import numpy as np
import pytest
import tifffile
from conftest import netpbm, opened, sample, saved
from numpy.testing import assert_array_equal
from PIL import Image

import huffjpeg


def test_a_tiffs_strips_decode_with_its_tables(pixels):
    Image.fromarray(pixels).save(file := io.BytesIO(), "TIFF", compression="jpeg", strip_size=32000)
    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        page = tiff.pages[0]
        strips = [
            file.getvalue()[at : at + size]
            for at, size in zip(page.dataoffsets, page.databytecounts, strict=True)
        ]
        decoded = [
            huffjpeg.decode(strip, tables=page.jpegtables, stored_color="rgb") for strip in strips
        ]
        assert len(decoded) > 2
        assert_array_equal(np.vstack(decoded), page.asarray())
        assert huffjpeg.probe(strips[0], tables=page.jpegtables).quality == 75
        assert len(huffjpeg.coefficients(strips[0], tables=page.jpegtables)) == 3
    with pytest.raises(huffjpeg.Error, match="table 0 is missing"):
        huffjpeg.decode(strips[0], stored_color="rgb")


@pytest.mark.parametrize("quality", [1, 37, 75, 100])
@pytest.mark.parametrize("subsampling", ["4:4:4", "4:2:2", "4:2:0"])
def test_probe_gives_the_settings_that_pillow_saved_with(pixels, quality, subsampling):
    jpeg = saved(pixels, quality=quality, subsampling=subsampling)
    info, tables = huffjpeg.probe(jpeg), opened(jpeg).quantization
    assert (info.quality, info.subsampling) == (quality, subsampling)
    assert info.quantization == tuple(tuple(tables[slot]) for slot in (0, 1, 1))


def test_probe_knows_our_own_quality_and_what_has_none(pixels):
    assert huffjpeg.probe(huffjpeg.encode(pixels, 63)).quality == 63
    lossless = huffjpeg.probe(sample("lossless_5_bit_gray"))
    assert (lossless.quality, lossless.subsampling, lossless.quantization) == (None, None, ())


@pytest.mark.parametrize("progressive", [False, True])
def test_coefficients_transform_to_libjpeg_turbos_luma(pixels, progressive):
    jpeg = saved(pixels, quality=80, progressive=progressive)
    luma, blue, red = huffjpeg.coefficients(jpeg)
    assert (luma.dtype, luma.shape, blue.shape, red.shape) == (
        np.int16,
        (32, 42, 8, 8),
        *[(16, 21, 8, 8)] * 2,
    )
    frequency, position = np.mgrid[:8, :8]
    basis = np.cos((2 * position + 1) * frequency * np.pi / 16) * np.where(frequency, 0.5, 8**-0.5)
    blocks = basis.T @ (luma * np.reshape(huffjpeg.probe(jpeg).quantization[0], (8, 8))) @ basis
    samples = (blocks.transpose(0, 2, 1, 3).reshape(256, 336)[:250, :333] + 128).clip(0, 255)
    assert np.abs(samples - imagecodecs.jpeg8_decode(jpeg, outcolorspace="GRAYSCALE")).max() < 1


def test_coefficients_of_a_damaged_or_lossless_file(jpeg):
    with pytest.raises(huffjpeg.Error, match="cut off"):
        huffjpeg.coefficients(jpeg[:9000])
    with pytest.warns(huffjpeg.JpegWarning, match="cut off"):
        luma = huffjpeg.coefficients(jpeg[:9000], strict=False)[0]
    assert_array_equal(luma[0], huffjpeg.coefficients(jpeg)[0][0])
    assert not luma[-1].any()
    with pytest.raises(huffjpeg.Error, match="no coefficients"):
        huffjpeg.coefficients(sample("lossless_5_bit_gray"))


def test_planes_are_the_files_own_and_encode_again(pixels, jpeg):
    full = saved(pixels, subsampling="4:4:4")
    assert_array_equal(
        np.dstack(huffjpeg.decode_planes(full)),
        imagecodecs.jpeg8_decode(full, outcolorspace="YCBCR"),
    )
    y, cb, cr = huffjpeg.decode_planes(jpeg)
    assert (y.shape, cb.shape, cr.shape) == ((250, 333), (125, 167), (125, 167))
    again = huffjpeg.encode_planes(y, cb, cr, quality=90, effort="fast")
    assert huffjpeg.probe(again).subsampling == "4:2:0"
    assert np.abs(np.asarray(opened(again), int) - opened(jpeg)).mean() < 0.5
    assert huffjpeg.encode_planes(y[:, ::-1], effort="fast") == saved(y[:, ::-1], quality=85)
    for planes in [(y, cb), (y, cb[:9], cr), (y.astype("u2"),)]:
        with pytest.raises((TypeError, ValueError)):
            huffjpeg.encode_planes(*planes)


def test_raw_samples_and_planes_are_never_scaled():
    path = sample("lossless_5_bit_gray")
    expected = netpbm(path.with_suffix(".pgm"))
    for actual in (huffjpeg.decode(path, mode="raw"), *huffjpeg.decode_planes(path)):
        assert actual.dtype == np.uint8
        assert_array_equal(actual, expected)
    with pytest.raises(ValueError, match="never scaled"):
        huffjpeg.decode(sample("12_bit_gray"), mode="raw", dtype=np.uint8)


@pytest.fixture
def shots(pixels):
    return [saved(pixels[n:], progressive=n == 1) for n in range(3)]


def test_frames_skips_what_stands_between_them(shots, tmp_path):
    stream = b"".join(
        b"--frame\r\nContent-Type: image/jpeg\r\n\r\n" + each + b"\r\n" for each in shots
    )
    (path := tmp_path / "camera.mjpg").write_bytes(stream)
    for source in (stream, path, io.BytesIO(stream)):
        for frame, shot in zip(huffjpeg.frames(source), shots, strict=True):
            assert_array_equal(frame, opened(shot))
    assert [f.shape for f in huffjpeg.frames(stream, mode="L", size=(9, 8))] == [(8, 9)] * 3


def test_a_frame_comes_as_soon_as_it_has_arrived(shots):
    class Camera:
        reads = 0

        def read(self, _):
            self.reads += 1
            return shots[0]

    for count, _ in enumerate(itertools.islice(huffjpeg.frames(camera := Camera()), 3), 1):
        assert camera.reads == count


def test_a_damaged_frame_is_an_error_or_else_a_warning(shots):
    stream = shots[0] + shots[1][:2000] + shots[2] + shots[0][:50]
    with pytest.raises(huffjpeg.Error, match="frame 1"):
        list(huffjpeg.frames(stream))
    with pytest.warns(huffjpeg.JpegWarning):
        frames = list(huffjpeg.frames(stream, strict=False))
    assert len(frames) == 3
    assert_array_equal(frames[2], opened(shots[2]))
    with pytest.raises(huffjpeg.Error):
        list(huffjpeg.frames(b"text", strict=False))
