"""The C API of huffjpeg_c.h, through ctypes. One wheel so serves every Python and every NumPy."""

import ctypes
import operator
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from ctypes import c_char_p, c_double, c_int, c_int64, c_size_t, c_ssize_t, c_void_p, py_object
from threading import get_ident, main_thread
from typing import Any, NoReturn, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike, NDArray

from huffjpeg._errors import ERRORS, Error, JpegWarning


def _numbered(first: int, names: str) -> dict[str, int]:
    return {name: number for number, name in enumerate(names.split(), first)}


# The header's constants. A test holds them equal to it.
STATUSES = _numbered(
    0, "ok not_jpeg unsupported corrupt truncated over_limit bad_argument out_of_memory cancelled"
) | {"need_input": -1, "rows_full": -2}
FORMATS = _numbered(0, "gray rgb bgr rgba bgra cmyk") | _numbered(
    16, "gray16 rgb16 bgr16 rgba16 bgra16 cmyk16"
)
OPTIONS = _numbered(
    100,
    """threads quality effort subsampling progressive target_size strict apply_orientation
    scale_denominator max_pixels max_memory max_scans restart_interval strip drop_credentials rotate
    flip_horizontal flip_vertical trim huffman fit_width fit_height fill_width fill_height
    size_width size_height mirror filter to_gray background stored_color raw_samples
    encode_precision encode_lossless predictor srgb strip_location keep pixels_untouched
    display_p3 dpi vertical_dpi""",
)
FACTS = _numbered(
    200,
    """width height components orientation damaged sound_rows color_space rows_done precision
    process coding quality_used remedy estimated_quality file_subsampling density_x density_y
    density_unit comments""",
) | {"plane_width": 280, "plane_height": 290}
METADATA = _numbered(300, "icc exif xmp quantization") | {"comment": 1000}
WARNINGS = _numbered(
    1,
    """junk odd_header odd_progression odd_restart_marker no_end_marker hidden_rows cut_off
    corrupt_data missing_scan broken_metadata dropped left_as_is doubtful_color converted
    poor_quality grew""",
)
COLOR_SPACES = ("gray", "ycbcr", "rgb", "cmyk", "ycck", "two_channels")

_LIBRARY = os.path.join(
    os.path.dirname(__file__), "libhuffjpeg" + (".dll" if sys.platform == "win32" else ".so")
)
# A short call keeps the GIL, since it could take far longer to get it back.
_SLOW, _QUICK = ctypes.CDLL(_LIBRARY), ctypes.PyDLL(_LIBRARY)


def _declare(library: ctypes.CDLL, name: str, result: Any, *arguments: Any) -> Any:
    function = library[f"huffjpeg_{name}"]
    function.restype, function.argtypes = result, arguments
    return function


_BYTES = (c_char_p, c_size_t)
_SIZE_OUT = ctypes.POINTER(c_size_t)
_PLANES = (c_int, c_void_p, c_void_p, c_void_p, c_void_p)

_create = _declare(_QUICK, "create", c_void_p)
_destroy = _declare(_SLOW, "destroy", None, c_void_p)
_set = _declare(_QUICK, "set", c_int, c_void_p, c_int, c_int64)
_set_region = _declare(_QUICK, "set_region", c_int, c_void_p, c_int, c_int, c_int, c_int)
_set_metadata = _declare(_QUICK, "set_metadata", c_int, c_void_p, c_int, *_BYTES)
_set_quantization = _declare(_QUICK, "set_quantization", c_int, c_void_p, c_char_p, c_int)
_set_tables = _declare(_QUICK, "set_tables", c_int, c_void_p, *_BYTES)
_set_progress = _declare(_QUICK, "set_progress", c_int, c_void_p, c_void_p, py_object, c_int)
_carry_metadata_to = _declare(
    _SLOW, "carry_metadata_to", c_int, c_void_p, c_int, c_int, c_int, *_BYTES
)
_feed = _declare(_QUICK, "feed", c_int, c_void_p, *_BYTES)
_end_input = _declare(_QUICK, "end_input", c_int, c_void_p)
_next_image = _declare(_QUICK, "next_image", c_int, c_void_p)
_borrow = _declare(_QUICK, "borrow", c_int, c_void_p, *_BYTES)
_read_header = _declare(_QUICK, "read_header", c_int, c_void_p)
_read = _declare(_SLOW, "read", c_int, c_void_p, c_void_p, c_int, c_int, c_ssize_t, c_int, c_int)
_read_planes = _declare(_SLOW, "read_planes", c_int, c_void_p, *_PLANES, c_int)
_write_planes = _declare(_SLOW, "write_planes", c_int, c_void_p, *_PLANES)
_resize = _declare(_SLOW, "resize", c_int, c_void_p, c_void_p, c_int, c_int, c_ssize_t, c_int)
_normalize = _declare(
    _SLOW, "python_normalize", None, c_void_p, c_int, c_int, c_int, c_char_p, c_void_p, c_void_p
)
_start = _declare(_QUICK, "start", c_int, c_void_p, c_int, c_int, c_int)
_write = _declare(_SLOW, "write", c_int, c_void_p, c_void_p, c_int, c_ssize_t)
_ON_A_FILE = {
    name: _declare(_SLOW, name, c_int, c_void_p, *_BYTES)
    for name in ("probe", "coefficients", "recompress", "optimize", "transform")
}
_get = _declare(_QUICK, "get", c_int64, c_void_p, c_int)
_output = _declare(_QUICK, "output", c_void_p, c_void_p, _SIZE_OUT)
_metadata = _declare(_QUICK, "metadata", c_void_p, c_void_p, c_int, _SIZE_OUT)
_warning = _declare(_QUICK, "warning", c_char_p, c_void_p, c_size_t)
_warning_code = _declare(_QUICK, "warning_code", c_int, c_void_p, c_size_t)
_message = _declare(_QUICK, "message", c_char_p, c_void_p)

