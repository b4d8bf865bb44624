import array
import io
import mmap
import pickle
import re

import numpy as np
import pytest
from conftest import ROOT, netpbm, opened, psnr, sample, saved, tagged
from numpy.testing import assert_array_equal
from PIL import Image, ImageOps

import huffjpeg
from huffjpeg import _native


def test_the_constants_are_the_headers():
    header = (ROOT / "codec/include/huffjpeg/huffjpeg_c.h").read_text()
    in_c = {name.lower(): int(n) for name, n in re.findall(r"HUFFJPEG_(\w+) = (-?\d+)", header)}
    ours = _native.STATUSES | _native.FORMATS | _native.OPTIONS | _native.FACTS | _native.METADATA
    ours |= {f"warning_{name}": number for name, number in _native.WARNINGS.items()}
    assert ours.items() <= in_c.items()
    assert {name for name in in_c if name.startswith("warning_")} <= ours.keys()


@pytest.mark.filterwarnings("ignore")
def test_pixels_are_pillows(any_jpeg):
    try:
        with Image.open(any_jpeg) as image:
            image.info.pop("xmp", None)  # the manual says that its orientation does not count
            expected = np.asarray(ImageOps.exif_transpose(image))
            mode = image.mode
    except (OSError, SyntaxError):
        pytest.skip("Pillow cannot open it")
    try:
        actual = huffjpeg.decode(any_jpeg, mode=mode, srgb=False)
    except huffjpeg.Error:  # damage that Pillow passes over, which each fills in its own way
        actual, expected = (
            huffjpeg.decode(any_jpeg, mode=mode, srgb=False, strict=False)[:64],
            expected[:64],
        )
    assert_array_equal(255 - actual if mode == "CMYK" else actual, expected)


def test_any_buffer_path_or_file_is_a_source(jpeg, tmp_path):
    path = tmp_path / "ünï code.jpg"
    path.write_bytes(jpeg)
    spread = np.frombuffer(jpeg, np.uint8).repeat(2)[::2]
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        buffers = [bytearray(jpeg), memoryview(b"x" + jpeg)[1:], array.array("B", jpeg), spread]
        for source in [path, str(path), file, io.BytesIO(jpeg), mapped, mapped, *buffers]:
            assert_array_equal(huffjpeg.decode(source), opened(jpeg))


def test_modes_order_the_channels(jpeg):
    rgba = np.asarray(opened(jpeg).convert("RGBA"))
    assert_array_equal(huffjpeg.decode(jpeg, mode="RGBA"), rgba)
    assert_array_equal(huffjpeg.decode(jpeg, mode="BGRA"), rgba[..., [2, 1, 0, 3]])
    assert_array_equal(huffjpeg.decode(jpeg, mode="BGR"), rgba[..., [2, 1, 0]])
    for ours, theirs in (("L", "L"), ("GRAY", "L"), ("raw", "YCbCr")):
        (image := opened(jpeg)).draft(theirs, None)
        assert_array_equal(huffjpeg.decode(jpeg, mode=ours), image)


def test_a_gray_file_is_rgb_unless_its_own_mode_is_asked_for():
    assert huffjpeg.decode(sample("baseline_gray")).shape == (44, 61, 3)
    assert huffjpeg.decode(sample("baseline_gray"), mode=None).shape == (44, 61)
    assert huffjpeg.decode(sample("baseline_420"), mode=None).shape == (44, 61, 3)


