"""The decoder plugin "huffjpeg" for pydicom 3: `huffjpeg.pydicom.register()`."""

import re
from typing import Any

from pydicom import uid
from pydicom.pixels.decoders.base import DecodeRunner, get_decoder

from huffjpeg._decode import decode

__all__ = ["DECODER_DEPENDENCIES", "is_available", "register"]

_SYNTAXES = (uid.JPEGBaseline8Bit, uid.JPEGExtended12Bit, uid.JPEGLossless, uid.JPEGLosslessSV1)
# pydicom asks every plugin for this, and for is_available().
DECODER_DEPENDENCIES = dict.fromkeys(_SYNTAXES, ("huffjpeg",))

_ADOBE_TRANSFORM = re.compile(rb"\xff\xee\x00\x0eAdobe.{6}(.)", re.DOTALL)


def register() -> None:
    """Adds the plugin for baseline, 12-bit and lossless JPEG, after any that pydicom has."""
    for syntax in _SYNTAXES:
        decoder = get_decoder(syntax)
        if "huffjpeg" not in decoder.available_plugins:
            decoder.add_plugin("huffjpeg", (__name__, "_decode_frame"))


def is_available(syntax: str) -> bool:
    """Whether the plugin decodes this transfer syntax."""
    return syntax in _SYNTAXES


def _describe_frame(runner: Any, option: str, value: object) -> None:
    if hasattr(runner, "set_frame_option"):  # since pydicom 3.1
        runner.set_frame_option(runner.index, option, value)
    else:
        runner.set_option(option, value)


def _follow_adobe_segment(frame: bytes, runner: DecodeRunner) -> None:
    """Its word on the color space outranks the data set's. Only pydicom 3.0 needs to be told."""
    found = _ADOBE_TRANSFORM.search(frame)
    if found and runner.samples_per_pixel == 3 and not hasattr(runner, "set_frame_option"):
        is_ycbcr = found[1] == b"\x01"
        if is_ycbcr != ("YBR" in runner.photometric_interpretation):
            runner.set_option("photometric_interpretation", "YBR_FULL" if is_ycbcr else "RGB")


def _decode_frame(frame: bytes, runner: DecodeRunner) -> bytearray:
    # The data set says what the samples are, and pydicom converts them.
    samples = decode(frame, mode="raw", orient=False)
    if samples.shape[:2] != (runner.rows, runner.columns):
        raise ValueError(
            f"the frame has {samples.shape[0]} rows and {samples.shape[1]} columns, but the data "
            f"set says {runner.rows} and {runner.columns}"
        )
    bits = max(runner.bits_allocated, 8)
    if 8 * samples.itemsize > bits and samples.max() >> bits:
        raise ValueError(
            f"the frame has values up to {samples.max()}, but the data set allocates {bits} bits: "
            "set its BitsAllocated and BitsStored to 16"
        )
    _follow_adobe_segment(frame, runner)
    _describe_frame(runner, "bits_allocated", bits)
    _describe_frame(runner, "planar_configuration", 0)
    return bytearray(samples.astype(f"<u{bits // 8}", copy=False).data)
