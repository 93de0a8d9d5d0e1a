"""When a kitchen is open, and when its tasks fall due."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from dateutil.relativedelta import relativedelta

from haccp.vocabularies import Frequency

DAY = timedelta(days=1)
LOOK_AHEAD = timedelta(days=731)
#: How long after closing time the work still belongs to the service that has ended.
CLEARING_UP = timedelta(hours=3)

_MONTHS: Mapping[str, int] = {
    Frequency.MONTHLY: 1,
    Frequency.QUARTERLY: 3,
    Frequency.BIANNUALLY: 6,
    Frequency.ANNUALLY: 12,
}


@dataclass(frozen=True)
class Span:
    """Some days in a row, ends included."""

    first: date = date.min
    last: date = date.max

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __len__(self) -> int:
        return max((self.last - self.first).days + 1, 0)

    def __iter__(self) -> Iterator[date]:
        return (self.first + DAY * offset for offset in range(len(self)))

    def __and__(self, other: "Span") -> "Span":
        return Span(max(self.first, other.first), min(self.last, other.last))


@dataclass(frozen=True)
class Year:
    """A working year, which may be as short as one weekend. Weekday 0 is Sunday."""

    span: Span
    weekdays: frozenset[int]
    closures: frozenset[date] = frozenset()
    #: For each weekday whose work passes midnight, when it ends on the morning after.
    late_closes: Mapping[int, time] = field(default_factory=dict)

    def is_open(self, day: date) -> bool:
        return day in self.span and weekday(day) in self.weekdays and day not in self.closures


@dataclass(frozen=True)
class Calendar:
    """A day outside every year is closed."""

    years: Sequence[Year] = ()

    def is_open(self, day: date) -> bool:
        return any(year.is_open(day) for year in self.years)

    def working_day(self, local: datetime) -> date:
        """The day that a moment counts for: the small hours belong to a service still running."""
        eve = local.date() - DAY
        for year in self.years:
            close = year.late_closes.get(weekday(eve))
            if close and local.time() <= close and year.is_open(eve):
                return eve
        return local.date()


@dataclass(frozen=True)
class Service:
    """The days on which a point or a task is in use."""

    since: date = date.min
    pauses: Sequence[Span] = ()

    def __contains__(self, day: date) -> bool:
        return day >= self.since and not any(day in pause for pause in self.pauses)

    def within(self, span: Span) -> "Service":
        after = [Span(span.last + DAY)] if span.last < date.max else []
        return Service(max(self.since, span.first), [*self.pauses, *after])


@dataclass(frozen=True)
class Occurrence:
    """A task may be done on any day of `period`, and is due on the last open one."""

    period: Span
    due: date


def weekday(day: date) -> int:
    return day.isoweekday() % 7


def late_closes(hours: Mapping[int, Sequence[tuple[time, time]]]) -> dict[int, time]:
    """When each weekday's work ends on the morning after: once cleared up, or at the next opening.

    `hours` has the opening and closing time of each weekday's services.
    """
    eve, morning, ends = date.min, date.min + DAY, {}
    for day, services in hours.items():
        closes = [datetime.combine(morning if b <= a else eve, b) for a, b in services]
        if not closes:
            continue
        openings = [datetime.combine(morning, a) for a, _ in hours.get((day + 1) % 7, ())]
        limits = [max(closes) + CLEARING_UP, datetime.combine(morning, time(12)), *openings]
        end = max(*closes, min(limits) - timedelta.resolution)
        if end > datetime.combine(morning, time.min):
            ends[day] = end.time()
    return ends


def corrects(new: Span, old: Span, today: date) -> bool:
    """Whether a working year sent with no id is `old` put right, rather than another one."""
    if new.first == old.first:
        return True
    shared = len(new & old)
    is_mostly_the_same = shared > 1 and 2 * shared > min(len(new), len(old))
    return is_mostly_the_same and not old.first <= today < new.first


def period_of(frequency: str, day: date) -> Span:
    """The day, week (from Monday), month, quarter, half or year that holds `day`."""
    if months := _MONTHS.get(frequency):
        first = date(day.year, day.month - (day.month - 1) % months, 1)
        return Span(first, first + relativedelta(months=months) - DAY)
    if frequency == Frequency.WEEKLY:
        monday = day - DAY * day.weekday()
        return Span(monday, monday + DAY * 6)
    return Span(day, day)


def occurrences(
    frequency: str, service: Service, calendar: Calendar, span: Span
) -> Iterator[Occurrence]:
    """Those that fall due within `span`. A period with no open day has none."""
    day = span.first
    while frequency != Frequency.AS_NEEDED and day <= span.last:
        period = period_of(frequency, day)
        due = next(filter(calendar.is_open, reversed(list(period))), None)
        if due and due in span and due in service:
            yield Occurrence(period, due)
        day = period.last + DAY


def next_occurrence(
    frequency: str, service: Service, calendar: Calendar, today: date, last_done: date | None
) -> Occurrence | None:
    """The first one from today on that is still to do."""
    coming = occurrences(frequency, service, calendar, Span(today, today + LOOK_AHEAD))
    return next((each for each in coming if not last_done or last_done < each.period.first), None)