@pytest.mark.parametrize(
    "name, bits", [("12_bit_gray.pgm", 12), ("12_bit_rgb.ppm", 12), ("lossless_16_bit_rgb.ppm", 16)]
)
def test_deep_files_keep_their_bits_unless_told_otherwise(name, bits):
    path = sample(name[:-4])
    expected = netpbm(path.with_name(name))
    actual = huffjpeg.decode(path, mode=None)
    assert actual.dtype == np.uint16
    assert_array_equal(actual, expected)
    shallow = huffjpeg.decode(path, mode=None, dtype=np.uint8)
    assert_array_equal(shallow, np.rint(expected * (255 / (2**bits - 1))))


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("name", ["lanczos", "bicubic", "bilinear"])
def test_turns_crops_resizes_and_flips_as_pillow_does(pixels, orientation, name):
    jpeg = saved(pixels, exif=tagged(orientation))
    upright = ImageOps.exif_transpose(opened(jpeg))
    assert_array_equal(huffjpeg.decode(jpeg), upright)
    assert_array_equal(huffjpeg.decode(jpeg, orient=False), opened(jpeg))
    part = upright.crop((13, 7, 214, 190))
    assert_array_equal(huffjpeg.decode(jpeg, crop=np.array([13, 7, 201, 183])), part)
    expected = ImageOps.mirror(part.resize((224, 96), Image.Resampling[name.upper()]))
    actual = huffjpeg.decode(jpeg, crop=(13, 7, 201, 183), size=(224, 96), filter=name, flip=True)
    assert psnr(actual, expected) > 48
    info = huffjpeg.probe(jpeg)
    assert (info.width, info.height, info.orientation) == (*upright.size, 1)
    stored = huffjpeg.probe(jpeg, orient=False)
    assert (stored.width, stored.orientation) == (333, orientation)


def test_no_option_outlasts_its_call(jpeg):
    for options, shape in [
        ({"fit": (100, 0)}, (75, 100, 3)),
        ({"fill": (40, 60)}, (60, 40, 3)),
        ({"size": (0, 500), "flip": True}, (500, 666, 3)),
        ({"crop": (1, 2, 3, 4), "threads": 2}, (4, 3, 3)),
        ({"crop": (1, 2, 3, 4)}, (4, 3, 3)),
        ({"mode": "raw"}, (250, 333, 3)),
        ({"stored_color": "rgb"}, (250, 333, 3)),
    ]:
        assert huffjpeg.decode(jpeg, **options).shape == shape
        assert_array_equal(huffjpeg.decode(jpeg), opened(jpeg))


@pytest.mark.parametrize(
    "view",
    [
        lambda room: room[:250, :333, :3].copy(),
        lambda room: room.reshape(500, -1, 3)[5:255, 9:342],
        lambda room: room.reshape(500, -1, 3)[::-2, :333],
        lambda room: room[:250, 665::-2, 1:],
        lambda room: room.reshape(3, 500, -1)[:, :250, :333].transpose(1, 2, 0),
    ],
)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_out_may_have_any_strides_and_nothing_else_is_written(jpeg, view, dtype):
    room = np.full((500, 666, 4), 7, dtype)
    out = view(room)
    assert huffjpeg.decode(jpeg, out=out) is out
    assert_array_equal(out, opened(jpeg))
    out[...] = 7
    assert (room == 7).all()


def test_out_may_be_the_memory_of_the_source(jpeg):
    out = np.zeros((250, 333, 3), np.uint8)
    out.flat[: len(jpeg)] = list(jpeg)
    assert_array_equal(huffjpeg.decode(out.ravel()[: len(jpeg)], out=out), opened(jpeg))


