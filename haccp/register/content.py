"""What the register says of a period, as tables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from haccp import vocabularies
from haccp.models import (
    ConservationPoint,
    NonConformity,
    Product,
    Reading,
    StaffMember,
    TaskCompletion,
)
from haccp.models.history import completed
from haccp.models.timelines import timelines
from haccp.register.readings import ReadingLine, by_version, entered_on, lines_by_point, noted
from haccp.rules.calendar import DAY, Span
from haccp.rules.certificates import CertificateStatus, certificate_status
from haccp.rules.compliance import Result, Status
from haccp.rules.menus import allergens_of, in_language
from haccp.rules.temperatures import degrees
from haccp.rules.timeline import Timeline
from haccp.services import lots, menus
from haccp.services.compliance import Report
from haccp.vocabularies import Allergen, NonConformityStatus


@dataclass(frozen=True)
class Section:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


class Register:
    def __init__(self, span: Span) -> None:
        self.span, self.report = span, Report(span)
        self._days = {"day__range": (span.first, span.last)}
        self._lots_held = lots.held_during(span)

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
            _("Entered late"): self.report.late_records(),
            _("Amendments"): self.report.amendments().count(),
        }

    def obstacles(self) -> list[str]:
        """What rules out "Compliant", whatever the score."""
        found = self.report.assessment
        reasons = {
            _("A critical reading has no corrective action."): found.has_open_critical,
            _("A staff certificate has expired."): found.certificates[CertificateStatus.EXPIRED],
        }
        return [text for text, holds in reasons.items() if holds]

    def charted_days(self, lines: Iterable[ReadingLine]) -> Span:
        """From the first reading or check due to the last, so that a festival fills its charts."""
        found = self.report.assessment.readings
        days = {check.due for check in found if check.result != Result.PENDING}
        days |= {timezone.localdate(line.moment) for line in lines}
        return Span(min(days), max(days)) if days else self.span

    def temperatures(self) -> Iterator[tuple[ConservationPoint, list[ReadingLine]]]:
        """Each point comes once for each name and set of limits that it had in the period."""
        due, lines = defaultdict(set), lines_by_point(self.span)
        for check in self.report.assessment.readings:
            due[check.subject.id].add(check.due)
        for point in self.report.points:
            timeline = self.report.history.points[point.id]
            for version, table in by_version(timeline, lines[point.id], due[point.id]):
                yield completed(version, point), table

    def sections(self) -> list[Section]:
        return [
            self._missed(),
            self._corrective_actions(),
            self._corrections(),
            self._cleaning(),
            self._lots(),
            self._allergens(),
            self._certificates(),
            self._menus(),
            self._amendments(),
        ]

    def _missed(self) -> Section:
        found, days = self.report.assessment, defaultdict(list)
        for kind, checks in ((_("Temperature"), found.readings), (_("Task"), found.tasks)):
            for check in checks:
                if check.result == Result.MISSED:
                    days[kind, check.subject.name, check.subject.id].append(check.due)
        rows = [
            (kind, name, len(due), _in_runs(sorted(due))) for (kind, name, _id), due in days.items()
        ]
        return Section(_("Missed checks"), (_("Check"), _("Name"), _("Missed"), _("Days")), rows)

    def _corrective_actions(self) -> Section:
        header = (
            *(_("Point"), _("From"), _("To"), _("Worst °C"), _("Corrective action")),
            *(_("By"), _("Status"), _("Reviewed by")),
        )
        found = [*self.report.non_conformities, *self.report.emptied]
        found.sort(key=lambda each: (each.started_at, each.id))
        rows = [row for each in found for row in self._actions(each)]
        return Section(_("Corrective actions"), header, rows)

    def _actions(self, each: NonConformity) -> Iterator[Sequence[Any]]:
        run = (self.report.point_name(each), each.started_at, each.ended_at, each.worst_temperature)
        states = [
            _status(action)
            if action["status"] == NonConformityStatus.REJECTED
            else _("%s, then reopened") % _status(action)
            for action in each.earlier_actions
        ]
        actions = [*each.earlier_actions, each.action]
        for action, state in zip(actions, [*states, _status(each.action)], strict=True):
            review = ": ".join(filter(None, (action["reviewed_by"], action["review_notes"])))
            yield (*run, action["corrective_action"], action["resolved_by"], state, review)

    def _corrections(self) -> Section:
        corrected = Reading.objects.filter(**self._days).exclude(corrections=[])
        rows = []
        for each in corrected.select_related("conservation_point").order_by("recorded_at"):
            values = [change["previous_temperature"] for change in each.corrections]
            for change, new in zip(each.corrections, [*values[1:], each.temperature], strict=True):
                where = (
                    self.report.history.name(each.conservation_point, each.day),
                    each.recorded_at,
                )
                old, why = change["previous_temperature"], change["reason"]
                when = datetime.fromisoformat(change["corrected_at"])
                rows.append((*where, old, new, why, change["corrected_by"], when))
        header = (
            _("Point"),
            _("When"),
            _("Old °C"),
            _("New °C"),
            _("Reason"),
            _("By"),
            _("Corrected on"),
        )
        return Section(_("Corrected readings"), header, rows)

    def _cleaning(self) -> Section:
        done = TaskCompletion.objects.filter(**self._days).select_related("task")
        rows = [
            (
                *(e.recorded_at, self.report.history.name(e.task, e.day), e.get_outcome_display()),
                *(e.recorded_by_name, noted(e)),
            )
            for e in done.order_by("recorded_at", "pk")
        ]
        header = (_("When"), _("Task"), _("Outcome"), _("By"), _("Notes"))
        return Section(_("Cleaning and maintenance"), header, rows)

    def _lots(self) -> Section:
        header = (
            *(_("Received"), _("Product"), _("Lot"), _("Supplier"), _("Quantity"), _("Unit")),
            *(_("Kind of expiry"), _("Expires"), _("Status"), _("Notes")),
        )
        return Section(_("Goods and lots"), header, list(map(_lot, self._lots_held)))

    def _allergens(self) -> Section:
        rows, products = [], [each.product for each in self._lots_held]
        for allergen in Allergen:
            if names := {each.name for each in products if allergen in each.allergens}:
                rows.append((str(allergen.label), ", ".join(sorted(names))))
        return Section(_("Allergens"), (_("Allergen"), _("Products")), rows)

    def _menus(self) -> Section:
        header = (_("Menu"), _("Dish"), _("Days"), _("Allergens"), _("Lots"), _("Notes"))
        products = {str(key): each for key, each in timelines(Product).items()}
        rows = [_served(each, products) for each in menus.servings(self.span) if each.days]
        return Section(_("Menus"), header, rows)

    def _amendments(self) -> Section:
        header = (
            *(_("When"), _("What"), _("From"), _("To"), _("Reason"), _("By")),
            *(_("Checks due"), _("Score out of 100")),
        )
        rows = [
            (
                *(e.created_at, str(e), e.start_date, e.end_date, e.reason, e.recorded_by_name),
                f"{e.checks_due_before} → {e.checks_due_after}",
                f"{degrees(e.score_before)} → {degrees(e.score_after)}",
            )
            for e in self.report.amendments()
        ]
        return Section(_("Amendments"), header, rows)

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
                states[status],
            )
            for member, status in self._staff()
        ]
        header = (_("Name"), _("Role"), _("Duties"), _("Expires"), _("Certificate"))
        return Section(_("Staff certificates"), header, rows)

    def _staff(self) -> Iterator[tuple[StaffMember, CertificateStatus]]:
        """As they were in the period, or as they are if a caller has added them."""
        report = self.report
        then = {member.id: (member, status) for member, status in report.certificates}
        for member in report.staff:
            if member.id in then:
                yield then[member.id]
            else:
                yield member, certificate_status(member.haccp_expiry, report.certified_on)


def _lot(held: lots.HeldLot) -> Sequence[Any]:
    each, notes = held.product, []
    if held.entered_on > each.received_date + DAY:
        notes.append(entered_on(held.entered_on))
    if held.deleted_on:
        notes.append(_("deleted on %s") % f"{held.deleted_on:%d/%m/%Y}")
    return (
        *(each.received_date, each.name, each.lot, each.supplier, each.quantity, each.unit),
        each.expiry_date and each.get_expiry_type_display(),
        *(each.expiry_date, each.get_status_display(), " · ".join(notes)),
    )


def _served(each: menus.Serving, products: Mapping[str, Timeline[Product]]) -> Sequence[Any]:
    """A dish with its lots and allergens as they were on the days when it was served."""
    dish, days = each.dish, sorted(each.days)
    used = {
        key: [version.value for version in products[key].during(Span(days[0], days[-1]))]
        or [products[key].nearest(days[0])]
        for key in dish["product_ids"]
        if key in products
    }
    by_product = {key: {a for lot in seen for a in lot.allergens} for key, seen in used.items()}
    names = (f"{lot.name} {lot.lot}".strip() for seen in used.values() for lot in seen)
    none = _("None, confirmed by %s") % dish["confirmed_by"] if dish["confirmed_by"] else "?"
    notes = [_("Made with thawed ingredients.")] if dish["thawed"] else []
    if each.published_on and each.published_on > days[0] + DAY:
        notes.append(entered_on(each.published_on))
    return (
        *(str(each.menu), in_language(dish["name"]), _in_runs(days)),
        vocabularies.labels(Allergen, allergens_of(dish, by_product)) or none,
        *(", ".join(dict.fromkeys(names)), " · ".join(notes)),
    )


def _status(action: Mapping[str, Any]) -> str:
    return str(NonConformityStatus(action["status"]).label)


def _in_runs(days: Sequence[date]) -> str:
    """The days as text, those in a row by their two ends."""
    runs: list[list[date]] = []
    for day in days:
        if runs and runs[-1][-1] + DAY == day:
            runs[-1][1:] = [day]
        else:
            runs.append([day])
    return ", ".join("–".join(f"{day:%d/%m/%y}" for day in run) for run in runs)
