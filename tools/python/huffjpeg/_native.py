"""The C API of huffjpeg_c.h, through ctypes. One wheel so serves every Python and every NumPy."""

import ctypes
import operator
import os
from collections.abc import Callable
from ctypes import c_char_p, c_int, c_int64, c_size_t, c_ssize_t, c_void_p
from typing import Any, NoReturn, SupportsIndex

from numpy.typing import NDArray

from huffjpeg._errors import ArgumentError, Error, JpegWarning


def _numbered(first: int, names: str) -> dict[str, int]:
    return {name: number for number, name in enumerate(names.split(), first)}


# The header's constants. A test holds them equal to it.
STATUSES = _numbered(
    0, "ok not_jpeg unsupported corrupt truncated over_limit bad_argument out_of_memory"
)
FORMATS = _numbered(0, "gray rgb bgr rgba bgra cmyk") | _numbered(
    16, "gray16 rgb16 bgr16 rgba16 bgra16 cmyk16"
)
OPTIONS = _numbered(
    100,
    """threads quality effort subsampling progressive target_size strict apply_orientation
    scale_denominator max_pixels max_memory max_scans restart_interval strip drop_credentials rotate
    flip_horizontal flip_vertical trim huffman fit_width fit_height fill_width fill_height
    size_width size_height mirror filter to_gray background stored_color raw_samples
    encode_precision encode_lossless predictor srgb strip_location keep pixels_untouched""",
)
FACTS = _numbered(
    200,
    """width height components orientation damaged sound_rows color_space rows_done precision
    process coding""",
) | {"plane_width": 280, "plane_height": 290}
METADATA = _numbered(300, "icc exif xmp")
WARNINGS = _numbered(
    1,
    """junk odd_header odd_progression odd_restart_marker no_end_marker hidden_rows cut_off
    corrupt_data missing_scan broken_metadata dropped left_as_is doubtful_color converted
    poor_quality grew""",
)
COLOR_SPACES = ("gray", "ycbcr", "rgb", "cmyk", "ycck", "two_channels")

_LIBRARY = os.path.join(os.path.dirname(__file__), "libhuffjpeg.so")
# A short call keeps the GIL, since it could take far longer to get it back.
_SLOW, _QUICK = ctypes.CDLL(_LIBRARY), ctypes.PyDLL(_LIBRARY)


def _declare(library: ctypes.CDLL, name: str, result: Any, *arguments: Any) -> Any:
    function = library[f"huffjpeg_{name}"]
    function.restype, function.argtypes = result, arguments
    return function


_BYTES = (c_char_p, c_size_t)
_SIZE_OUT = ctypes.POINTER(c_size_t)

_create = _declare(_QUICK, "create", c_void_p)
_destroy = _declare(_SLOW, "destroy", None, c_void_p)
_set = _declare(_QUICK, "set", c_int, c_void_p, c_int, c_int64)
_set_region = _declare(_QUICK, "set_region", c_int, c_void_p, c_int, c_int, c_int, c_int)
_set_metadata = _declare(_QUICK, "set_metadata", c_int, c_void_p, c_int, *_BYTES)
_borrow = _declare(_QUICK, "borrow", c_int, c_void_p, *_BYTES)
_read_header = _declare(_QUICK, "read_header", c_int, c_void_p)
_read = _declare(_SLOW, "read", c_int, c_void_p, c_void_p, c_int, c_int, c_ssize_t, c_int, c_int)
_start = _declare(_QUICK, "start", c_int, c_void_p, c_int, c_int, c_int)
_write = _declare(_SLOW, "write", c_int, c_void_p, c_void_p, c_int, c_ssize_t)
_ON_A_FILE = {
    name: _declare(_SLOW, name, c_int, c_void_p, *_BYTES)
    for name in ("probe", "recompress", "optimize", "transform")
}
_get = _declare(_QUICK, "get", c_int64, c_void_p, c_int)
_output = _declare(_QUICK, "output", c_void_p, c_void_p, _SIZE_OUT)
_metadata = _declare(_QUICK, "metadata", c_void_p, c_void_p, c_int, _SIZE_OUT)
_warning = _declare(_QUICK, "warning", c_char_p, c_void_p, c_size_t)
_warning_code = _declare(_QUICK, "warning_code", c_int, c_void_p, c_size_t)
_message = _declare(_QUICK, "message", c_char_p, c_void_p)

# As ctypes.string_at(), which stops at 2 GB.
_bytes_at: Callable[[int, int], bytes] = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, c_ssize_t)(
    ("PyBytes_FromStringAndSize", ctypes.pythonapi)
)

_MOST_PIXELS_KEPT = 1 << 20

usable_cores: Callable[[], int] = _declare(_QUICK, "usable_cores", c_int)

VERSION: str = _declare(_QUICK, "version", c_char_p)().decode()


