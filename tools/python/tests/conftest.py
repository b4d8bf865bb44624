import io
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).parents[3]
TESTDATA = ROOT / "testdata"


def pytest_addoption(parser):
    parser.addoption(
        "--corpus", action="append", default=[], help="a folder of more JPEGs to compare on"
    )
    parser.addoption("--torch-python", help="an interpreter that has huffjpeg and torchvision")


def pytest_generate_tests(metafunc):
    if "any_jpeg" in metafunc.fixturenames:
        folders = [TESTDATA, *map(Path, metafunc.config.getoption("corpus"))]
        paths = sorted(path for folder in folders for path in folder.rglob("*.jp*g"))
        metafunc.parametrize("any_jpeg", paths, ids=lambda path: f"{path.parent.name}/{path.name}")


def sample(name):
    return TESTDATA / "jpeg" / f"{name}.jpg"


def saved(image, **options):
    """As Pillow writes it."""
    file = io.BytesIO()
    image = Image.fromarray(image) if isinstance(image, np.ndarray) else image
    image.save(file, "JPEG", **options)
    return file.getvalue()


def opened(jpeg):
    return Image.open(io.BytesIO(jpeg))


def tagged(orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    exif[0x8298] = "Some Rights Reserved"
    return exif


def netpbm(path):
    """The samples of a binary PGM or PPM, unscaled."""
    data = path.read_bytes()
    kind, width, height, most = data.split(maxsplit=4)[:4]
    shape = (int(height), int(width), *([3] if kind == b"P6" else []))
    dtype = np.dtype(">u2" if int(most) > 255 else "u1")
    return np.frombuffer(data[-np.prod(shape) * dtype.itemsize :], dtype).reshape(shape)


class Tensor:
    """As much of PyTorch's as the package uses."""

    def __init__(self, array):
        self._array = array

    def __len__(self):
        return len(self._array)

    def numpy(self):
        return self._array

    def data_ptr(self):
        return self._array.ctypes.data


def as_png(array):
    Image.fromarray(array).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def psnr(a, b):
    assert np.shape(a) == np.shape(b)
    error = np.mean((np.asarray(a, float) - np.asarray(b, float)) ** 2)
    return 10 * np.log10(255**2 / max(error, 1e-9))


@pytest.fixture(scope="session")
def pixels():
    with Image.open(TESTDATA / "example.png") as image:
        return np.asarray(image.convert("RGB").resize((333, 250)))


@pytest.fixture(scope="session")
def jpeg(pixels):
    return saved(pixels, quality=90)


def blocks_of(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.fixture(scope="session")
def recipes():
    """The functions that the manual defines for data loaders."""
    names = {}
    for block in blocks_of("docs/python.md"):
        if "_sample(path)" in block:
            exec(block, names)  # noqa: S102
    return names
