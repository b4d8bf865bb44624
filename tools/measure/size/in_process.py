"""Encodes and scores without starting a program, which a fit of many thousand trials needs."""

import ctypes
import ctypes.util
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scoring import Failure, Pixels

Vector = NDArray[np.float64]

EFFORTS = ("fast", "balanced", "best")  # as in huffjpeg.h
SUBSAMPLINGS = ("auto", "444", "422", "420")
ERRORS = 6 * 3 * 6  # as in judge.h


def address(array: NDArray[np.generic]) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def keep_freed_memory() -> None:
    """Else most of the time goes to mapping the metrics' planes anew."""
    trim_threshold, top_pad, mmap_threshold = -1, -2, -3  # from glibc's malloc.h
    for option, megabytes in ((trim_threshold, 1024), (top_pad, 64), (mmap_threshold, 32)):
        ctypes.CDLL(None).mallopt(option, megabytes << 20)


@dataclass(frozen=True)
class Settings:
    quality: float
    effort: str
    subsampling: str = "auto"


class Codec:
    """The calls of fit_library.cpp."""

    def __init__(self, path: Path) -> None:
        self.library = ctypes.CDLL(str(path.resolve()))

    def round_trip(self, model: Vector, pixels: Pixels, settings: Settings) -> tuple[int, Pixels]:
        """The size of the file, and its pixels."""
        if len(model) != self.library.fit_model_size():
            raise Failure("the library was built from another model: build it again")
        numbers, decoded = model.astype(np.float32), np.empty_like(pixels)
        size = self.library.fit_round_trip(
            address(numbers),
            address(pixels),
            *pixels.shape[1::-1],
            ctypes.c_double(settings.quality),
            EFFORTS.index(settings.effort),
            SUBSAMPLINGS.index(settings.subsampling),
            address(decoded),
        )
        if size < 0:
            raise Failure("the encoder wrote a file that does not decode")
        return size, decoded

    def errors(self, source: Pixels, decoded: Pixels) -> Vector:
        errors = np.empty(ERRORS, np.float32)
        self.library.fit_judge(
            address(source), address(decoded), *source.shape[1::-1], address(errors)
        )
        return errors.astype(np.float64)


class Butteraugli:
    """The 3-norm that butteraugli_main prints, from libjxl 0.7 or 0.8."""

    def __init__(self) -> None:
        self.library = ctypes.CDLL(ctypes.util.find_library("jxl"))
        if not hasattr(self.library, "JxlButteraugliCompute"):
            raise Failure("the fit needs libjxl 0.7 or 0.8, which offer Butteraugli")
        self.library.JxlButteraugliApiCreate.restype = ctypes.c_void_p
        self.library.JxlButteraugliCompute.restype = ctypes.c_void_p
        self.library.JxlButteraugliResultGetDistance.restype = ctypes.c_float
        self.api = ctypes.c_void_p(self.library.JxlButteraugliApiCreate(None))
        self.library.JxlButteraugliApiSetHFAsymmetry(self.api, ctypes.c_float(0.8))
        self.library.JxlButteraugliApiSetIntensityTarget(self.api, ctypes.c_float(80))

    def score(self, source: Pixels, decoded: Pixels) -> float:
        rgb8 = (ctypes.c_uint32 * 6)(3, 2)  # a JxlPixelFormat
        size = ctypes.c_size_t(source.size)
        pictures = (rgb8, address(source), size, rgb8, address(decoded), size)
        result = ctypes.c_void_p(
            self.library.JxlButteraugliCompute(self.api, *source.shape[1::-1], *pictures)
        )
        score = self.library.JxlButteraugliResultGetDistance(result, ctypes.c_float(3))
        self.library.JxlButteraugliResultDestroy(result)
        return float(score)
