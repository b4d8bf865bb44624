"""The decoder plugin "huffjpeg" for pydicom 3: `huffjpeg.pydicom.register()`."""

from pydicom import uid
from pydicom.pixels.decoders.base import DecodeRunner, get_decoder

from huffjpeg._decode import decode

__all__ = ["register"]

_SYNTAXES = (uid.JPEGBaseline8Bit, uid.JPEGExtended12Bit, uid.JPEGLossless, uid.JPEGLosslessSV1)


def register() -> None:
    """Adds the plugin for baseline, 12-bit and lossless JPEG, after any that pydicom has."""
    for syntax in _SYNTAXES:
        decoder = get_decoder(syntax)
        if "huffjpeg" not in decoder.available_plugins:
            decoder.add_plugin("huffjpeg", (__name__, "_decode_frame"))


def is_available(syntax: str) -> bool:
    """pydicom asks this of every plugin."""
    return syntax in _SYNTAXES


def _decode_frame(frame: bytes, runner: DecodeRunner) -> bytearray:
    # The data set says what the samples are, and pydicom converts them.
    samples = decode(
        frame, mode="raw", orient=False, dtype="u2" if runner.bits_allocated > 8 else None
    )
    if samples.shape[:2] != (runner.rows, runner.columns):
        raise ValueError(
            f"the frame has {samples.shape[0]} rows and {samples.shape[1]} columns, but the data "
            f"set says {runner.rows} and {runner.columns}"
        )
    runner.set_option("bits_allocated", 8 * samples.itemsize)
    runner.set_option("planar_configuration", 0)
    return bytearray(samples.astype(samples.dtype.newbyteorder("<"), copy=False).data)