def test_damage_is_an_error_or_on_request_a_warning(jpeg, tmp_path):
    (path := tmp_path / "cut\x1b.jpg").write_bytes(jpeg[: len(jpeg) // 2])
    with pytest.raises(huffjpeg.Error, match=r"cut\\x1b.jpg': .*cut off") as raised:
        huffjpeg.decode(path)
    assert raised.value.code == "truncated"
    with pytest.warns(huffjpeg.JpegWarning) as caught:
        recovered = huffjpeg.decode(path, strict=False)
    assert [(each.message.code, each.filename) for each in caught] == [("cut_off", __file__)]
    assert_array_equal(recovered[:48], np.asarray(opened(jpeg))[:48])


@pytest.mark.parametrize(
    "source, options, code",
    [
        (b"", {}, "not_jpeg"),
        (b"\x89PNG", {"strict": False}, "not_jpeg"),
        (sample("unsupported_arithmetic"), {}, "unsupported"),
        (sample("baseline_420"), {"crop": (60, 0, 2, 2)}, "bad_argument"),
        (sample("baseline_420"), {"limits": huffjpeg.Limits(max_pixels=61 * 44 - 1)}, "over_limit"),
        (sample("baseline_420"), {"limits": huffjpeg.Limits(max_memory=99)}, "over_limit"),
        (sample("progressive_420"), {"limits": huffjpeg.Limits(max_scans=2)}, "over_limit"),
    ],
)
def test_errors_have_the_librarys_code_and_pickle(source, options, code):
    with pytest.raises(huffjpeg.Error) as raised:
        huffjpeg.decode(source, **options)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), str(copy), copy.code) == (raised.type, str(raised.value), code)
    assert isinstance(copy, ValueError) == (code == "bad_argument")


@pytest.mark.parametrize(
    "options, kind, words",
    [
        ({"source": None}, TypeError, "must hold bytes"),
        ({"source": np.zeros(9)}, TypeError, "8 bytes"),
        ({"source": io.StringIO("x")}, TypeError, "must hold bytes"),
        ({"source": "no such file"}, FileNotFoundError, "no such file"),
        ({"mode": "HSV"}, ValueError, "'BGR'"),
        ({"mode": "CMYK"}, ValueError, "four components"),
        ({"size": 224}, TypeError, "width, height"),
        ({"size": (1, 2, 3)}, ValueError, "width, height"),
        ({"size": (1.0, 2)}, TypeError, "integer"),
        ({"size": (-1, 2)}, ValueError, "^size_width must be"),
        ({"size": (0, 0)}, ValueError, "a width or a height"),
        ({"size": (9, 9), "fit": (9, 9)}, ValueError, "only one"),
        ({"crop": (0, 0, 0, 0)}, ValueError, "a width and a height"),
        ({"crop": (2**32, 0, 1, 1)}, ValueError, "range"),
        ({"threads": 2**64 + 1}, ValueError, "range"),
        ({"flip": "vertical"}, TypeError, "True or False"),
        ({"dtype": float}, TypeError, "float64"),
        ({"out": bytearray(9)}, TypeError, "NumPy array"),
        ({"out": np.zeros((250, 333, 3), np.int8)}, TypeError, "int8"),
        ({"out": np.zeros((250, 333, 3), np.dtype("u2").newbyteorder())}, TypeError, "u2"),
        ({"out": np.zeros((333, 250, 3), np.uint8)}, ValueError, r"\(250, 333, 3\)"),
        ({"out": np.broadcast_to(np.uint8(0), (250, 333, 3))}, ValueError, "read-only"),
        ({"out": np.zeros((250, 333, 3), np.uint8), "dtype": "u2"}, TypeError, "dtype"),
    ],
)
def test_a_wrong_argument_is_named(jpeg, options, kind, words):
    with pytest.raises(kind, match=words):
        huffjpeg.decode(**{"source": jpeg} | options)


def test_probe_gives_what_pillow_reads_and_pickles():
    info = huffjpeg.probe(sample("metadata"), orient=False, srgb=False)
    with Image.open(sample("metadata")) as image:
        assert (info.width, info.height) == image.size
        assert info.icc == image.info["icc_profile"]
        assert b"Exif\0\0" + info.exif == image.info["exif"]
        assert info.xmp == image.info["xmp"]
    assert pickle.loads(pickle.dumps(info)) == info
    for name, facts in {
        "12_bit_gray": (1, 12, "gray", "extended", "huffman"),
        "lossless_16_bit_rgb": (3, 16, "rgb", "lossless", "huffman"),
        "arithmetic_progressive_restarts": (3, 8, "ycbcr", "progressive", "arithmetic"),
    }.items():
        got = huffjpeg.probe(sample(name))
        assert (got.components, got.precision, got.color_space, got.process, got.coding) == facts
