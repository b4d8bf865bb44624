"""From the arguments that several functions share to the library's options."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from mmap import mmap
from typing import IO, Any, Literal, Protocol, SupportsIndex, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from huffjpeg._native import has_packed_pixels, integer


class Tensor(Protocol):
    """PyTorch's, on the CPU, where numpy() shares its memory."""

    def data_ptr(self) -> int: ...
    def numpy(self) -> NDArray[Any]: ...


Array: TypeAlias = NDArray[Any] | Tensor
Buffer: TypeAlias = bytes | bytearray | memoryview | mmap | Array
Source: TypeAlias = str | os.PathLike[str] | Buffer | IO[bytes]
Integers: TypeAlias = Iterable[SupportsIndex]
Options: TypeAlias = dict[str, int]

ScreenMode: TypeAlias = Literal["RGB", "BGR", "RGBA", "BGRA", "L", "GRAY"]
Mode: TypeAlias = ScreenMode | Literal["CMYK"]
Filter: TypeAlias = Literal["lanczos", "bicubic", "bilinear"]
StoredColor: TypeAlias = Literal["ycbcr", "rgb", "cmyk", "ycck"]
Effort: TypeAlias = Literal["fast", "balanced", "best"]
Subsampling: TypeAlias = Literal["4:4:4", "4:2:2", "4:2:0"]
Strip: TypeAlias = bool | Literal["location"]
Kept: TypeAlias = Literal["copyright", "location", "video"]
Keep: TypeAlias = Kept | list[Kept] | tuple[Kept, ...] | set[Kept]

# The library's name for each mode, and what it adds to the shape of an array.
MODES: dict[str | None, tuple[str, tuple[int, ...]]] = {
    "RGB": ("rgb", (3,)),
    "BGR": ("bgr", (3,)),
    "RGBA": ("rgba", (4,)),
    "BGRA": ("bgra", (4,)),
    "L": ("gray", ()),
    "GRAY": ("gray", ()),
    "CMYK": ("cmyk", (4,)),
}
SCREEN_MODES = {mode: layout for mode, layout in MODES.items() if mode != "CMYK"}
_USUAL_MODES: dict[tuple[int, ...], ScreenMode] = {(): "L", (3,): "RGB", (4,): "RGBA"}
_FILTERS: dict[str | None, int] = {"lanczos": 0, "bicubic": 1, "bilinear": 2}
_STORED_COLORS: dict[str | None, int] = {"ycbcr": 1, "rgb": 2, "cmyk": 3, "ycck": 4}
EFFORTS: dict[str | None, int] = {"fast": 0, "balanced": 1, "best": 2}
_SUBSAMPLINGS = {None: 0, "4:4:4": 444, "4:2:2": 422, "4:2:0": 420}
_KEPT: dict[str | None, int] = {"copyright": 1, "location": 2, "video": 4}

_Choice = TypeVar("_Choice")


@dataclass(frozen=True, kw_only=True)
class Limits:
    """A file that would exceed a limit is refused at once. None keeps the library's default."""

    max_pixels: int | None = None
    max_memory: int | None = None  # in bytes, besides the source and a decode's array
    max_scans: int | None = None


def choose(name: str, value: str | None, choices: Mapping[str | None, _Choice]) -> _Choice:
    try:
        return choices[value]
    except (KeyError, TypeError):
        kind = ValueError if isinstance(value, str) else TypeError
        raise kind(
            f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}"
        ) from None


def flag(name: str, value: object) -> bool:
    """Takes NumPy's and PyTorch's booleans too, but not a word that merely counts as true."""
    if value not in (False, True):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def integers(name: str, values: Integers, parts: tuple[str, ...]) -> tuple[int, ...]:
    try:
        items = tuple(islice(values, len(parts) + 1))
    except (TypeError, NotImplementedError):
        raise TypeError(f"{name} must be ({', '.join(parts)}), not {values!r}") from None
    if len(items) != len(parts):
        raise ValueError(f"{name} must be ({', '.join(parts)}), not {values!r}")
    return tuple([integer(name, item) for item in items])


def crop_of(crop: Integers | None) -> tuple[int, ...] | None:
    if crop is None:
        return None
    box = integers("crop", crop, ("x", "y", "width", "height"))
    if min(box[2:]) < 1:
        raise ValueError(f"crop must have a width and a height, not {box}")
    return box


def _without_tensor(value: Any) -> Any:
    return value.numpy() if hasattr(value, "data_ptr") else value


def plain_array(name: str, array: Array) -> NDArray[Any]:
    """As a plain array of our own, whose shape and memory no subclass or thread can change."""
    if not isinstance(array := _without_tensor(array), np.ndarray):
        raise TypeError(f"{name} must be a NumPy array or a tensor, not {type(array).__name__}")
    return np.asarray(array).view()


