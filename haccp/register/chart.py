"""The geometry of a point's temperature chart, for the template to draw as SVG."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from haccp.register.readings import ReadingLine
from haccp.rules.calendar import DAY, Span
from haccp.rules.temperatures import Range, degrees
from haccp.services.compliance import midnight
from haccp.vocabularies import ReadingStatus

WIDTH, HEIGHT = 720, 170
LEFT, RIGHT, TOP, BOTTOM = 36, 712, 10, 148
MAX_DATES = 10


@dataclass(frozen=True)
class Axes:
    start: datetime
    end: datetime
    low: float
    high: float

    def x(self, moment: datetime) -> int:
        share = (moment - self.start) / (self.end - self.start)
        return round(LEFT + min(max(share, 0), 1) * (RIGHT - LEFT))

    def y(self, temperature: float) -> int:
        return round(BOTTOM - (temperature - self.low) / (self.high - self.low) * (BOTTOM - TOP))


def chart(entries: Sequence[ReadingLine], limits: Range, span: Span) -> dict[str, Any]:
    """Each entry keeps its own limits; `limits` is for a chart with no entry."""
    ends = [(each.lower_limit, each.upper_limit) for each in entries] or [(limits.low, limits.high)]
    values = [value for each in entries for value in (each.lowest, each.highest)]
    values += [value for pair in ends for value in pair if value is not None]
    step = next(s for s in (1, 2, 5, 10, 20, 50, 100) if (max(values) - min(values)) / s <= 5)
    first, last = math.ceil(min(values) / step) - 1, math.floor(max(values) / step) + 1
    axes = Axes(midnight(span.first), midnight(span.last + DAY), first * step, last * step)
    xs = [axes.x(each.moment) for each in entries]
    days = list(span)[:: math.ceil(len(span) / MAX_DATES)]
    return {
        "box": {"width": WIDTH, "height": HEIGHT, "left": LEFT, "right": RIGHT, "bottom": BOTTOM},
        "levels": [(axes.y(n * step), degrees(n * step)) for n in range(first, last + 1)],
        "dates": [(axes.x(midnight(day) + DAY / 2), f"{day:%d/%m}") for day in days],
        "limits": " ".join(_limit_lines(axes, [LEFT, *xs[1:], RIGHT], ends)),
        "line": " ".join(
            f"{x},{axes.y((each.lowest + each.highest) / 2)}"
            for x, each in zip(xs, entries, strict=True)
        ),
        "marks": [
            (x, axes.y(each.lowest), axes.y(each.highest), each.status != ReadingStatus.COMPLIANT)
            for x, each in zip(xs, entries, strict=True)
        ],
    }


def _limit_lines(axes: Axes, edges: list[int], ends: Sequence[tuple[Any, Any]]) -> Iterator[str]:
    """One stroke for as long as a limit stays the same."""
    for side in (0, 1):
        since = 0
        for index, pair in enumerate(ends):
            if index + 1 == len(ends) or ends[index + 1][side] != pair[side]:
                if pair[side] is not None:
                    yield f"M{edges[since]} {axes.y(pair[side])}H{edges[index + 1]}"
                since = index + 1
