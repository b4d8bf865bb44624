"""Writes the C API's reference from its header: c_reference.py > docs/c-api.md"""

import re
from pathlib import Path

HEADER = Path(__file__).resolve().parents[3] / "codec/include/huffjpeg/huffjpeg_c.h"
INTRODUCTION = """# The C API

This reference is generated from [`huffjpeg_c.h`](../codec/include/huffjpeg/huffjpeg_c.h).
For a first program and for linking, see [the library's page](library.md#c). The defaults are in [one table](defaults.md).
"""


def prose(comment: str) -> str:
    """A comment as Markdown, with a line for each paragraph and the API's names as code."""
    text = re.sub(r"\n *\*(?!/) ?", "\n", comment).removeprefix("/*").removesuffix("*/")
    text = "\n\n".join(" ".join(paragraph.split()) for paragraph in text.split("\n\n"))
    return re.sub(r"huffjpeg_\w+\(\)|HUFFJPEG_\w+_\.\.\.|HUFFJPEG_\w+", r"`\g<0>`", text)


def constants(enum: str) -> str:
    """A table if the constants have comments, and otherwise a list."""
    found = re.findall(r"(\w+) = (-?\d+),?\s*(/\*.*?\*/)?", enum, re.DOTALL)
    if not any(comment for _, _, comment in found):
        return ", ".join(f"`{name}` ({value})" for name, value, _ in found)
    rows = [f"| `{name}` | {value} | {prose(comment)} |" for name, value, comment in found]
    return "\n".join(["| Name | Value | Meaning |", "|---|--:|---|", *rows])


def section(text: str) -> list[str]:
    parts = []
    for item in text.strip().split("\n\n"):
        end = item.index("*/") + 2
        comment, code = prose(item[:end]), item[end:].strip()
        if code.startswith("enum"):
            parts += [comment, constants(code)]
        elif code:
            lines = code.replace("HUFFJPEG_API ", "").replace("\n" + " " * 13, "\n")
            parts += [f"```c\n{lines}\n```", comment]
        else:
            parts.append(comment)
    return parts


def reference() -> str:
    header = HEADER.read_text(encoding="utf-8")
    start, *pieces = re.split(r"/\* ---- (.*) ---- \*/", header[: header.rindex("#ifdef")])
    parts = [INTRODUCTION + "\n" + prose(start[: start.index("*/")]).split("\n\n", 1)[1]]
    for title, text in zip(pieces[::2], pieces[1::2], strict=True):
        parts += [f"## {title}", *section(text)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(reference(), end="")
