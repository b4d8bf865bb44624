"""From measured points to bytes for the same look."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from scoring import Metric, Point

Curve = list[Point]  # one image through one encoder, in order of quality


def size_at(curve: Curve, metric: Metric, score: float) -> float | None:
    """The bytes at which the curve first reaches `score`, or None if it does not span it.

    Between two points, log(bytes) is taken as linear in the metric's merit.
    """
    goal = metric.merit(score)
    merits = [metric.merit(point.scores[metric.name]) for point in curve]
    for i, merit in enumerate(merits):
        if merit == goal:
            return curve[i].size
        if merit > goal:
            if i == 0:
                return None
            share = (goal - merits[i - 1]) / (merit - merits[i - 1])
            return curve[i - 1].size * math.pow(curve[i].size / curve[i - 1].size, share)
    return None


@dataclass(frozen=True)
class Share:
    ratio: float  # the geometric mean of bytes over the reference's; NaN if no level is spanned
    spanned: float  # the share of levels that went into it


def share_of_bytes(curves: Sequence[Curve], levels: Sequence[Curve], metric: Metric) -> Share:
    """Compares each image's curve with the reference's points for that image."""
    logs = [
        math.log(size / level.size)
        for curve, points in zip(curves, levels, strict=True)
        for level in points
        if (size := size_at(curve, metric, level.scores[metric.name])) is not None
    ]
    return Share(math.exp(fmean(logs)) if logs else math.nan, len(logs) / sum(map(len, levels)))
