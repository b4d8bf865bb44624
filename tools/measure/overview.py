#!/usr/bin/python3
"""Draws the README's picture from the benchmarks' tables in the manual, so that they cannot differ.

  tools/measure/overview.py > docs/overview.svg
"""

from dataclasses import dataclass
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
OURS, PEERS = "#0072b2", "#a6a6a6"
PANEL_WIDTH, NAME_WIDTH, LONGEST_BAR = 440, 150, 220
ROW, HEADING = 24, 50


@dataclass(frozen=True)
class Panel:
    title: str
    unit: str
    bars: dict[str, float]
    style: str = "{:.0f}"


def figures(page: str, row: str) -> list[float]:
    """The numbers in the page's first table row of that name."""
    for line in (DOCS / page).read_text(encoding="utf-8").splitlines():
        cells = [cell.strip() for cell in line.replace("`", "").replace("*", "").split("|")]
        if cells[1:2] == [row]:
            return [float(cell) for cell in cells[2:] if cell.replace(".", "").isdigit()]
    raise SystemExit(f"overview.py: {page} has no row '{row}'")


def speed(title: str, row: str, ours: dict[str, str]) -> Panel:
    """The peers come from `row`, and our bars from the rows that `ours` names."""
    bars = {name: figures("performance.md", own)[0] for name, own in ours.items()}
    _, bars["libjpeg-turbo"], bars["stb"], _ = figures("performance.md", row)
    return Panel(title, "Megapixels per second on one thread: longer is better", bars)


def size(metric: str, column: int) -> Panel:
    rows = {
        "huffjpeg, best": "huffjpeg best, progressive",
        "huffjpeg, balanced": "huffjpeg balanced, baseline",
        "jpegli": "jpegli, progressive",
        "mozjpeg": "mozjpeg, progressive",
    }
    bars = {name: figures("compression.md", row)[column] for name, row in rows.items()}
    unit = "Share of libjpeg-turbo's bytes: shorter is better"
    return Panel(f"Size at the same score, by {metric}", unit, bars | {"libjpeg-turbo": 1}, "{:.1%}")


def draw(panel: Panel, left: int, top: int) -> list[str]:
    parts = [
        f'<text x="{left}" y="{top + 20}" font-size="15" font-weight="bold">{panel.title}</text>',
        f'<text x="{left}" y="{top + 38}" fill="#555555">{panel.unit}</text>',
    ]
    for i, (name, value) in enumerate(panel.bars.items()):
        x, y = left + NAME_WIDTH, top + HEADING + i * ROW
        length = round(LONGEST_BAR * value / max(panel.bars.values()))
        color = OURS if name.startswith("huffjpeg") else PEERS
        parts += [
            f'<text x="{left}" y="{y + 14}">{name}</text>',
            f'<rect x="{x}" y="{y}" width="{length}" height="18" fill="{color}"/>',
            f'<text x="{x + length + 6}" y="{y + 14}">{panel.style.format(value)}</text>',
        ]
    return parts


def main() -> None:
    margin = 12
    decoders = {"huffjpeg": "decode"}
    encoders = {"huffjpeg, fast": "encode", "huffjpeg, balanced": "encode-balanced"}
    parts, top = [], margin
    for pair in (
        (speed("Decoding", "decode", decoders), speed("Encoding", "encode", encoders)),
        (size("Butteraugli", 0), size("SSIMULACRA 2", 3)),
    ):
        for i, panel in enumerate(pair):
            parts += draw(panel, margin + i * PANEL_WIDTH, top)
        top += HEADING + ROW * max(len(panel.bars) for panel in pair) + margin
    width = 2 * PANEL_WIDTH + margin
    print(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{top}" '
        f'viewBox="0 0 {width} {top}" font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>',
        *parts,
        "</svg>",
        sep="\n",
    )


if __name__ == "__main__":
    main()
