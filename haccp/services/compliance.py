"""The compliance report of the company in scope: its records gathered, assessed and worded."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.models import (
    ConservationPoint,
    NonConformity,
    Reading,
    StaffMember,
    Task,
    TaskCompletion,
    WorkingYear,
)
from haccp.rules.calendar import DAY, Span, period_of
from haccp.rules.certificates import CertificateStatus, certificate_status
from haccp.rules.compliance import Assessment, Check, PointHistory, Result, TaskHistory, assess
from haccp.rules.temperatures import degrees
from haccp.vocabularies import Frequency, ReadingStatus, Severity
from unpli.core.search import Fold


@dataclass(frozen=True, slots=True)
class Violation:
    id: str
    type: str
    severity: Severity
    description: str
    occurred_at: datetime
    resolved: bool = False


class Report:
    def __init__(self, span: Span) -> None:
        calendar = WorkingYear.calendar()
        today = calendar.working_day(timezone.localtime())
        self.span = span
        self.staff = list(
            StaffMember.objects.filter(is_active=True).order_by(*StaffMember.BY_SURNAME)
        )
        self.certified_on = min(span.last, today)
        self.points = list(ConservationPoint.objects.order_by(Fold("name"), "pk"))
        days, self.non_conformities = _days_read(span)
        self.assessment: Assessment = assess(
            span,
            today,
            calendar,
            [PointHistory(each.id, each.name, each.service, days[each.id]) for each in self.points],
            _task_records(span),
            [member.haccp_expiry for member in self.staff],
            has_open_critical=any(
                each.severity == ReadingStatus.CRITICAL and not each.resolved
                for each in self.non_conformities
            ),
        )

    def as_dict(self) -> dict[str, Any]:
        found = self.assessment
        tasks, certificates = Counter(check.result for check in found.tasks), found.certificates
        return {
            "period": {"start": self.span.first, "end": self.span.last},
            "compliance": {
                "score": found.score,
                "status": found.status,
                "checks_due": found.due,
                "checks_passed": found.passed,
                "violations": sorted(self._violations(), key=lambda each: each.occurred_at),
                "recommendations": list(self._recommendations()),
            },
            "activities": {
                "total": tasks.total(),
                "completed": tasks[Result.PASSED],
                "overdue": tasks[Result.MISSED] + tasks[Result.SKIPPED],
                "skipped": tasks[Result.SKIPPED],
                "upcoming": tasks[Result.PENDING],
            },
            "staff": {
                "total": certificates.total(),
                "certified": certificates[CertificateStatus.VALID]
                + certificates[CertificateStatus.EXPIRING],
                "expired": certificates[CertificateStatus.EXPIRED],
                "expiring": certificates[CertificateStatus.EXPIRING],
            },
        }

    def _violations(self) -> Iterator[Violation]:
        for each in self.non_conformities:
            is_critical = each.severity == ReadingStatus.CRITICAL
            words = {"point": each.conservation_point, "worst": degrees(each.worst_temperature)}
            yield Violation(
                str(each.id),
                "TEMPERATURE_OUT_OF_RANGE",
                Severity.CRITICAL if is_critical else Severity.MEDIUM,
                _("%(point)s: out of range, as far as %(worst)s °C.") % words,
                each.started_at,
                each.resolved,
            )
        found = self.assessment
        for checks, result, kind, severity, text in (
            (found.readings, Result.MISSED, "MISSED_READING", Severity.MEDIUM, _("%s: not read.")),
            (found.tasks, Result.MISSED, "MISSED_TASK", Severity.MEDIUM, _("%s: not done.")),
            (found.tasks, Result.SKIPPED, "SKIPPED_TASK", Severity.LOW, _("%s: skipped.")),
        ):
            for check in _having(result, checks):
                key, name = f"{check.subject.id}:{check.due}", check.subject.name
                yield Violation(key, kind, severity, text % name, midnight(check.due))
        for member in self.staff:
            expiry = member.haccp_expiry
            status = certificate_status(expiry, self.certified_on)
            if expiry and status == CertificateStatus.EXPIRED:
                text = _("%s: the certificate has expired.") % member
                lapsed = midnight(expiry + DAY)
                yield Violation(str(member.id), "EXPIRED_CERTIFICATE", Severity.HIGH, text, lapsed)

    def _recommendations(self) -> Iterator[str]:
        found = self.assessment
        if not found.due:
            yield _("No check was due in this period: see the calendar, the points and the tasks.")
        certificates = found.certificates
        counted = {
            _("Record a corrective action for each open non-conformity (%d)."): sum(
                not each.resolved for each in self.non_conformities
            ),
            _("Read every point on every open day (readings missed: %d)."): len(
                _having(Result.MISSED, found.readings)
            ),
            _("Do the tasks by their due dates (missed: %d)."): len(
                _having(Result.MISSED, found.tasks)
            ),
            _("Renew the expired certificates (%d)."): certificates[CertificateStatus.EXPIRED],
            _("Book the renewal of the certificates that expire within 30 days (%d)."): (
                certificates[CertificateStatus.EXPIRING]
            ),
            _("Record the certificates of the staff who have none (%d)."): (
                certificates[CertificateStatus.MISSING]
            ),
        }
        yield from (text % count for text, count in counted.items() if count)


def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), timezone.get_default_timezone())


def _having(result: Result, checks: Any) -> list[Check]:
    return [check for check in checks if check.result == result]


def _days_read(span: Span) -> tuple[dict[Any, dict[date, bool]], list[NonConformity]]:
    """Whether each point passed on each day that it was read, and the period's non-conformities."""
    readings = Reading.objects.filter(day__range=(span.first, span.last))
    seen = list(readings.values_list("day", "conservation_point", "non_conformity").distinct())
    nearby = NonConformity.objects.select_related("conservation_point").filter(
        # A working day runs on into the next morning.
        started_at__lt=midnight(span.last + 2 * DAY),
        ended_at__gte=midnight(span.first),
    )
    ids = {non_conformity for _day, _point, non_conformity in seen}
    found = [each for each in nearby.order_by("started_at", "pk") if each.id in ids]
    uncorrected = {each.id for each in found if not each.resolved}
    days: dict[Any, dict[date, bool]] = defaultdict(dict)
    for day, point, non_conformity in seen:
        days[point][day] = days[point].get(day, True) and non_conformity not in uncorrected
    return days, found


def _task_records(span: Span) -> list[TaskHistory]:
    # A yearly task that falls due in the period may have been done months before it.
    since = period_of(Frequency.ANNUALLY, span.first).first - 7 * DAY
    completions = TaskCompletion.objects.filter(day__range=(since, span.last + 366 * DAY))
    outcomes = defaultdict(list)
    for task, day, outcome in completions.values_list("task", "day", "outcome"):
        outcomes[task].append((day, outcome))
    return [
        TaskHistory(task.id, task.name, task.service, task.frequency, outcomes[task.id])
        for task in Task.objects.order_by(Fold("name"), "pk")
    ]
