"""What is raised, and what is warned of.

Each class can be made from a message alone, as pickle and PyTorch's loaders do. That is all that a
loader passes on from its workers, so each code has a class of its own, which keeps the code.
"""

from collections.abc import Iterable
from typing import Any, TypeVar
from warnings import warn


class Error(Exception):
    """The library refused a file, or a request.

    `code` is "not_jpeg", "unsupported", "corrupt", "truncated", "over_limit", "out_of_memory" or
    "bad_argument". With the last, the exception is a ValueError too.
    """

    code = ""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code or self.code


class BatchError(Error):
    """Some files of a batch could not be decoded.

    `code` is that of the first failure, or "unreadable" if that was a path that could not be read.
    `errors` has each file's Error or OSError, by its index. `images` is the whole batch, with zeros
    in the places of those files.
    """

    errors: dict[int, Error | OSError]
    images: Any


_Kind = TypeVar("_Kind", bound=Error)


def _class_for_each_code(base: type[_Kind], codes: str) -> dict[str, type[_Kind]]:
    classes = {}
    for code in codes.split():
        name = code.title().replace("_", "") + base.__name__
        bases = (base, ValueError) if code == "bad_argument" else (base,)
        classes[code] = globals()[name] = type(name, bases, {"code": code, "__module__": __name__})
    return classes


_CODES = "not_jpeg unsupported corrupt truncated over_limit bad_argument out_of_memory"
ERRORS = _class_for_each_code(Error, _CODES)
BATCH_ERRORS = _class_for_each_code(BatchError, f"{_CODES} unreadable")


class JpegWarning(UserWarning):
    """Something was odd, damaged or dropped.

    `code` is a name such as "cut_off" or "dropped". In a batch, `index` says which file it was.
    """

    def __init__(self, message: str, code: str = "", index: int | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.index = index


def issue(warnings: Iterable[JpegWarning]) -> None:
    """Warns on behalf of the line that called a public function."""
    for warning in warnings:
        warn(warning, stacklevel=3)
