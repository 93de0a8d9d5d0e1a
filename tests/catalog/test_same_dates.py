"""One intent gives the same dates, whichever way it comes in and whichever way it is read."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import icalendar
import recurring_ical_events
from django.utils import timezone
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from catalog.dates.recurrence import WEEKDAY_CODES
from tests.catalog.samples import event
from tests.catalog.transfer.files import load
from tests.e015.feeds import read_feed
from tests.office.pages import Office
from tests.world import partner

ROME = ZoneInfo("Europe/Rome")
DAY_NAMES = ("lunedì", "martedì", "mercoledì", "giovedì", "venerdì", "sabato", "domenica")
ORDINALS = {1: "prim", 2: "second", 3: "terz"}


@dataclass
class Intent:
    kind: str
    first: date
    last: date
    hours: tuple[time, time] | None = None
    weekday: int = 0
    nth: int = 0
    skipped: date | None = None
    called_off: date | None = None

    @property
    def frequency(self):
        return {"evenings": "daily"}.get(self.kind, self.kind)

    @property
    def repeats(self):
        return self.kind not in ("day", "period")

    @property
    def code(self):
        return f"{self.nth or ''}{WEEKDAY_CODES[self.weekday]}"

    def days(self):
        every = (self.first + timedelta(n) for n in range((self.last - self.first).days + 1))
        if self.kind in ("weekly", "monthly"):
            every = (day for day in every if day.weekday() == self.weekday)
        return [day for day in every if self.nth in (0, (day.day + 6) // 7)]

    def spans(self):
        """Worked out here, day by day, with none of the product's arithmetic."""
        runs = []
        for day in self.days():
            if day in (self.skipped, self.called_off):
                continue
            if self.kind == "period" and runs and runs[-1][1] == day - timedelta(1):
                runs[-1][1] = day
            else:
                runs.append([day, day])
        start, end = self.hours or (time.min, time(23, 59, 59))
        return [(at(a, start), at(b + timedelta(end < start), end)) for a, b in runs]


def at(day, clock):
    return datetime.combine(day, clock, ROME).astimezone(UTC)


@st.composite
def intents(draw):
    kind = draw(st.sampled_from(["day", "period", "evenings", "weekly", "monthly"]))
    first = timezone.localdate() + timedelta(draw(st.integers(1, 200)))
    length = {"day": (0, 0), "period": (2, 9), "evenings": (1, 6), "weekly": (6, 50)}
    intent = Intent(kind, first, first + timedelta(draw(st.integers(*length.get(kind, (60, 150))))))
    hours = st.sampled_from([(time(19), time(23)), (time(20, 30), time(1)), (time(9), time(13))])
    if kind != "period":
        intent.hours = draw(hours if kind == "evenings" else hours | st.none())
    if kind in ("weekly", "monthly"):
        intent.weekday = draw(st.integers(0, 6))
        intent.nth = draw(st.integers(1, 3)) if kind == "monthly" else 0
    # Days with no time that reach no further than one date are that date's own length.
    assume(intent.hours or not intent.repeats or len(intent.days()) > 1)
    spare = draw(st.permutations(intent.days()))[1:]
    if spare and draw(st.booleans()):
        intent.called_off = spare.pop()
    if spare and intent.repeats and draw(st.booleans()):
        intent.skipped = spare.pop()
    return intent


def clocks(intent):
    return [f"{each:%H:%M}" for each in intent.hours] if intent.hours else ["", ""]


def by_api(api, name, intent):
    start, end = clocks(intent)
    schedule = {"start_datetime": str(intent.first), "end_datetime": str(intent.last)}
    if intent.repeats:
        rule = {"frequency": intent.frequency, "start_time": start, "end_time": end}
        rule["weekdays"] = [intent.code] if intent.kind != "evenings" else []
        schedule["recurrences"] = [rule | {"except_dates": [str(d) for d in [intent.skipped] if d]}]
    elif intent.kind == "day":
        [(first, last)] = intent.spans()
        ends = (first.isoformat(), last.isoformat()) if intent.hours else (str(intent.first), None)
        schedule = dict(zip(schedule, ends, strict=True))
    schedule["cancelled_dates"] = [{"date": str(day)} for day in [intent.called_off] if day]
    event(api, name, schedule=schedule)


def italian(day):
    return f"{day:%d/%m/%Y}" if day else ""


