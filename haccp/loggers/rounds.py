"""A sheet with a row for each day, and a column for each round: morning and evening."""

import re
from collections.abc import Callable, Mapping

from django.utils.translation import gettext as _

from unpli.core.tables import Table
from unpli.core.text import fold

_HOURS = {
    r"mattin[ao]|matt|morning|am|apertura": "08:00",
    r"mezzogiorno|pranzo|noon|midday": "12:00",
    r"pomeriggio|pom|afternoon": "16:00",
    r"sera|serale|evening|pm|chiusura": "20:00",
}
_CLOCK = re.compile(r"(?:\b(?:ore|h)\.? ?|\b(?=\d\d?[:.]\d\d))([01]?\d|2[0-3])(?:[:.]([0-5]\d))?\b")
_TEMPERATURE = re.compile(r"[-−+]? ?\d{1,3}([.,]\d{1,3})? ?[°º]? ?[cf]?", re.IGNORECASE)
_IS_TIME = re.compile(r"^(ora|orario|time|firma|operatore|note)\b")


def rounds_in(samples: Mapping[str, list[str]], point_name: str) -> dict[str, str]:
    """The time of day of each column of temperatures that names one."""
    found = {
        heading: hour
        for heading, cells in samples.items()
        if (hour := _hour_in(fold(heading)))
        and (not cells or any(map(_TEMPERATURE.fullmatch, cells)))
    }
    own = {
        h: hour
        for h, hour in found.items()
        if re.search(rf"{re.escape(fold(point_name))}\b", fold(h))
    }
    first_of_each = {hour: heading for heading, hour in reversed((own or found).items())}
    return {heading: hour for hour, heading in sorted(first_of_each.items())}


def read_rounds(rounds: Mapping[str, str], read: Callable[[dict[str, str | None]], Table]) -> Table:
    """One table, with a row for each cell. `read` takes the overrides for one round."""
    tables = [read(dict.fromkeys(rounds) | {heading: "temperature"}) for heading in rounds]
    whole, rows = tables[0], []
    for table, (heading, hour) in zip(tables, rounds.items(), strict=True):
        table.report, table.headings["time"] = whole.report, heading
        whole.report.columns[heading] = "temperature"
        if not _CLOCK.search(fold(heading)):
            whole.report.warn(None, heading, _("These readings were taken to be at %s.") % hour)
        for row in table:
            if "temperature" in row:
                row["time"] = hour
                rows.append(row)
    whole.rows = sorted(rows, key=lambda row: row.line)
    return whole


def _hour_in(heading: str) -> str | None:
    if _IS_TIME.match(heading):
        return None
    if clock := _CLOCK.search(heading):
        return f"{int(clock[1]):02}:{clock[2] or '00'}"
    words = heading.replace("_", " ")
    return next(
        (hour for names, hour in _HOURS.items() if re.search(rf"\b({names})\b", words)), None
    )
