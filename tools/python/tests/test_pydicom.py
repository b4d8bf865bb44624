from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pydicom
import pytest
from conftest import netpbm, sample, saved
from numpy.testing import assert_array_equal
from pydicom import uid
from pydicom.encaps import encapsulate
from pydicom.pixels import pixel_array

import huffjpeg.pydicom

huffjpeg.pydicom.register()
huffjpeg.pydicom.register()  # which must do no harm


def data_set(jpeg, syntax, bits, shape, allocated=16):
    made = pydicom.Dataset()
    made.file_meta = pydicom.dataset.FileMetaDataset()
    made.file_meta.TransferSyntaxUID = syntax
    made.Rows, made.Columns, made.SamplesPerPixel = (*shape, 1)[:3]
    made.PhotometricInterpretation = "RGB" if len(shape) == 3 else "MONOCHROME2"
    made.BitsAllocated, made.BitsStored = allocated, bits
    made.PixelRepresentation = made.PlanarConfiguration = 0
    made.NumberOfFrames = 2
    made.PixelData = encapsulate([jpeg] * 2)
    return made


@pytest.mark.parametrize(
    "name, syntax, bits",
    [
        ("12_bit_gray.pgm", uid.JPEGExtended12Bit, 12),
        ("lossless_16_bit_rgb.ppm", uid.JPEGLossless, 16),
        ("lossless_5_bit_gray.pgm", uid.JPEGLosslessSV1, 5),
    ],
)
def test_deep_frames_have_their_own_values(name, syntax, bits):
    expected = netpbm(sample("").with_name(name))
    actual = pixel_array(
        data_set(sample(name[:-4]).read_bytes(), syntax, bits, expected.shape),
        decoding_plugin="huffjpeg",
    )
    assert actual.dtype == np.uint16
    assert_array_equal(actual, [expected, expected])


def test_a_frame_of_another_shape_is_refused():
    with pytest.raises(RuntimeError, match="44 rows and 61 columns"):
        pixel_array(
            data_set(sample("12_bit_gray").read_bytes(), uid.JPEGExtended12Bit, 12, (61, 44)),
            decoding_plugin="huffjpeg",
        )


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_pydicoms_own_baseline_files_are_as_with_pillow():
    compared = 0
    for path in (Path(pydicom.__file__).parent / "data/test_files").glob("*.dcm"):
        meta = pydicom.dcmread(path, force=True, stop_before_pixels=True).file_meta
        if meta.get("TransferSyntaxUID") == uid.JPEGBaseline8Bit:
            data = pydicom.dcmread(path)
            ours = pixel_array(data, decoding_plugin="huffjpeg")
            assert_array_equal(ours, pixel_array(data, decoding_plugin="pillow"), path.name)
            compared += 1
    assert compared > 10


@pytest.mark.parametrize(
    "values, bits, signed", [([0, 1, 2, 10, 32, 63], 6, 0), ([-64, -20, -1, 0, 3, 63], 7, 1)]
)
def test_samples_of_under_8_bits_are_not_stretched(values, bits, signed):
    jpeg = huffjpeg.encode(
        np.array([values]).astype(np.uint8) % (1 << bits), lossless=True, precision=bits
    )
    made = data_set(jpeg, uid.JPEGLossless, bits, (1, 6), allocated=8)
    made.PixelRepresentation = signed
    assert_array_equal(pixel_array(made, decoding_plugin="huffjpeg").ravel(), values * 2)


def test_values_that_do_not_fit_what_is_allocated_never_wrap_around():
    def decoded(values):
        jpeg = huffjpeg.encode(np.array([values], np.uint16), lossless=True, precision=12)
        return pixel_array(
            data_set(jpeg, uid.JPEGLossless, 8, (1, 2), 8), decoding_plugin="huffjpeg"
        )

    assert_array_equal(decoded([7, 255]).ravel(), [7, 255] * 2)
    with pytest.raises(RuntimeError, match="values up to 4095"):
        decoded([7, 4095])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_adobes_segment_outranks_the_data_sets_color_space():
    jpeg = saved(np.full((16, 16, 3), (200, 30, 30), np.uint8), quality=100)
    with_adobe = jpeg[:2] + b"\xff\xee\x00\x0eAdobe\x00\x64\0\0\0\0\x01" + jpeg[20:]
    made = data_set(with_adobe, uid.JPEGBaseline8Bit, 8, (16, 16, 3), allocated=8)
    assert (
        np.abs(pixel_array(made, decoding_plugin="huffjpeg") - np.array([200, 30, 30])).max() <= 1
    )


def test_it_sets_options_for_each_frame_where_pydicom_has_those():
    options = {}
    runner = SimpleNamespace(rows=44, columns=61, bits_allocated=16, samples_per_pixel=1, index=3)
    runner.set_frame_option = lambda index, name, value: options.update({(index, name): value})
    assert (
        len(huffjpeg.pydicom._decode_frame(sample("baseline_gray").read_bytes(), runner))
        == 2 * 44 * 61
    )
    assert options == {(3, "bits_allocated"): 16, (3, "planar_configuration"): 0}
    assert all(map(huffjpeg.pydicom.is_available, huffjpeg.pydicom.DECODER_DEPENDENCIES))
