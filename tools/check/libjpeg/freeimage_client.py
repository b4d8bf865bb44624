#!/usr/bin/python3
"""Converts an image with FreeImage, whose error handler returns from some of libjpeg's errors."""

import os
import sys
from ctypes import CDLL, c_void_p

FORMATS = {".jpg": 2, ".bmp": 0}  # by FreeImage's numbers
ACCURATE_DCT = 2


def main(source: bytes, target: str) -> int:
    library = CDLL("libfreeimage.so.3")
    library.FreeImage_Load.restype = c_void_p
    kind = library.FreeImage_GetFileType(source, 0)
    picture = library.FreeImage_Load(kind, source, ACCURATE_DCT if kind == FORMATS[".jpg"] else 0)
    saved = picture and library.FreeImage_Save(FORMATS[target[-4:]], c_void_p(picture), os.fsencode(target), 0)
    return 0 if saved else 1


if __name__ == "__main__":
    sys.exit(main(os.fsencode(sys.argv[1]), sys.argv[2]))
