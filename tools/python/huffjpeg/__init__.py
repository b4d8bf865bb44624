"""JPEG files to NumPy arrays and back: upright, in sRGB, and with libjpeg-turbo's pixels.

A *source* is a path, any buffer of bytes, a CPU tensor of bytes, or a file that is open for binary
reading. An image is an array of shape (height, width, channels), or (height, width) if it is gray.
Sizes and boxes are (width, height), and a crop is (x, y, width, height). Every function releases
the GIL while it works, and any number of threads may call at once.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from huffjpeg._arguments import Limits
from huffjpeg._batch import decode_batch
from huffjpeg._decode import decode
from huffjpeg._encode import encode, encode_planes
from huffjpeg._errors import BatchError, Error, JpegWarning
from huffjpeg._frames import frames
from huffjpeg._inspect import Info, coefficients, decode_planes, probe
from huffjpeg._native import VERSION as __version__
from huffjpeg._resize import resize
from huffjpeg._rewrite import optimize, recompress, transform

__all__ = [
    "BatchError",
    "Error",
    "Info",
    "JpegWarning",
    "Limits",
    "__version__",
    "coefficients",
    "decode",
    "decode_batch",
    "decode_planes",
    "encode",
    "encode_planes",
    "frames",
    "optimize",
    "probe",
    "recompress",
    "resize",
    "transform",
]

# A type checker would take a __getattr__ to mean that every name exists.
if TYPE_CHECKING:
    from huffjpeg import pillow as pillow
    from huffjpeg import pydicom as pydicom
else:

    def __getattr__(name: str) -> ModuleType:
        """The plugins load when they are first named, since what they plug into is optional."""
        if name not in ("pillow", "pydicom"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module(f"{__name__}.{name}")


# Tracebacks and pickles then have the public names.
for _class in (BatchError, Error, Info, JpegWarning, Limits):
    _class.__module__ = __name__
