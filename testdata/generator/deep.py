"""Writes 12-bit and lossless JPEGs, which cjpeg cannot, and works out the pixels that they hold."""

import struct

import numpy as np
import numpy.typing as npt

Samples = npt.NDArray[np.int64]  # rows, columns, components

SOF1, SOF3, DHT, SOS, DQT, APP14 = 0xC1, 0xC3, 0xC4, 0xDA, 0xDB, 0xEE
ZIGZAG = sorted(np.ndindex(8, 8), key=lambda at: (sum(at), at[0] if sum(at) % 2 else at[1]))
# libjpeg's inverse DCT as a matrix: the weight of each frequency in the first four outputs.
HALF = np.array([[8192, 11363, 10703, 9633, 8192, 6437, 4433, 2260],
                 [8192, 9633, 4433, -2259, -8192, -11362, -10704, -6436],
                 [8192, 6437, -4433, -11362, -8192, 2261, 10704, 9633],
                 [8192, 2260, -10703, -6436, 8192, 9633, -4433, -11363]])
INVERSE = np.vstack([HALF, HALF[::-1] * np.array([1, -1] * 4)])


def segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def pnm(samples: Samples, precision: int) -> bytes:
    height, width, components = samples.shape
    header = b"P%d\n%d %d\n%d\n" % (5 if components == 1 else 6, width, height, 2**precision - 1)
    return header + samples.astype(">u2" if precision > 8 else "u1").tobytes()


def coded(symbol: int, value: int) -> str:
    """The symbol plus the value's size, and then the value. Every symbol is its own 9-bit code."""
    size = abs(value).bit_length()
    extra = format(value + 2**size - 1 if value < 0 else value, f"0{size}b")
    return format(symbol + size, "09b") + (extra if 0 < size < 16 else "")


def file(marker: int, precision: int, samples: Samples, tables: bytes, parameters: list[int], bits: str) -> bytes:
    height, width, components = samples.shape
    ids = range(1, components + 1)
    frame = struct.pack(">BHHB", precision, height, width, components)
    frame += b"".join(bytes([i, 0x11, 0]) for i in ids)
    scan = bytes([components]) + b"".join(bytes([i, 0]) for i in ids) + bytes(parameters)
    bits += "1" * (-len(bits) % 8)
    data = int(bits, 2).to_bytes(len(bits) // 8, "big").replace(b"\xff", b"\xff\0")
    return b"\xff\xd8" + tables + segment(marker, frame) + segment(SOS, scan) + data + b"\xff\xd9"


def huffman_table(name: int, symbols: int) -> bytes:
    return segment(DHT, bytes([name, *[0] * 8, symbols, *[0] * 7, *range(symbols)]))


def twelve_bit(samples: Samples, step: int) -> tuple[bytes, Samples]:
    """A sequential file of gray or RGB samples with one quantization step, and its pixels."""
    height, width, components = samples.shape
    padded = np.pad(samples, ((0, -height % 8), (0, -width % 8), (0, 0)), "edge") - 2048
    decoded = np.zeros_like(padded)
    basis = INVERSE / 8192 / 8**0.5
    bits, last_dc = "", [0] * components
    for y, x, c in np.ndindex(padded.shape[0] // 8, padded.shape[1] // 8, components):
        at = np.s_[8 * y:8 * y + 8, 8 * x:8 * x + 8, c]
        levels = np.rint(basis.T @ padded[at] @ basis / step).astype(np.int64)
        columns = (INVERSE @ (levels * step) + 2**11) >> 12
        decoded[at] = ((columns @ INVERSE.T + 2**16) >> 17) + 2048
        dc, *ac = (int(levels[position]) for position in ZIGZAG)
        bits += coded(0, dc - last_dc[c])
        last_dc[c], run = dc, 0
        for level in ac:
            if level != 0:
                bits += coded(0xF0, 0) * (run // 16) + coded(run % 16 * 16, level)
            run = run + 1 if level == 0 else 0
        bits += coded(0, 0) if run else ""
    tables = segment(DQT, bytes([0] + [step] * 64)) + huffman_table(0, 16) + huffman_table(0x10, 255)
    if components == 3:
        tables = segment(APP14, b"Adobe\0\x64\0\0\0\0\0") + tables
    pixels: Samples = decoded[:height, :width].clip(0, 4095)
    return file(SOF1, 12, samples, tables, [0, 63, 0], bits), pixels


def lossless(samples: Samples, precision: int) -> bytes:
    """With predictor 4: left + above - corner."""
    around = np.pad(samples, ((1, 0), (1, 0), (0, 0)), constant_values=2 ** (precision - 1))
    errors = samples - around[1:, :-1] - around[:-1, 1:] + around[:-1, :-1]
    bits = "".join(coded(0, (int(error) + 32768) % 65536 - 32768) for error in errors.flat)
    return file(SOF3, precision, samples, huffman_table(0, 17), [4, 0, 0], bits)