def by_form(office, name, intent):
    start, end = clocks(intent)
    form = {
        "name_it": name,
        "dates-mode": "repeats" if intent.repeats else "once",
        "dates-start_datetime_day": str(intent.first),
        "dates-end_datetime_day": "" if intent.kind == "day" else str(intent.last),
        "dates-cancelled_dates": italian(intent.called_off),
    }
    if intent.repeats:
        rule = {"frequency": intent.frequency, "interval": 1, "start_time": start, "end_time": end}
        rule["except_dates"] = italian(intent.skipped)
        if intent.kind != "evenings":
            rule["numbered_days" if intent.nth else "weekdays"] = intent.code
        form |= {f"recurrences-0-{key}": value for key, value in rule.items()}
        form["recurrences-TOTAL_FORMS"] = 1
    else:
        form |= {"dates-start_datetime_time": start, "dates-end_datetime_time": end}
    office.save("catalog/event/add/", form)


def by_sheet(api, name, intent):
    day = DAY_NAMES[intent.weekday]
    ordinal = f"{ORDINALS.get(intent.nth)}{'a' if day == 'domenica' else 'o'}"
    repeat = {"evenings": "ogni giorno", "weekly": f"ogni {day}", "monthly": f"{ordinal} {day}"}
    row = {
        "Titolo": name,
        "Data inizio": italian(intent.first),
        "Data fine": "" if intent.kind == "day" else italian(intent.last),
        **dict(zip(("Ora inizio", "Ora fine"), clocks(intent), strict=True)),
        "Ricorrenza": repeat.get(intent.kind, ""),
        "except_dates": italian(intent.skipped),
        "cancelled_dates": italian(intent.called_off),
    }
    report = load(api, "events", f"{';'.join(row)}\n{';'.join(row.values())}\n")
    assert (report["created"], report["warnings"]) == (1, [])


def moment(text):
    return datetime.fromisoformat(text).astimezone(UTC)


def from_calendar(token, pk, intent):
    calendar = token.get(f"/api/public/events/{pk}", {"format": "ics"}).content
    found = recurring_ical_events.of(icalendar.Calendar.from_ical(calendar))
    on, off = [], []
    for each in found.between(intent.first - timedelta(9), intent.last + timedelta(99)):
        start, end = each["DTSTART"].dt, each["DTEND"].dt
        if not isinstance(start, datetime):
            start, end = at(start, time.min), at(end, time.min) - timedelta(seconds=1)
        (off if each["STATUS"] == "CANCELLED" else on).append(
            (start.astimezone(UTC), end.astimezone(UTC))
        )
    return sorted(on), [start.astimezone(ROME).date() for start, _end in off]


def test_one_intent_gives_the_same_dates_everywhere(world, operator):
    token, office = partner(world.a.tenant), Office(world.a.north_user)

    @settings(max_examples=20, phases=[Phase.generate])
    @given(intents())
    def check(intent):
        known = operator.ids("/api/events", per_page=100)
        for way, client in ((by_api, operator), (by_form, office), (by_sheet, operator)):
            way(client, f"Festa {way.__name__} {len(known)}", intent)
        ids, expected = operator.ids("/api/events", per_page=100)[len(known) :], intent.spans()
        assert len(ids) == 3
        for pk in ids:
            dates = token.read(f"/api/public/events/{pk}/dates")["data"]
            assert [(moment(each["start"]), moment(each["end"])) for each in dates] == expected
            called_off = [day for day in [intent.called_off] if day]
            assert from_calendar(token, pk, intent) == (expected, called_off)
            feed = read_feed("events", world.a.tenant, id=pk, profile="harvester")
            pairs = feed.iterfind("Event/Schedule/Occurrence/StartEnd")
            assert [tuple(moment(end.text) for end in pair) for pair in pairs] == expected
        near = {intent.first, intent.last, intent.skipped, intent.called_off, *intent.days()[:3]}
        for day in {*filter(None, near), intent.last + timedelta(2)}:
            since, until = at(day, time.min), at(day, time(23, 59, 59))
            is_on = any(start <= until and end > since for start, end in expected)
            window = {"id": ",".join(map(str, ids)), "occurs_from": day, "occurs_to": day}
            assert token.ids("/api/public/events", **window) == (ids if is_on else [])

    check()