# As ctypes.string_at(), which stops at 2 GB.
_bytes_at: Callable[[int, int], bytes] = ctypes.PYFUNCTYPE(py_object, c_void_p, c_ssize_t)(
    ("PyBytes_FromStringAndSize", ctypes.pythonapi)
)

# The contexts in one idle list may have memory for this many pixels in total. Most jobs need
# under one byte for each pixel, and a progressive file up to eight.
_MOST_PIXELS_KEPT = 1 << 24

# The library calls next(generator, share done) this often, in milliseconds. See _interruptions().
_RESUME = ctypes.CFUNCTYPE(c_int, py_object, c_double)(next)
_RESUME_INTERVAL = 50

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


def _planes(planes: Sequence[NDArray[Any]]) -> tuple[Any, ...]:
    count = len(planes)
    widths, heights, strides, _ = zip(*(_layout(plane, "gray") for plane in planes), strict=True)
    addresses = (c_void_p * count)(*map(_address, planes))
    return (
        count,
        addresses,
        (c_int * count)(*widths),
        (c_int * count)(*heights),
        (c_ssize_t * count)(*strides),
    )


def normalize(pixels: NDArray[Any], tables: bytes, out: NDArray[Any]) -> None:
    """From contiguous uint8 to float32, by a table for each channel. The two have the same shape."""
    height, width, channels = (*pixels.shape, 1)[:3]
    strides = (c_ssize_t * 3)(*out.strides)
    _normalize(_address(pixels), width, height, channels, tables, out.ctypes.data, strides)


def _interruptions(caught: list[BaseException]) -> Iterator[int]:
    """Lets Python handle signals during a long call, and yields whether the call may go on.

    A function would not do: a handler's exception would be raised as it is entered, before its
    `try`, and ctypes would discard that. A generator resumes inside its `try`.
    """
    try:
        while True:
            yield 1
    except GeneratorExit:
        raise
    except BaseException as exception:  # noqa: BLE001 - it is raised when the call has ended
        caught.append(exception)
    while True:
        yield 0


