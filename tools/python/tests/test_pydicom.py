from pathlib import Path

import numpy as np
import pydicom
import pytest
from conftest import netpbm, sample
from numpy.testing import assert_array_equal
from pydicom import uid
from pydicom.encaps import encapsulate
from pydicom.pixels import pixel_array

import huffjpeg.pydicom

huffjpeg.pydicom.register()
huffjpeg.pydicom.register()  # which must do no harm


def data_set(name, syntax, bits, shape):
    made = pydicom.Dataset()
    made.file_meta = pydicom.dataset.FileMetaDataset()
    made.file_meta.TransferSyntaxUID = syntax
    made.Rows, made.Columns, made.SamplesPerPixel = (*shape, 1)[:3]
    made.PhotometricInterpretation = "RGB" if len(shape) == 3 else "MONOCHROME2"
    made.BitsAllocated, made.BitsStored = 16, bits
    made.PixelRepresentation = made.PlanarConfiguration = 0
    made.NumberOfFrames = 2
    made.PixelData = encapsulate([sample(name).read_bytes()] * 2)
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
        data_set(name[:-4], syntax, bits, expected.shape), decoding_plugin="huffjpeg"
    )
    assert actual.dtype == np.uint16
    assert_array_equal(actual, [expected, expected])


def test_a_frame_of_another_shape_is_refused():
    with pytest.raises(RuntimeError, match="44 rows and 61 columns"):
        pixel_array(
            data_set("12_bit_gray", uid.JPEGExtended12Bit, 12, (61, 44)), decoding_plugin="huffjpeg"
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
