"""Rate-distortion curves as SVG: a panel for each metric, a line for each encoder."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from statistics import fmean, geometric_mean

from curves import Curve
from scoring import Metric

COLORS = ("#666666", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
PANEL_WIDTH, PANEL_HEIGHT, LEGEND_ROW = 440, 320, 20
Line = list[tuple[float, float]]  # bits a pixel, score


@dataclass(frozen=True)
class Axis:
    """From 0 or a round number below the values, to one above, drawn from `start` to `end`."""

    ticks: list[float]
    start: float
    end: float

    @staticmethod
    def around(values: Sequence[float], start: float, end: float) -> "Axis":
        span = max(values) - min(values) or 1
        unit = 10 ** math.floor(math.log10(span / 7))
        step = next(unit * m for m in (1, 2, 5, 10) if span / (unit * m) <= 7)
        first, last = math.floor(min(values) / step), math.floor(max(values) / step) + 1
        return Axis([i * step for i in range(first, last + 1)], start, end)

    def place(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)


def text(x: float, y: float, anchor: str, words: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'


def stroke(points: Sequence[tuple[float, float]], color: str, width: float = 1.6) -> str:
    path = " ".join(f"{x},{y}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{color}" stroke-width="{width}"/>'


def panel(metric: Metric, lines: Sequence[Line], left: int, top: int) -> list[str]:
    across = Axis.around([x for line in lines for x, _ in line], left + 55, left + PANEL_WIDTH - 20)
    up = Axis.around([y for line in lines for _, y in line], top + PANEL_HEIGHT - 50, top + 35)
    middle = (across.start + across.end) / 2
    better = "higher" if metric.merit(2) > metric.merit(1) else "lower"
    parts = [
        text(middle, top + 22, "middle", f"{metric.name} ({better} is better)"),
        text(middle, up.start + 36, "middle", "bits a pixel"),
    ]
    for tick in across.ticks:
        x = across.place(tick)
        parts.append(stroke([(x, up.start), (x, up.end)], "#dddddd", 1))
        parts.append(text(x, up.start + 17, "middle", f"{tick:g}"))
    for tick in up.ticks:
        y = up.place(tick)
        parts.append(stroke([(across.start, y), (across.end, y)], "#dddddd", 1))
        parts.append(text(across.start - 6, y + 4, "end", f"{tick:g}"))
    for i, line in enumerate(lines):
        places = [(across.place(x), up.place(y)) for x, y in line]
        parts.append(stroke(places, COLORS[i % len(COLORS)]))
    return parts


def mean_line(curves: Sequence[Curve], pixels: Sequence[int], metric: Metric) -> Line:
    """A point for each quality: the geometric mean of the images' rates, and their mean score."""
    return [
        (
            geometric_mean(8 * point.size / count for point, count in zip(points, pixels)),
            fmean(point.scores[metric.name] for point in points),
        )
        for points in zip(*curves)
    ]


def plot(
    encoders: Mapping[str, Sequence[Curve]], pixels: Sequence[int], metrics: Sequence[Metric]
) -> str:
    parts = []
    for i, name in enumerate(encoders):
        y = LEGEND_ROW * (i + 1)
        parts.append(stroke([(55, y - 4), (85, y - 4)], COLORS[i % len(COLORS)], 3))
        parts.append(text(93, y, "start", name))
    top = LEGEND_ROW * len(encoders) + 8
    for i, metric in enumerate(metrics):
        lines = [mean_line(curves, pixels, metric) for curves in encoders.values()]
        parts += panel(metric, lines, i % 2 * PANEL_WIDTH, top + i // 2 * PANEL_HEIGHT)
    width, height = 2 * PANEL_WIDTH, top + (len(metrics) + 1) // 2 * PANEL_HEIGHT
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">'
    )
    page = '<rect width="100%" height="100%" fill="white"/>'
    return "\n".join([opening, page, *parts, "</svg>\n"])
