"""Tests an installed wheel against Pillow: round_trip.py JPEG"""

import io
import sys

import numpy as np
from PIL import Image

import huffjpeg

pixels = huffjpeg.decode(sys.argv[1])
assert np.array_equal(pixels, np.asarray(Image.open(sys.argv[1])))
jpeg = huffjpeg.encode(pixels, quality=100, subsampling="4:4:4")
assert np.abs(np.asarray(Image.open(io.BytesIO(jpeg)), np.int16) - pixels).mean() < 2
