"""Reading the plan of the company in scope as it was on each day."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import cache
from typing import TypeVar
from uuid import UUID

from django.utils import timezone

from haccp.models import (
    ConservationPoint,
    KeptCheck,
    Reading,
    StaffMember,
    Task,
    TaskCompletion,
    WorkingYear,
)
from haccp.models.timelines import timelines
from haccp.rules.calendar import DAY, Service, Span, period_of
from haccp.rules.certificates import CertificateStatus
from haccp.rules.compliance import PointHistory, TaskHistory
from haccp.rules.plan import Kept, Plan, certificate_during
from haccp.rules.temperatures import Range
from haccp.rules.timeline import Timeline, Version
from haccp.vocabularies import Frequency
from unpli.core.text import fold

S = TypeVar("S", ConservationPoint, Task)

#: The longest that a task's period can be.
_YEAR = 366 * DAY


def today() -> date:
    return WorkingYear.calendar().working_day(timezone.localtime())


class PlanHistory:
    """The plan's versions, with what was recorded against them during `span`."""

    def __init__(self, span: Span) -> None:
        self.span = span
        self.years = WorkingYear.timelines()
        self.points, self.tasks = timelines(ConservationPoint), timelines(Task)
        readings = Reading.objects.filter(day__range=(span.first, span.last))
        #: Each day, point and non-conformity that the period's readings have.
        self.read = list(
            readings.values_list("day", "conservation_point", "non_conformity").distinct()
        )

    def name(self, row: ConservationPoint | Task, day: date) -> str:
        timeline = self.points.get(row.id) or self.tasks.get(row.id)
        return (timeline.nearest(day) if timeline else row).name

    def plan(self, uncorrected: set[UUID]) -> Plan:
        """A day passes unless a reading of it is in one of the `uncorrected` non-conformities."""
        days: dict[UUID, dict[date, bool]] = defaultdict(dict)
        for day, point, non_conformity in self.read:
            days[point][day] = days[point].get(day, True) and non_conformity not in uncorrected
        outcomes = self._outcomes()

        def subject(key: UUID, name: str, service: Service, frequency: str) -> TaskHistory:
            return TaskHistory(key, name, service, frequency, outcomes[key])

        nearby = (self.span.first - _YEAR, self.span.last + _YEAR)
        return Plan(
            self.years,
            [PointHistory(e.id, e.name, on, days[e.id]) for e, on in self._in_use(self.points)],
            [subject(e.id, e.name, on, e.frequency) for e, on in self._in_use(self.tasks)],
            [
                Kept(
                    subject(each.subject_id, each.name, Service(), each.frequency)
                    if each.frequency
                    else PointHistory(each.subject_id, each.name, Service(), days[each.subject_id]),
                    each.due,
                    each.kept_on,
                )
                for each in KeptCheck.objects.filter(due__range=nearby).order_by("due", "name")
            ],
        )

    def _in_use(self, rows: Mapping[UUID, Timeline[S]]) -> Iterator[tuple[S, Service]]:
        versions = [each for row in rows.values() for each in row.versions if each.held & self.span]
        for each in sorted(versions, key=lambda each: (fold(each.value.name), each.value.id)):
            yield each.value, each.value.service.within(each.held)

    def _outcomes(self) -> dict[UUID, list[tuple[date, str]]]:
        # A yearly task that falls due in the period may have been done months before it.
        since = period_of(Frequency.ANNUALLY, self.span.first).first - 7 * DAY
        completions = TaskCompletion.objects.filter(day__range=(since, self.span.last + _YEAR))
        outcomes = defaultdict(list)
        for task, day, outcome in completions.values_list("task", "day", "outcome"):
            outcomes[task].append((day, outcome))
        return outcomes


def staff_during(span: Span, last_day: date) -> list[tuple[StaffMember, CertificateStatus]]:
    """Whoever was on the staff on any day of `span`, as they last were, with their certificate."""
    staff = []
    for timeline in timelines(StaffMember).values():
        if active := [each for each in timeline.during(span) if each.value.is_active]:
            member = active[-1].value
            expiries = [Version(e.value.haccp_expiry, e.held, e.seen) for e in active]
            member.haccp_expiry, status = certificate_during(expiries, last_day)
            staff.append((member, status))
    return sorted(staff, key=lambda e: (fold(e[0].last_name), fold(e[0].first_name), e[0].id))


def limits_by_day(point: ConservationPoint) -> Callable[[date], Range]:
    """The limits that judge a reading of each day, however late it is entered."""
    timeline, present = timelines(ConservationPoint, [point.id]).get(point.id), today()

    @cache
    def limits_on(day: date) -> Range:
        return (timeline.nearest(day) if timeline and day < present else point).limits

    return limits_on
