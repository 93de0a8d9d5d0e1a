"""The compliance report of the company in scope: its records gathered, assessed and worded."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.models import (
    Amendment,
    ConservationPoint,
    NonConformity,
    Reading,
    StaffMember,
    TaskCompletion,
)
from haccp.models.records import IS_LATE
from haccp.models.timelines import M
from haccp.rules.calendar import DAY, Span
from haccp.rules.certificates import CertificateStatus
from haccp.rules.compliance import Assessment, Check, Result
from haccp.rules.plan import calendar_of
from haccp.rules.temperatures import degrees
from haccp.services.plan import PlanHistory, staff_during
from haccp.vocabularies import ReadingStatus, Severity
from unpli.core.text import fold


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
        self.span, self.history = span, PlanHistory(span)
        self.calendar = calendar_of(self.history.years)
        today = self.calendar.working_day(timezone.localtime())
        self.certified_on = min(span.last, today)
        #: The period's own staff as they then were, each with the state of their certificate.
        self.certificates = staff_during(span, self.certified_on)
        self.staff = _as_stored(StaffMember, [member for member, _status in self.certificates])
        points = [each.nearest(span.last) for each in self.history.points.values()]
        points.sort(key=lambda each: (fold(each.name), each.id))
        self.points = _as_stored(ConservationPoint, points)
        nearby = _non_conformities_near(span)
        ids = {non_conformity for _day, _point, non_conformity in self.history.read}
        self.non_conformities = [each for each in nearby if each.id in ids]
        #: Those of the period with no reading in it, as when all were corrected into range.
        self.emptied = [
            e for e in nearby if e.id not in ids and self.day_of(e.started_at) <= span.last
        ]
        uncorrected = [each for each in self.non_conformities if not each.resolved]
        self.assessment: Assessment = self.history.plan({each.id for each in uncorrected}).assess(
            span,
            today,
            Counter(status for _member, status in self.certificates),
            has_open_critical=any(each.severity == ReadingStatus.CRITICAL for each in uncorrected),
        )

    def day_of(self, moment: datetime) -> date:
        return self.calendar.working_day(timezone.localtime(moment))

    def point_name(self, found: NonConformity) -> str:
        return self.history.name(found.conservation_point, self.day_of(found.started_at))

    def late_records(self) -> int:
        """A logger's readings are not among them: a file always comes after its readings."""
        late = IS_LATE & Q(day__range=(self.span.first, self.span.last))
        typed = Reading.objects.filter(late, reading_import=None)
        return typed.count() + TaskCompletion.objects.filter(late).count()

    def amendments(self) -> QuerySet[Amendment]:
        touching = Q(start_date__lte=self.span.last, end_date__gte=self.span.first)
        return Amendment.objects.filter(touching).order_by("created_at", "pk")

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
            "late_records": self.late_records(),
            "amendments": self.amendments().count(),
        }

    def _violations(self) -> Iterator[Violation]:
        for each in self.non_conformities:
            is_critical = each.severity == ReadingStatus.CRITICAL
            words = {"point": self.point_name(each), "worst": degrees(each.worst_temperature)}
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
        for member, status in self.certificates:
            expiry = member.haccp_expiry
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


def _as_stored(model: type[M], versions: list[M]) -> list[M]:
    """The rows themselves. A version stands in for one that is deleted."""
    stored = model.objects.in_bulk()
    return [stored.get(each.id, each) for each in versions]


def _having(result: Result, checks: Any) -> list[Check]:
    return [check for check in checks if check.result == result]


def _non_conformities_near(span: Span) -> list[NonConformity]:
    nearby = NonConformity.objects.select_related("conservation_point").filter(
        # A working day runs on into the next morning.
        started_at__lt=midnight(span.last + 2 * DAY),
        ended_at__gte=midnight(span.first),
    )
    return list(nearby.order_by("started_at", "pk"))
