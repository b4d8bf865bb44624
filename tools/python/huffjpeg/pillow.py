"""Makes Pillow decode with huffjpeg: `huffjpeg.pillow.register()`.

Pillow still reads the headers. A file about which huffjpeg has anything to say goes to Pillow's own
decoder, so that damage gives the pixels, or the exception, that it gave before.
"""

import numpy as np
from PIL import Image, ImageFile

from huffjpeg._arguments import Options
from huffjpeg._decode import decode_with
from huffjpeg._errors import Error
from huffjpeg._native import COLOR_SPACES, Context

__all__ = ["register"]

# For each of Pillow's raw modes: our mode, and how Pillow is to unpack that. It keeps four bytes
# for a pixel of three channels, so rows of four are the quickest for it to copy.
_LAYOUTS = {
    "L": ("L", "L"),
    "RGB": ("RGBA", "RGBX"),
    "YCbCr": ("RGBA", "YCbCrX"),
    "CMYK;I": ("CMYK", "CMYK;I"),
}


def register() -> None:
    """From now on, Image.open() decodes JPEG and MPO files with huffjpeg."""
    Image.register_decoder("jpeg", _Decoder)


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: object) -> tuple[int, int]:
        assert self.fd is not None
        jpeg = self.fd.read()
        return (-1, 0) if self._decode_ourselves(jpeg, *self.args) else self._leave_to_pillow(jpeg)

    def _decode_ourselves(
        self, jpeg: bytes, raw_mode: str, stored_mode: str = "", scale: int = 1, rough: int = 0
    ) -> bool:
        if raw_mode not in _LAYOUTS or stored_mode or rough:
            return False
        mode, layout = _LAYOUTS[raw_mode]
        options: Options = {"scale_denominator": scale, "strict": True, "srgb": False}
        try:
            if raw_mode == "YCbCr":
                (header := Context({})).read_header(jpeg)
                if COLOR_SPACES[header.get("color_space")] != "ycbcr":
                    return False
                options["raw_samples"] = True
            image, warnings = decode_with(jpeg, options, None, mode, np.dtype(np.uint8), None)
        except Error:
            return False
        if warnings or image.shape[:2] != (self.state.ysize, self.state.xsize):
            return False
        self.set_as_raw(image.data.cast("B"), layout)  # type: ignore[arg-type]
        return True

    def _leave_to_pillow(self, jpeg: bytes) -> tuple[int, int]:
        """As ImageFile.load() drives its own decoder."""
        theirs = Image.core.jpeg_decoder(self.mode, *self.args)  # type: ignore[attr-defined]
        try:
            theirs.setimage(self.im, self.state.extents())
            used, status = theirs.decode(jpeg)
            if used >= 0 and not ImageFile.LOAD_TRUNCATED_IMAGES:
                raise OSError(f"image file is truncated ({len(jpeg) - used} bytes not processed)")
            if used >= 0:
                _, status = theirs.decode(jpeg[used:] + b"\xff\xd9")
            return -1, status
        finally:
            theirs.cleanup()
