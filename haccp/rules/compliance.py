"""The compliance report: the share of the checks due that were done and in range, or corrected."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import Any

from haccp.rules.calendar import Calendar, Occurrence, Service, Span, occurrences, period_of
from haccp.rules.certificates import CertificateStatus, certificate_status
from haccp.vocabularies import Outcome

COMPLIANT_FROM = 95
WARNING_FROM = 70


class Status(StrEnum):
    COMPLIANT = "COMPLIANT"
    WARNING = "WARNING"
    NON_COMPLIANT = "NON_COMPLIANT"


class Result(StrEnum):
    PASSED = "passed"
    #: Done, out of range, and not yet corrected.
    FAILED = "failed"
    SKIPPED = "skipped"
    MISSED = "missed"
    #: Not done, with time left: it does not count yet.
    PENDING = "pending"


@dataclass(frozen=True)
class PointHistory:
    id: Any
    name: str
    service: Service
    #: For each day with a reading, whether all of them were in range or corrected.
    days: Mapping[date, bool] = field(default_factory=dict)


@dataclass(frozen=True)
class TaskHistory:
    id: Any
    name: str
    service: Service
    frequency: str
    outcomes: Sequence[tuple[date, str]] = ()

    @cached_property
    def recorded(self) -> set[tuple[Span, str]]:
        return {(period_of(self.frequency, day), outcome) for day, outcome in self.outcomes}


@dataclass(frozen=True, slots=True)
class Check:
    subject: PointHistory | TaskHistory
    due: date
    result: Result


@dataclass(frozen=True)
class Assessment:
    readings: Sequence[Check]
    tasks: Sequence[Check]
    certificates: Counter[CertificateStatus]
    has_open_critical: bool

    @property
    def due(self) -> int:
        return sum(check.result != Result.PENDING for check in (*self.readings, *self.tasks))

    @property
    def passed(self) -> int:
        return sum(check.result == Result.PASSED for check in (*self.readings, *self.tasks))

    @property
    def score(self) -> float:
        """With nothing due it is 0: there is no evidence to score."""
        return round(100 * self.passed / (self.due or 1), 1)

    @property
    def status(self) -> Status:
        is_blocked = self.has_open_critical or self.certificates[CertificateStatus.EXPIRED]
        if self.score >= COMPLIANT_FROM and not is_blocked:
            return Status.COMPLIANT
        return Status.WARNING if self.score >= WARNING_FROM else Status.NON_COMPLIANT


def assess(
    span: Span,
    today: date,
    calendar: Calendar,
    points: Sequence[PointHistory],
    tasks: Sequence[TaskHistory],
    expiries: Sequence[date | None],
    has_open_critical: bool,
) -> Assessment:
    """Certificates are judged on the period's last day, or today if that is sooner."""
    open_days = list(filter(calendar.is_open, span))
    return Assessment(
        [check for point in points for check in _reading_checks(point, open_days, today)],
        [check for task in tasks for check in _task_checks(task, calendar, span, today)],
        Counter(certificate_status(expiry, min(span.last, today)) for expiry in expiries),
        has_open_critical,
    )


def _reading_checks(point: PointHistory, open_days: list[date], today: date) -> Iterator[Check]:
    for day in open_days:
        if day in point.service:
            yield Check(point, day, reading_result(point, day, today))


def _task_checks(task: TaskHistory, calendar: Calendar, span: Span, today: date) -> Iterator[Check]:
    for each in occurrences(task.frequency, task.service, calendar, span):
        yield Check(task, each.due, task_result(task, each, today))


def reading_result(point: PointHistory, day: date, today: date) -> Result:
    if day in point.days:
        return Result.PASSED if point.days[day] else Result.FAILED
    return _not_done(day, today)


def task_result(task: TaskHistory, occurrence: Occurrence, today: date) -> Result:
    if (occurrence.period, Outcome.COMPLETED) in task.recorded:
        return Result.PASSED
    if (occurrence.period, Outcome.SKIPPED) in task.recorded:
        return Result.SKIPPED
    return _not_done(occurrence.due, today)


def _not_done(due: date, today: date) -> Result:
    return Result.MISSED if due < today else Result.PENDING
