"""What the register says of a period, as tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import Count, Max, Min, Q
from django.utils.translation import gettext as _

from haccp import vocabularies
from haccp.models import ConservationPoint, NonConformity, Product, Reading, TaskCompletion
from haccp.rules.calendar import DAY, Span
from haccp.rules.certificates import CertificateStatus, certificate_status
from haccp.rules.compliance import Result, Status
from haccp.services.compliance import Report, midnight
from haccp.vocabularies import Allergen, ProductStatus, ReadingStatus
from unpli.core.search import Fold

#: A day's typed readings are listed one by one up to this many; a logger's are summed up.
MAX_LISTED_A_DAY = 24


@dataclass(frozen=True)
class Section:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


class ReadingLine(NamedTuple):
    """A line of a point's table: one reading, or a day of them."""

    when: date | datetime
    lowest: float
    highest: float
    lower_limit: float | None
    upper_limit: float | None
    readings: int
    status: str
    author: str
    notes: str

    @property
    def moment(self) -> datetime:
        return self.when if isinstance(self.when, datetime) else midnight(self.when) + DAY / 2


class Register:
    def __init__(self, span: Span) -> None:
        self.span, self.report = span, Report(span)
        self._days = {"day__range": (span.first, span.last)}
        self._products = self._goods()

    def summary(self) -> dict[str, Any]:
        found = self.report.assessment
        verdicts = {
            Status.COMPLIANT: _("Compliant"),
            Status.WARNING: _("Needs attention"),
            Status.NON_COMPLIANT: _("Not compliant"),
        }
        return {
            _("Verdict"): verdicts[found.status] if found.due else _("No check was due"),
            _("Score out of 100"): found.score,
            _("Checks due"): found.due,
            _("Checks passed"): found.passed,
        }

    def temperatures(self) -> Iterator[tuple[ConservationPoint, list[ReadingLine]]]:
        due = {check.subject.id for check in self.report.assessment.readings}
        for point in self.report.points:
            entries = sorted(self._entries(point), key=lambda entry: entry.moment)
            if entries or point.id in due:
                yield point, entries

    def _entries(self, point: ConservationPoint) -> Iterator[ReadingLine]:
        # The moments narrow the search to the point's own index; the days decide.
        around = (midnight(self.span.first), midnight(self.span.last + 2 * DAY))
        readings = point.readings.filter(recorded_at__range=around, **self._days)
        by_day = readings.annotate(typed=Q(reading_import=None)).values("day", "typed")
        listed = []
        for day in by_day.annotate(
            count=Count("id"),
            critical=Count("id", filter=Q(status=ReadingStatus.CRITICAL)),
            bad=Count("non_conformity"),
            lowest=Min("temperature"),
            highest=Max("temperature"),
            lower=Max("min_temperature"),
            upper=Min("max_temperature"),
        ):
            if day["typed"] and day["count"] <= MAX_LISTED_A_DAY:
                listed.append(day["day"])
            else:
                yield _whole_day(day)
        yield from map(_single, readings.filter(day__in=listed, reading_import=None))

    def sections(self) -> list[Section]:
        return [
            self._missed(),
            self._corrective_actions(),
            self._corrections(),
            self._cleaning(),
            self._lots(),
            self._allergens(),
            self._certificates(),
        ]

    def _missed(self) -> Section:
        found, days = self.report.assessment, defaultdict(list)
        for kind, checks in ((_("Temperature"), found.readings), (_("Task"), found.tasks)):
            for check in checks:
                if check.result == Result.MISSED:
                    days[kind, check.subject.name, check.subject.id].append(check.due)
        rows = [(kind, name, len(due), _in_runs(due)) for (kind, name, _id), due in days.items()]
        return Section(_("Missed checks"), (_("Check"), _("Name"), _("Missed"), _("Days")), rows)

    def _corrective_actions(self) -> Section:
        header = (
            *(_("Point"), _("From"), _("To"), _("Worst °C"), _("Corrective action")),
            *(_("By"), _("Status"), _("Reviewed by")),
        )
        rows = [self._corrective_action(each) for each in self.report.non_conformities]
        return Section(_("Corrective actions"), header, rows)

    def _corrective_action(self, each: NonConformity) -> Sequence[Any]:
        return (
            *(each.conservation_point.name, each.started_at, each.ended_at, each.worst_temperature),
            *(each.corrective_action, each.resolved_by, each.get_status_display()),
            ": ".join(filter(None, (each.reviewed_by, each.review_notes))),
        )

    def _corrections(self) -> Section:
        corrected = Reading.objects.filter(**self._days).exclude(corrections=[])
        rows = []
        for each in corrected.select_related("conservation_point").order_by("recorded_at"):
            values = [change["previous_temperature"] for change in each.corrections]
            for change, new in zip(each.corrections, [*values[1:], each.temperature], strict=True):
                where = (each.conservation_point.name, each.recorded_at)
                old, why = change["previous_temperature"], change["reason"]
                rows.append((*where, old, new, why, change["corrected_by"]))
        header = (_("Point"), _("When"), _("Old °C"), _("New °C"), _("Reason"), _("By"))
        return Section(_("Corrected readings"), header, rows)

    def _cleaning(self) -> Section:
        done = TaskCompletion.objects.filter(**self._days).select_related("task")
        rows = [
            (e.recorded_at, e.task.name, e.get_outcome_display(), e.recorded_by_name, e.notes)
            for e in done.order_by("recorded_at", "pk")
        ]
        header = (_("When"), _("Task"), _("Outcome"), _("By"), _("Notes"))
        return Section(_("Cleaning and maintenance"), header, rows)

    def _goods(self) -> list[Product]:
        """Those that were in the kitchen during the period."""
        held = Q(status=ProductStatus.IN_STOCK) | Q(updated_at__gte=midnight(self.span.first))
        products = Product.objects.filter(held, received_date__lte=self.span.last)
        return list(products.order_by("received_date", Fold("name"), "pk"))

    def _lots(self) -> Section:
        header = (
            *(_("Received"), _("Product"), _("Lot"), _("Supplier"), _("Quantity"), _("Unit")),
            *(_("Kind of expiry"), _("Expires"), _("Status")),
        )
        rows = [
            (
                *(each.received_date, each.name, each.lot, each.supplier, each.quantity, each.unit),
                each.expiry_date and each.get_expiry_type_display(),
                *(each.expiry_date, each.get_status_display()),
            )
            for each in self._products
        ]
        return Section(_("Goods and lots"), header, rows)

    def _allergens(self) -> Section:
        rows = []
        for allergen in Allergen:
            names = {each.name for each in self._products if allergen in each.allergens}
            if names:
                rows.append((str(allergen.label), ", ".join(sorted(names))))
        return Section(_("Allergens"), (_("Allergen"), _("Products")), rows)

    def _certificates(self) -> Section:
        states = {
            CertificateStatus.VALID: _("Valid"),
            CertificateStatus.EXPIRING: _("Expiring"),
            CertificateStatus.EXPIRED: _("Expired"),
            CertificateStatus.MISSING: _("Not recorded"),
        }
        rows = [
            (
                *(member.name, member.get_role_display()),
                vocabularies.labels(vocabularies.StaffCategory, member.categories),
                member.haccp_expiry,
                states[certificate_status(member.haccp_expiry, self.report.certified_on)],
            )
            for member in self.report.staff
        ]
        header = (_("Name"), _("Role"), _("Duties"), _("Expires"), _("Certificate"))
        return Section(_("Staff certificates"), header, rows)


def _whole_day(day: Mapping[str, Any]) -> ReadingLine:
    return ReadingLine(
        when=day["day"],
        lowest=day["lowest"],
        highest=day["highest"],
        lower_limit=day["lower"],
        upper_limit=day["upper"],
        readings=day["count"],
        status="critical" if day["critical"] else "warning" if day["bad"] else "compliant",
        author="" if day["typed"] else _("Data logger"),
        notes=_("Out of range: %d") % day["bad"] if day["bad"] else "",
    )


def _single(reading: Reading) -> ReadingLine:
    return ReadingLine(
        when=reading.recorded_at,
        lowest=reading.temperature,
        highest=reading.temperature,
        lower_limit=reading.min_temperature,
        upper_limit=reading.max_temperature,
        readings=1,
        status=reading.status,
        author=reading.recorded_by_name,
        notes=reading.notes,
    )


def _in_runs(days: Sequence[date]) -> str:
    """The days as text, those in a row by their two ends."""
    runs: list[list[date]] = []
    for day in days:
        if runs and runs[-1][-1] + DAY == day:
            runs[-1][1:] = [day]
        else:
            runs.append([day])
    return ", ".join("–".join(f"{day:%d/%m/%y}" for day in run) for run in runs)