def pixels_of(array: Array, mode: ScreenMode | None) -> tuple[NDArray[Any], str]:
    """An image as the library takes it, and the library's name for its channels."""
    image = given = plain_array("the image", array)
    if image.dtype not in (np.uint8, np.uint16):
        raise TypeError(f"the image must be uint8 or uint16, not {image.dtype}")
    if image.shape[2:] == (1,):
        image = image[:, :, 0]
    if image.ndim < 2 or image.size == 0 or image.shape[2:] not in _USUAL_MODES:
        raise ValueError(
            f"an image has the shape (height, width) or (height, width, 3 or 4), not {given.shape}"
        )
    if max(image.shape) > 65535:  # before a copy is made
        raise ValueError(f"a side of an image is at most 65535, but the shape is {given.shape}")
    channels, depth = choose(
        "mode", _USUAL_MODES[image.shape[2:]] if mode is None else mode, SCREEN_MODES
    )
    if image.shape[2:] != depth:
        raise ValueError(f"an image of the shape {given.shape} is not {mode}")
    return image if has_packed_pixels(image) else np.ascontiguousarray(image), channels


def bytes_of(name: str, buffer: Buffer) -> bytes:
    """Any other buffer is copied, so that nothing can change it while the library reads it."""
    if type(buffer) is bytes:
        return buffer
    plain = _without_tensor(buffer)
    try:
        view = memoryview(plain)
    except TypeError:
        raise TypeError(f"{name} must hold bytes, which {type(buffer).__name__} does not") from None
    with view:
        if view.itemsize != 1:
            raise TypeError(f"{name} must hold bytes, not items of {view.itemsize} bytes")
        return view.tobytes()


def load(source: Source) -> tuple[bytes, str]:
    """The bytes of a source, and what its messages start with."""
    if type(source) is bytes:
        return source, ""
    if isinstance(source, (str, os.PathLike)):
        with open(source, "rb", buffering=0) as file:
            return file.read(), f"{os.fspath(source)!r}: "
    if hasattr(source, "read") and not isinstance(source, mmap):
        return bytes_of("the file", source.read()), ""
    return bytes_of("a source that is no path or file", source), ""


def tables_of(tables: Buffer | None) -> bytes:
    return b"" if tables is None else bytes_of("tables", tables)


def work_options(threads: int, limits: Limits | None) -> Options:
    options: Options = {} if (count := integer("threads", threads)) == 1 else {"threads": count}
    if limits is not None:
        if not isinstance(limits, Limits):
            raise TypeError(f"limits must be a huffjpeg.Limits, not {type(limits).__name__}")
        for name, value in vars(limits).items():
            if value is not None:
                options[name] = integer(name, value, 64)
    return options


def metadata_options(strip: Strip, keep: Keep) -> Options:
    names = keep if isinstance(keep, list | tuple | set) else [keep]
    options: Options = {"keep": sum({choose("keep", name, _KEPT) for name in names})}
    if strip == "location":
        return options | {"strip_location": True}
    if isinstance(strip, str):  # so that a misspelled choice is not taken for True
        message = f"strip must be True, False or 'location', not {strip!r}"
        raise ValueError(message)  # noqa: TRY004
    return options | {"strip": flag("strip", strip)}


def framing_options(
    size: Integers | None, fit: Integers | None, fill: Integers | None, filter: Filter, flip: bool
) -> Options:
    options: Options = {
        "mirror": flip is not False and flag("flip", flip),
        "filter": choose("filter", filter, _FILTERS),
    }
    for name, box in (("size", size), ("fit", fit), ("fill", fill)):
        if box is not None:
            width, height = integers(name, box, ("width", "height"))
            if width == height == 0:
                raise ValueError(f"{name} must have a width or a height")
            options[f"{name}_width"], options[f"{name}_height"] = width, height
    return options


def reading_options(
    orient: bool, srgb: bool, stored_color: StoredColor | None, strict: bool
) -> Options:
    options: Options = {
        "apply_orientation": orient is True or flag("orient", orient),
        "srgb": srgb is True or flag("srgb", srgb),
        "strict": strict is True or flag("strict", strict),
    }
    if stored_color is not None:
        options["stored_color"] = choose("stored_color", stored_color, _STORED_COLORS)
    return options


def coding_options(
    quality: int,
    effort: Effort,
    subsampling: Subsampling | None,
    progressive: bool,
    target_size: int | None,
) -> Options:
    options: Options = {
        "quality": integer("quality", quality),
        "effort": choose("effort", effort, EFFORTS),
    }
    if subsampling is not None:
        options["subsampling"] = choose("subsampling", subsampling, _SUBSAMPLINGS)
    if flag("progressive", progressive):
        options["progressive"] = True
    if target_size is not None:
        options["target_size"] = integer("target_size", target_size, 64)
        if options["target_size"] < 1:
            raise ValueError(f"target_size must be a number of bytes, or None, not {target_size}")
    return options
