"""From the arguments that several functions share to the library's options."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from mmap import mmap
from typing import IO, Any, Literal, SupportsIndex, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from huffjpeg._native import integer

Buffer: TypeAlias = bytes | bytearray | memoryview | mmap | NDArray[Any]
Source: TypeAlias = str | os.PathLike[str] | Buffer | IO[bytes]
Integers: TypeAlias = Iterable[SupportsIndex]
Options: TypeAlias = dict[str, int]

Mode: TypeAlias = Literal["RGB", "BGR", "RGBA", "BGRA", "L", "GRAY", "CMYK"]
Filter: TypeAlias = Literal["lanczos", "bicubic", "bilinear"]
StoredColor: TypeAlias = Literal["ycbcr", "rgb", "cmyk", "ycck"]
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
_FILTERS: dict[str | None, int] = {"lanczos": 0, "bicubic": 1, "bilinear": 2}
_STORED_COLORS: dict[str | None, int] = {"ycbcr": 1, "rgb": 2, "cmyk": 3, "ycck": 4}
_KEPT: dict[str | None, int] = {"copyright": 1, "location": 2, "video": 4}

_Choice = TypeVar("_Choice")


@dataclass(frozen=True, kw_only=True)
class Limits:
    """A file that would pass one is refused at once. None leaves the library's own in place."""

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


def plain_array(name: str, array: NDArray[Any]) -> NDArray[Any]:
    """As a plain array of our own, whose shape and memory no subclass or thread can change."""
    if not isinstance(array, np.ndarray):
        raise TypeError(f"{name} must be a NumPy array, not {type(array).__name__}")
    return np.asarray(array).view()


def bytes_of(name: str, buffer: Buffer) -> bytes:
    """Any other buffer is copied, so that nothing can change it while the library reads it."""
    if type(buffer) is bytes:
        return buffer
    try:
        view = memoryview(buffer)  # type: ignore[arg-type]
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


def picture_options(
    orient: bool,
    srgb: bool,
    size: Integers | None,
    fit: Integers | None,
    fill: Integers | None,
    filter: Filter,
    flip: bool,
    stored_color: StoredColor | None,
    strict: bool,
) -> Options:
    """What decode() and recompress() share."""
    options: Options = {
        "apply_orientation": orient is True or flag("orient", orient),
        "srgb": srgb is True or flag("srgb", srgb),
        "strict": strict is True or flag("strict", strict),
        "mirror": flip is not False and flag("flip", flip),
        "filter": choose("filter", filter, _FILTERS),
    }
    for name, box in (("size", size), ("fit", fit), ("fill", fill)):
        if box is not None:
            width, height = integers(name, box, ("width", "height"))
            if width == height == 0:
                raise ValueError(f"{name} must have a width or a height")
            options[f"{name}_width"], options[f"{name}_height"] = width, height
    if stored_color is not None:
        options["stored_color"] = choose("stored_color", stored_color, _STORED_COLORS)
    return options
