"""Random programmes, written as people write them, are read back as the same events."""

from datetime import date, time, timedelta
from itertools import groupby
from typing import NamedTuple

from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.transfer import LAYOUTS
from catalog.transfer.reading.rows import read_rows
from tests.catalog.transfer.files import ROME
from tests.catalog.transfer.test_date_phrases import spans_of
from unpli.core.tables import write_csv, write_xlsx

MONTHS = "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre".split()  # noqa: E501, SIM905
WEEKDAYS = ("lunedì", "martedì", "mercoledì", "giovedì", "venerdì", "sabato", "domenica")
ORDINALS = ("prim", "second", "terz", "quart")


class Event(NamedTuple):
    #: The first and the last day of each date.
    dates: list[tuple[date, date]]
    #: With no month, and with it.
    days: str
    phrase: str
    hour: time | None
    town: str

    @property
    def month(self):
        return MONTHS[self.dates[0][0].month - 1]


@st.composite
def events(draw, year):
    first = date(year, draw(st.integers(1, 12)), draw(st.integers(1, 20)))
    last = first + timedelta(draw(st.integers(1, 8)))
    month, weekday = MONTHS[first.month - 1], WEEKDAYS[first.weekday()]
    a, b, later = first.day, last.day, WEEKDAYS[last.weekday()]
    every = (first + timedelta(7 * n) for n in range(-4, 5))
    nth = f"{ORDINALS[(a - 1) // 7]}{'a' if weekday == 'domenica' else 'o'} {weekday}"
    one, both = [(first, first)], [(first, first), (last, last)]
    forms = [
        (one, f"{a}", f"{'primo' if a == 1 else a} {month}"),
        (one, f"{weekday[:3]} {a}", f"{weekday[:3]} {a} {month}"),
        (one, f"{a} ({weekday})", f"{a} {month} ({weekday})"),
        (one, f"{weekday} {a}", f"{weekday} {first:%d/%m/%Y}"),
        (one, nth, f"{nth} di {month}"),
        (both, f"{a} e {b}", f"{a}/{b}/{first:%m/%Y}"),
        (both, f"{weekday} {a} e {later} {b}", f"{weekday} {a} e {later} {b} {month}"),
        ([(first, last)], f"{a}-{b}", f"dal {a} al {b} {month}"),
        ([(first, last)], f"dal {a} al {b}", f"da {weekday} {a} a {later} {b} {month} {year}"),
        (
            [(d, d) for d in every if d.month == first.month],
            f"ogni {weekday}",
            f"ogni {weekday} di {month}",
        ),
    ]
    hour = draw(st.none() | st.builds(time, st.integers(8, 22), st.sampled_from([0, 10, 30])))
    return Event(
        *draw(st.sampled_from(forms)), hour, draw(st.sampled_from(["Edolo", "Borgoverde"]))
    )


def lines(programme, when, ditto):
    for index, (name, event) in enumerate(programme):
        is_repeated = ditto and index and programme[index - 1][1].town == event.town
        hour = f"{event.hour:%H.%M}" if event.hour else ""
        yield [*when(event, hour), name, ditto if is_repeated else event.town]


def plain(programme, year, ditto):
    rows = lines(programme, lambda event, hour: [f"{event.phrase} {hour}"], ditto)
    return write_csv([[f"Calendario {year}"], ["Quando", "Evento", "Comune"], *rows]), ""


def in_columns(programme, year, ditto):
    rows = lines(programme, lambda event, hour: [year, event.month, event.days, hour], ditto)
    return write_csv([["Anno", "Mese", "Giorno", "Ora", "Evento", "Comune"], *rows]), ""


def by_month(programme, ditto):
    for month, own in groupby(programme, lambda each: each[1].month):
        yield month, list(lines(list(own), lambda event, hour: [event.days, hour], ditto))


def under_titles(programme, year, ditto):
    rows = [row for month, own in by_month(programme, ditto) for row in ([month.upper()], *own)]
    return write_csv([["Giorno", "Ora", "Evento", "Comune"], *rows]), f"feste-{year}.csv"


def on_sheets(programme, year, ditto):
    header = [["Quando", "", "Evento", "Comune"], ["Giorno", "Ora"]]
    sheets = {f"{month} {year}": header + own for month, own in by_month(programme, ditto)}
    return write_xlsx(sheets), ""


@settings(max_examples=120)
@given(st.data())
def test_a_programme_reads_back(data):
    year = data.draw(st.integers(2026, 2033))
    drawn = sorted(data.draw(st.lists(events(year), min_size=1, max_size=7)), key=lambda e: e.dates)
    programme = [(f"Festa {number}", event) for number, event in enumerate(drawn)]
    layout = data.draw(st.sampled_from([plain, in_columns, under_titles] * 3 + [on_sheets]))
    content, filename = layout(programme, year, data.draw(st.sampled_from(["", '"', "idem"])))
    table = read_rows(LAYOUTS["events"], content, {}, filename)
    assert [(row["name"], row["city"]) for row in table] == [(n, e.town) for n, e in programme]
    for row, event in zip(table, drawn, strict=True):
        found = [(s.start.astimezone(ROME), s.finish.astimezone(ROME)) for s in spans_of(row, 9)]
        assert [(start.date(), end.date()) for start, end in found] == event.dates
        assert {start.time() for start, _end in found} == {event.hour or time.min}
    assert all("no year" in each.message for each in table.report.warnings)