def integer(name: str, value: SupportsIndex, bits: int = 32) -> int:
    """A number that fits in C's, since ctypes would wrap any other without a word."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if number.bit_length() >= bits:
        raise ValueError(f"{name} is out of range")
    return number


def has_packed_pixels(image: NDArray[Any]) -> bool:
    """Whether the library can take the array as it is. Only its rows may be apart."""
    if image.flags.c_contiguous:
        return True
    row: NDArray[Any] = image[0]
    return row.flags.c_contiguous and abs(image.strides[0]) >= row.nbytes


def _address(image: NDArray[Any]) -> int:
    try:  # the quicker way
        return ctypes.addressof(ctypes.c_char.from_buffer(image))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return image.ctypes.data


def _layout(image: NDArray[Any], channels: str) -> tuple[int, int, int, int]:
    """The width, height, stride and format."""
    height, width = image.shape[:2]
    pixel_format = FORMATS[channels if image.itemsize == 1 else f"{channels}16"]
    return width, height, image.strides[0] if height > 1 else 0, pixel_format


def _copy(address: int | None, size: c_size_t) -> bytes:
    return _bytes_at(address, size.value) if address else b""


class Context:
    """The options and results of one call at a time. `name` starts each message.

    Making one takes a fifth as long as decoding a thumbnail, so after a small image it may be left
    in a list of idle ones. Whoever takes it from there has it alone, even across a fork().
    """

    __slots__ = ("_borrowed", "_crop", "_handle", "_options", "name")

    def __init__(self, options: dict[str, int], name: str = "") -> None:
        self._handle = _create()
        if not self._handle:
            raise MemoryError
        self._options: dict[str, int] = {}
        self._crop: tuple[int, ...] | None = None
        self.name = name
        self._set(options)

    @staticmethod
    def take(idle: list["Context"], options: dict[str, int], name: str = "") -> "Context":
        try:
            context = idle.pop()
        except IndexError:
            return Context(options, name)
        if context._options != options:
            if not context._options.keys() <= options.keys():  # an option cannot be unset
                return Context(options, name)
            context._set(options)
        context.name = name
        return context

    def leave(self, idle: list["Context"], pixels: int) -> None:
        """After a call that went well. What holds threads or much memory is not kept."""
        self._borrowed = b""
        if pixels <= _MOST_PIXELS_KEPT and "threads" not in self._options:
            idle.append(self)

    def close(self, destroy: Any = _destroy) -> None:
        """An exception can keep this object for long, but need not keep the library's memory."""
        handle, self._handle = self._handle, None
        destroy(handle)

    __del__ = close

    def _set(self, options: dict[str, int]) -> None:
        for option, value in options.items():
            if value != self._options.get(option) and _set(self._handle, OPTIONS[option], value):
                message = _message(self._handle).decode()
                in_c = f"the option HUFFJPEG_{option.upper()}"
                name = option.removeprefix("encode_")
                raise ArgumentError(message.replace(in_c, name), "bad_argument")
        self._options = options

    def _fail(self, status: int) -> NoReturn:
        code, message = list(STATUSES)[status], self.name + _message(self._handle).decode()
        self.close()
        raise (ArgumentError if code == "bad_argument" else Error)(message, code)

    def set_crop(self, crop: tuple[int, ...] | None) -> None:
        if crop != self._crop and (status := _set_region(self._handle, *(crop or (0, 0, 0, 0)))):
            self._fail(status)
        self._crop = crop

    def set_metadata(self, kind: str, data: bytes) -> None:
        if status := _set_metadata(self._handle, METADATA[kind], data, len(data)):
            self._fail(status)

    def read_header(self, jpeg: bytes) -> None:
        self._borrowed = jpeg
        if status := _borrow(self._handle, jpeg, len(jpeg)) or _read_header(self._handle):
            self._fail(status)

    # These two take an array with packed pixels.

    def read(self, image: NDArray[Any], channels: str) -> None:
        width, height, stride, pixel_format = _layout(image, channels)
        if status := _read(self._handle, _address(image), width, height, stride, pixel_format, 0):
            self._fail(status)

    def encode(self, image: NDArray[Any], channels: str) -> None:
        width, height, stride, pixel_format = _layout(image, channels)
        if status := _start(self._handle, width, height, pixel_format) or _write(
            self._handle, _address(image), height, stride
        ):
            self._fail(status)

    def run(self, job: str, jpeg: bytes) -> None:
        if status := _ON_A_FILE[job](self._handle, jpeg, len(jpeg)):
            self._fail(status)

    def get(self, fact: str) -> int:
        value: int = _get(self._handle, FACTS[fact])
        return value

    def output(self) -> bytes:
        size = c_size_t()
        return _copy(_output(self._handle, size), size)

    def metadata(self, kind: str) -> bytes:
        size = c_size_t()
        return _copy(_metadata(self._handle, METADATA[kind], size), size)

    def warnings(self) -> list[JpegWarning]:
        found: list[JpegWarning] = []
        while number := _warning_code(self._handle, len(found)):
            message = _warning(self._handle, len(found)).decode()
            found.append(JpegWarning(self.name + message, list(WARNINGS)[number - 1]))
        return found
