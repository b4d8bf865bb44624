"""Writes example.png, jpeg/ and long_scans/ in testdata/. Needs NumPy, cjpeg and djpeg."""

import struct
import subprocess
import tempfile
import zlib
from pathlib import Path

import numpy as np
from deep import lossless, pnm, segment, twelve_bit
from scene import Pixels, render

TESTDATA = Path(__file__).resolve().parent.parent
SOF0, DHT, SOS, APP0, APP1, APP2, DNL, COM = 0xC0, 0xC4, 0xDA, 0xE0, 0xE1, 0xE2, 0xDC, 0xFE

# cjpeg's options for each file. What follows -scans is the script itself.
KINDS = {
    "baseline_444": "-sample 1x1",
    "baseline_422": "-sample 2x1",
    "baseline_420": "-sample 2x2",
    "baseline_440": "-sample 1x2",
    "baseline_411": "-sample 4x1",
    "baseline_mixed_sampling": "-sample 2x2,2x1,1x2",
    "baseline_gray": "-grayscale",
    "baseline_rgb": "-rgb",
    "baseline_optimal_codes": "-optimize",
    "baseline_quality_100": "-quality 100 -sample 1x1",
    "baseline_restarts": "-restart 2B",
    "baseline_scan_per_component": "-scans 0;1;2;",
    "baseline_partly_interleaved": "-scans 0;1,2;",
    "extended_16_bit_tables": "-quality 8",
    "progressive_420": "-progressive",
    "progressive_gray": "-progressive -grayscale",
    "progressive_restarts": "-progressive -sample 1x1 -restart 3B",
    "progressive_spectral": "-scans 0,1,2:0-0,0,0;0:1-9,0,0;2:1-63,0,0;1:1-63,0,0;0:10-63,0,0;",
    "arithmetic_420": "-arithmetic",
    "arithmetic_progressive_restarts": "-arithmetic -progressive -restart 3B",
}
LONG_SCANS = {
    "baseline_420": "-quality 88",
    "baseline_444": "-quality 97 -sample 1x1 -optimize",
    "baseline_gray": "-quality 90 -grayscale",
    "baseline_restarts": "-quality 90 -sample 2x1 -restart 5",
    "progressive_420": "-quality 96 -progressive",
}


def run(command: list[str], data: bytes) -> bytes:
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def cjpeg(pixels: Pixels, options: str) -> bytes:
    options, _, script = options.partition("-scans ")
    ppm = b"P6\n%d %d\n255\n" % (pixels.shape[1], pixels.shape[0]) + pixels.tobytes()
    with tempfile.NamedTemporaryFile("w") as file:
        print(script, file=file, flush=True)
        scans = ["-scans", file.name] if script else []
        return run(["cjpeg", "-quality", "85", *options.split(), *scans], ppm)


def djpeg(jpeg: bytes) -> Pixels:
    _, size, _, samples = run(["djpeg", "-pnm"], jpeg).split(b"\n", 3)
    width, height = map(int, size.split())
    return np.frombuffer(samples, np.uint8).reshape(height, width, -1)


def png(pixels: Pixels) -> bytes:
    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width, channels = pixels.shape
    header = struct.pack(">IIBBBBB", width, height, 8, 0 if channels == 1 else 2, 0, 0, 0)
    differences = pixels.copy()  # the Sub filter
    differences[:, 1:] -= pixels[:, :-1]
    rows = b"".join(b"\x01" + row.tobytes() for row in differences)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows, 9), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))


def quirks(jpeg: bytes) -> dict[str, bytes]:
    """Odd files that hold the same pixels as `jpeg`, a baseline file with the standard codes."""
    def offset(marker: int) -> int:
        return jpeg.index(bytes([0xFF, marker]))

    tables, scan, height = offset(DHT), offset(SOS), offset(SOF0) + 5
    after_jfif = offset(APP0) + 18
    exif = b"Exif\0\0MM" + struct.pack(">HIHHHIHHI", 42, 8, 1, 0x0112, 3, 1, 6, 0, 0)
    metadata = (segment(APP1, exif)
                + segment(APP1, b"http://ns.adobe.com/xap/1.0/\0<x:xmpmeta/>")
                + segment(APP2, b"ICC_PROFILE\0\1\2a stand-in for a profile, ")
                + segment(APP2, b"ICC_PROFILE\0\2\2in two chunks")
                + segment(COM, b"A balloon"))
    return {
        "metadata": jpeg[:after_jfif] + metadata + jpeg[after_jfif:],
        "quirk_no_huffman_tables": jpeg[:tables] + jpeg[scan:],
        "quirk_no_end_marker": jpeg[:-2],
        "quirk_data_after_end": jpeg + b"more data \xff\xd8",
        "quirk_junk_and_fill": jpeg[:tables] + b"junk\xff\xff" + jpeg[tables:],
        "quirk_height_in_dnl": (jpeg[:height] + b"\0\0" + jpeg[height + 2:-2]
                                + segment(DNL, jpeg[height:height + 2]) + jpeg[-2:]),
    }


def write(name: str, data: bytes) -> None:
    path = TESTDATA / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(data)


def main() -> None:
    scene = render()
    write("example.png", png(scene))

    balloon = scene[48:178:3, 150:333:3]  # 61x44, so that the last MCUs are partial
    for name, options in KINDS.items():
        jpeg = cjpeg(balloon, options)
        write(f"jpeg/{name}.jpg", jpeg)
        write(f"jpeg/{name}.png", png(djpeg(jpeg)))
    plain = cjpeg(balloon, "")
    for name, jpeg in quirks(plain).items():
        write(f"jpeg/{name}.jpg", jpeg)
        write(f"jpeg/{name}.png", png(djpeg(plain)))

    # Tripling the sides and averaging gives samples with more than 8 bits.
    deep = scene[48:180, 150:333].reshape(44, 3, 61, 3, 3).sum(axis=(1, 3)) * 65535 // (9 * 255)
    deep = deep.astype(np.int64)
    extremes = deep[:, :, 1:2] >> 4
    extremes[:16, :16, 0] = np.kron([[0, 1], [1, 0]], np.ones((8, 8), np.int64)) * 4095
    extremes[:8, 16:20], extremes[:8, 20:24] = 0, 4095  # with the blocks above, the largest values
    for name, (jpeg, pixels) in {"12_bit_rgb.ppm": twelve_bit(deep >> 4, 60),
                                 "12_bit_gray.pgm": twelve_bit(extremes, 1)}.items():
        write(f"jpeg/{name[:-4]}.jpg", jpeg)
        write(f"jpeg/{name}", pnm(pixels, 12))
    for name, precision, samples in (("lossless_16_bit_rgb.ppm", 16, deep[:20, 10:40]),
                                     ("lossless_5_bit_gray.pgm", 5, deep[:, :, :1] >> 11)):
        jpeg = lossless(samples, precision)
        write(f"jpeg/{name[:-4]}.jpg", jpeg)
        write(f"jpeg/{name}", pnm(samples, precision))
    write("jpeg/unsupported_arithmetic.jpg", jpeg.replace(b"\xff\xc3", b"\xff\xcb", 1))

    for name, options in LONG_SCANS.items():
        write(f"long_scans/{name}.jpg", cjpeg(scene[120:371, :301], options))
    # The library starts one thread for each 2^16 pixels, so this file can have two.
    write("long_scans/two_threads.jpg", cjpeg(scene[:320, :416], "-quality 40"))


if __name__ == "__main__":
    main()
