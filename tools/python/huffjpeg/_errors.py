"""What is raised, and what is warned of.

Each class can be made from a message alone, as pickle and PyTorch's loaders do.
"""

from collections.abc import Iterable
from typing import Any
from warnings import warn

from numpy.typing import NDArray


class Error(Exception):
    """The library refused a file, or a request.

    `code` is "not_jpeg", "unsupported", "corrupt", "truncated", "over_limit", "out_of_memory" or
    "bad_argument". With the last, the exception is a ValueError too.
    """

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class ArgumentError(Error, ValueError):
    pass


class BatchError(Error):
    """Some files of a batch could not be decoded. `code` is that of the first.

    `errors` has the exception of each by its index. `images` is the whole batch, with zeros in
    their places.
    """

    errors: dict[int, Error | OSError]
    images: NDArray[Any]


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
