"""Judging each day by the plan of that day."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from uuid import UUID

from haccp.rules.calendar import DAY, Calendar, Occurrence, Span, Year, period_of
from haccp.rules.certificates import CertificateStatus, certificate_status
from haccp.rules.compliance import (
    Assessment,
    Check,
    PointHistory,
    Result,
    TaskHistory,
    assess,
    reading_result,
    task_result,
)
from haccp.rules.timeline import Timeline, Version


@dataclass(frozen=True)
class Kept:
    """A check that had been recorded when the plan changed, and so stays due."""

    subject: PointHistory | TaskHistory
    due: date
    kept_on: date

    @property
    def period(self) -> Span:
        return _period(self.subject, self.due)

    def stands_for(self, check: Check) -> bool:
        is_same = (check.subject.id, _period(check.subject, check.due)) == (
            self.subject.id,
            self.period,
        )
        return is_same and check.due >= self.kept_on

    def check(self, today: date) -> Check:
        if isinstance(self.subject, PointHistory):
            return Check(self.subject, self.due, reading_result(self.subject, self.due, today))
        occurrence = Occurrence(self.period, self.due)
        return Check(self.subject, self.due, task_result(self.subject, occurrence, today))


@dataclass(frozen=True)
class Plan:
    """A point or a task comes once for each of its versions, in service only on that one's days."""

    years: Sequence[Timeline[Year]]
    points: Sequence[PointHistory]
    tasks: Sequence[TaskHistory]
    kept: Sequence[Kept] = ()

    def checks(self, span: Span, today: date) -> list[Check]:
        kept: dict[UUID, list[Kept]] = {}
        for each in self.kept:
            kept.setdefault(each.subject.id, []).append(each)
        found: list[Check] = []
        for days, calendar in _calendars(self.years, span):
            part = assess(days, today, calendar, self.points, self.tasks, (), False)
            found += (
                check
                for check in (*part.readings, *part.tasks)
                if not any(each.stands_for(check) for each in kept.get(check.subject.id, ()))
            )
        return found + [each.check(today) for each in self.kept if each.due in span]

    def assess(
        self,
        span: Span,
        today: date,
        certificates: Counter[CertificateStatus],
        has_open_critical: bool,
    ) -> Assessment:
        checks = self.checks(span, today)
        readings = [each for each in checks if isinstance(each.subject, PointHistory)]
        tasks = [each for each in checks if isinstance(each.subject, TaskHistory)]
        return Assessment(readings, tasks, certificates, has_open_critical)

    def to_keep(self, today: date) -> list[Check]:
        """The checks that are recorded and not yet past: a change made today must not drop them."""
        last = max((_period(task, today).last for task in self.tasks), default=today)
        daily = self.checks(Span(today, today), today)
        longer = [
            task for task in self.tasks if task.outcomes and _period(task, today).last > today
        ]
        coming = replace(self, points=(), tasks=longer).checks(Span(today + DAY, last), today)
        return [
            check
            for check in (*daily, *coming)
            if check.result != Result.PENDING and not any(e.stands_for(check) for e in self.kept)
        ]


def calendar_of(years: Sequence[Timeline[Year]]) -> Calendar:
    """Each day as the calendar had it on that day. The days to come are as it has them now."""
    held = [(each.value, each.value.span & each.held) for year in years for each in year.versions]
    return Calendar([replace(year, span=span) for year, span in held if span])


def _calendars(years: Sequence[Timeline[Year]], span: Span) -> Iterator[tuple[Span, Calendar]]:
    """Each part of `span`, with the whole calendar as it then stood.

    Whether a day is the last open one of its week depends on the days that were then to come.
    """
    held = [each.held & span for year in years for each in year.versions]
    edges = {edge for each in held if each for edge in (each.first, each.last + DAY)}
    for first, following in pairwise(sorted(edges)):
        current = (year.on(first) for year in years)
        yield Span(first, following - DAY), Calendar([year for year in current if year])


def _period(subject: PointHistory | TaskHistory, day: date) -> Span:
    return period_of(subject.frequency, day) if isinstance(subject, TaskHistory) else Span(day, day)


def certificate_during(
    expiries: Sequence[Version[date | None]], last_day: date
) -> tuple[date | None, CertificateStatus]:
    """A person's latest certificate, judged on `last_day`, or on the day they left if sooner."""
    expiry = next((each.value for each in reversed(expiries) if each.value), None)
    return expiry, certificate_status(expiry, min(last_day, expiries[-1].seen.last))
