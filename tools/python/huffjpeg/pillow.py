"""Makes Pillow decode with huffjpeg, and encode too if you like: `huffjpeg.pillow.register()`.

Pillow still reads the headers. A file about which huffjpeg has anything to say goes to Pillow's own
decoder, so that damage gives the pixels, or the exception, that it gave before.
"""

from functools import partial
from typing import IO, Any

import numpy as np
from PIL import Image, ImageFile, JpegImagePlugin

from huffjpeg._arguments import EFFORTS, Effort, Options, bytes_of, choose, flag, pixels_of
from huffjpeg._decode import layout_of
from huffjpeg._errors import Error
from huffjpeg._native import COLOR_SPACES, STATUSES, Context, integer

__all__ = ["register"]

# For each of Pillow's raw modes: our mode, and how Pillow is to unpack that. It keeps four bytes
# for a pixel of three channels, so rows of four are the quickest for it to copy.
_LAYOUTS = {
    "L": ("L", "L"),
    "RGB": ("RGBA", "RGBX"),
    "YCbCr": ("RGBA", "YCbCrX"),
    "CMYK;I": ("CMYK", "CMYK;I"),
}
_BAND_ROWS = 128  # that are decoded at a time, so that there is no second copy of the picture

_SUBSAMPLINGS = {-1: 0, 0: 444, 1: 422, 2: 420, "4:4:4": 444, "4:2:2": 422, "4:2:0": 420}
_METADATA = {"icc_profile": "icc", "exif": "exif", "xmp": "xmp", "comment": "comment"}
_HONORED = {
    "quality",
    "effort",
    "subsampling",
    "progressive",
    "progression",
    "optimize",
    "dpi",
    *_METADATA,
}

_idle: list[Context] = []


def register(*, save: bool = False, effort: Effort = "balanced") -> None:
    """From now on, in this process, Image.open() decodes JPEG and MPO files with huffjpeg.

    save: have Image.save() encode JPEG with huffjpeg too. Pillow's own encoder still takes any mode
        but L and RGB, and any option that huffjpeg cannot honor, such as `qtables`.
    effort: of those encodes, as in huffjpeg.encode(), unless Image.save() is given an `effort`.
    """
    choose("effort", effort, EFFORTS)
    Image.register_decoder("jpeg", _Decoder)
    if flag("save", save):
        Image.register_save("JPEG", partial(_save, effort))


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: Any) -> tuple[int, int]:
        jpeg = bytes(buffer) if self.fd is None else self.fd.read()  # Image.frombytes() has no file
        try:
            is_done = self._decode_ourselves(jpeg, *self.args)
        except Error:
            is_done = False
        return (-1, 0) if is_done else self._leave_to_pillow(jpeg)

    def _decode_ourselves(
        self, jpeg: bytes, raw_mode: str, stored_mode: str = "", scale: int = 1, rough: int = 0
    ) -> bool:
        if raw_mode not in _LAYOUTS or stored_mode or rough:
            return False
        mode, layout = _LAYOUTS[raw_mode]
        is_raw = raw_mode == "YCbCr"
        context = Context.take(
            _idle,
            {"scale_denominator": scale, "strict": True, "srgb": False, "raw_samples": is_raw},
        )
        context.read_header(jpeg)
        channels, (height, width, *depth) = layout_of(context, mode)
        if (width, height) != (self.state.xsize, self.state.ysize) or (
            is_raw and COLOR_SPACES[context.get("color_space")] != "ycbcr"
        ):
            return False
        band = np.empty((min(height, _BAND_ROWS), width, *depth), np.uint8)
        unpacker = Image.core.raw_decoder(self.mode, layout)  # type: ignore[attr-defined]
        unpacker.setimage(self.im, self.state.extents())
        for top in range(0, height, len(band)):
            rows = band[: height - top]
            if (status := context.try_rows(rows, channels, top)) not in (0, STATUSES["rows_full"]):
                raise context.error(status)
            unpacker.decode(rows.data.cast("B"))
        is_clean = not context.warnings()
        context.leave(_idle, max(width * height * scale**2, len(jpeg)))
        return is_clean

    def _leave_to_pillow(self, jpeg: bytes) -> tuple[int, int]:
        """As ImageFile.load() drives its own decoder."""
        theirs = Image.core.jpeg_decoder(self.mode, *self.args)  # type: ignore[attr-defined]
        try:
            theirs.setimage(self.im, self.state.extents())
            used, status = theirs.decode(jpeg)
            if self.fd is None:
                return used, status
            if used >= 0 and not ImageFile.LOAD_TRUNCATED_IMAGES:
                raise OSError(f"image file is truncated ({len(jpeg) - used} bytes not processed)")
            if used >= 0:
                _, status = theirs.decode(jpeg[used:] + b"\xff\xd9")
            return -1, status
        finally:
            theirs.cleanup()


def _encode_ourselves(effort: int, image: Image.Image) -> bytes | None:
    """None, or an error, leaves it to Pillow, which then also says what is wrong."""
    given = image.encoderinfo
    if image.mode not in ("L", "RGB") or given.keys() - _HONORED or 0 in image.size:
        return None
    if given.get("optimize") and effort == EFFORTS["fast"]:
        return None
    quality = given.get("quality", -1)
    across, down = (integer("dpi", round(each)) for each in given.get("dpi", (0, 0)))
    options: Options = {
        "effort": effort,
        "quality": 75 if quality == -1 else integer("quality", quality),  # Pillow's default
        "subsampling": _SUBSAMPLINGS[given.get("subsampling", -1)],
        "progressive": bool(given.get("progressive") or given.get("progression")),
        "dpi": across,
        "vertical_dpi": down,
        "pixels_untouched": True,  # Pillow writes the metadata as it is given
    }
    context = Context(options)
    for key, kind in _METADATA.items():
        data = given.get(key, image.info.get(key) if key == "comment" else None) or b""
        data = data.tobytes() if isinstance(data, Image.Exif) else data
        context.set_metadata(
            kind,
            data.encode() if key == "comment" and isinstance(data, str) else bytes_of(key, data),
        )
    context.encode(*pixels_of(np.asarray(image), None))
    return None if context.warnings() else context.output()


def _save(default_effort: Effort, image: Image.Image, file: IO[bytes], name: str | bytes) -> None:
    effort = choose("effort", image.encoderinfo.get("effort", default_effort), EFFORTS)
    try:
        jpeg = _encode_ourselves(effort, image)
    except (Error, KeyError, TypeError, ValueError):
        jpeg = None
    if jpeg is None:
        JpegImagePlugin._save(image, file, name)
    else:
        file.write(jpeg)