class Context:
    """The options and results of one call at a time. `name` starts each message.

    Making one takes a fifth as long as decoding a thumbnail, and its fresh memory is slow with musl
    and on Windows. So a context may be left in a list of idle ones, for the next call. Whoever takes
    it from there has it alone, even across a fork().
    """

    __slots__ = (
        "_borrowed",
        "_caught",
        "_crop",
        "_handle",
        "_most_pixels",
        "_options",
        "_tables",
        "_watcher",
        "name",
    )

    def __init__(self, options: dict[str, int], name: str = "") -> None:
        self._handle = _create()
        if not self._handle:
            raise MemoryError
        self._options: dict[str, int] = {}
        self._crop: tuple[int, ...] | None = None
        self._tables = b""
        self._most_pixels = 0  # of any image so far, since its memory never shrinks
        self._watcher: Iterator[int] | None = None
        self._caught: list[BaseException] = []
        self.name = name
        self._set(options)
        self._watch_for_signals()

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
        context._watch_for_signals()
        return context

    def leave(self, idle: list["Context"], pixels: int) -> None:
        """After a successful call. A context that holds threads or too much memory is not kept."""
        self._borrowed = b""
        total = self._most_pixels = max(self._most_pixels, pixels)
        for context in idle:
            total += context._most_pixels
        if total <= _MOST_PIXELS_KEPT and "threads" not in self._options:
            idle.append(self)

    def close(self, destroy: Any = _destroy) -> None:
        """An exception can keep this object for long, but need not keep the library's memory."""
        handle, self._handle = self._handle, None
        destroy(handle)

    __del__ = close

    def _watch_for_signals(self) -> None:
        """Only the main thread handles them."""
        is_main = get_ident() == main_thread().ident
        if is_main == (self._watcher is not None):
            return
        self._watcher = _interruptions(self._caught) if is_main else None
        if self._watcher is not None:
            next(self._watcher)
        _set_progress(self._handle, _RESUME if is_main else None, self._watcher, _RESUME_INTERVAL)

    def _set(self, options: dict[str, int]) -> None:
        for option, value in options.items():
            if value != self._options.get(option) and _set(self._handle, OPTIONS[option], value):
                message = _message(self._handle).decode()
                in_c = f"the option HUFFJPEG_{option.upper()}"
                name = option.removeprefix("encode_")
                raise ERRORS["bad_argument"](message.replace(in_c, name))
        self._options = options

    def error(self, status: int) -> Error:
        """For a status above 0. If a signal's handler ended the call, this raises what it did."""
        if self._caught:
            self.close()
            raise self._caught.pop()
        return ERRORS[list(STATUSES)[status]](self.name + _message(self._handle).decode())

    def _fail(self, status: int) -> NoReturn:
        error = self.error(status)
        self.close()
        try:
            raise error
        finally:
            del error  # or the exception and this frame would hold each other

    def set_crop(self, crop: tuple[int, ...] | None) -> None:
        if crop != self._crop and (status := _set_region(self._handle, *(crop or (0, 0, 0, 0)))):
            self._fail(status)
        self._crop = crop

    def set_metadata(self, kind: str, data: bytes) -> None:
        if status := _set_metadata(self._handle, METADATA[kind], data, len(data)):
            self._fail(status)

    def set_quantization(self, steps: NDArray[Any]) -> None:
        if status := _set_quantization(self._handle, steps.tobytes(), len(steps)):
            self._fail(status)

    def set_tables(self, tables: bytes) -> None:
        if tables != self._tables and (status := _set_tables(self._handle, tables, len(tables))):
            self._fail(status)
        self._tables = tables

    def carry_metadata_to(self, image: NDArray[Any], channels: str, jpeg: bytes) -> None:
        width, height, _, pixel_format = _layout(image, channels)
        if status := _carry_metadata_to(self._handle, width, height, pixel_format, jpeg, len(jpeg)):
            self._fail(status)

    def read_header(self, jpeg: bytes) -> None:
        self._borrowed = jpeg
        if status := _borrow(self._handle, jpeg, len(jpeg)) or _read_header(self._handle):
            self._fail(status)

    # These take arrays with packed pixels.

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

    def read_planes(self, planes: Sequence[NDArray[Any]]) -> None:
        if status := _read_planes(self._handle, *_planes(planes), _layout(planes[0], "gray")[3]):
            self._fail(status)

    def encode_planes(self, planes: Sequence[NDArray[Any]]) -> None:
        if status := _write_planes(self._handle, *_planes(planes)):
            self._fail(status)

    def resize(self, image: NDArray[Any], channels: str) -> None:
        if status := _resize(self._handle, _address(image), *_layout(image, channels)):
            self._fail(status)

    # For a decode in pieces. The last two return the status, and leave errors to the caller.

    def feed(self, piece: bytes) -> None:
        """An empty piece ends the input."""
        if status := _feed(self._handle, piece, len(piece)) if piece else _end_input(self._handle):
            self._fail(status)

    def next_image(self) -> None:
        if status := _next_image(self._handle):
            self._fail(status)

    def try_header(self) -> int:
        status: int = _read_header(self._handle)
        return status

    def try_rows(self, rows: NDArray[Any], channels: str, first_row: int = 0) -> int:
        status: int = _read(self._handle, _address(rows), *_layout(rows, channels), first_row)
        return status

    def run(self, job: str, jpeg: bytes) -> None:
        if status := _ON_A_FILE[job](self._handle, jpeg, len(jpeg)):
            self._fail(status)

    def get(self, fact: str, index: int = 0) -> int:
        value: int = _get(self._handle, FACTS[fact] + index)
        return value

    def output(self) -> bytes:
        size = c_size_t()
        return _copy(_output(self._handle, size), size)

    def output_array(self, dtype: DTypeLike) -> NDArray[Any]:
        size = c_size_t()
        address = _output(self._handle, size)
        array = np.empty(size.value, np.uint8)
        ctypes.memmove(_address(array), address, size.value)
        return array.view(dtype)

    def metadata(self, kind: str, index: int = 0) -> bytes:
        size = c_size_t()
        return _copy(_metadata(self._handle, METADATA[kind] + index, size), size)

    def warnings(self) -> list[JpegWarning]:
        found: list[JpegWarning] = []
        while number := _warning_code(self._handle, len(found)):
            message = _warning(self._handle, len(found)).decode()
            found.append(JpegWarning(self.name + message, list(WARNINGS)[number - 1]))
        return found
