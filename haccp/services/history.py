"""Keeping the plan's versions, from the changes of each batch so that no write can forget one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.dispatch import receiver
from django.utils.translation import gettext as _

from haccp.access import Access
from haccp.models import Amendment, CompanyOwned, KeptCheck, PlanVersion
from haccp.models.history import CALENDAR, PLAN, SCHEDULES, VERSIONED, snapshot
from haccp.models.timelines import State, following, last_versions, next_versions
from haccp.rules.calendar import Span
from haccp.rules.compliance import Assessment, Check, Result
from haccp.services import plan
from haccp.services.compliance import Report
from tenants.scoping import scope
from tenants.writes import Change, batch_closing


@receiver(batch_closing)
def record(changes: list[Change], **kwargs: Any) -> None:
    by_company: dict[tuple[int, UUID], dict[UUID, State]] = defaultdict(dict)
    for change in changes:
        for row, state in _states(change):
            by_company[row["tenant_id"], row["company_id"]][change.pk] = state
    for (tenant_id, company_id), states in by_company.items():
        with scope(tenant_id, company=company_id):
            _add_versions(states)


def _states(change: Change) -> Iterator[tuple[Mapping[str, Any], State]]:
    kind, before, after = change.model._meta.model_name, change.before, change.after
    if not (issubclass(change.model, CompanyOwned) and kind in VERSIONED):
        return
    if before and not (after and after["company_id"] == before["company_id"]):
        yield before, (kind, None)
        before = None
    if after and (data := snapshot(kind, after)) != snapshot(kind, before):
        yield after, (kind, data)


def _add_versions(states: Mapping[UUID, State]) -> None:
    is_set_up = PlanVersion.objects.filter(kind=CALENDAR).exists()
    if not is_set_up:
        PlanVersion.objects.filter(kind__in=PLAN, subject_id__in=states).delete()
    versions = list(next_versions(states))
    if is_set_up and any(each.kind in SCHEDULES for each in versions):
        _keep_recorded_checks(plan.today())
    PlanVersion.objects.bulk_create(versions)


def _keep_recorded_checks(today: date) -> None:
    for check in plan.PlanHistory(Span(today, today)).plan(set()).to_keep(today):
        _keep(check, today)


def _keep(check: Check, since: date) -> None:
    KeptCheck.objects.create(
        subject_id=check.subject.id,
        name=check.subject.name,
        frequency=getattr(check.subject, "frequency", ""),
        due=check.due,
        kept_on=since,
    )


def amendable() -> dict[UUID, str]:
    """The name of each point, task and person that the company has, or has had."""
    versions = PlanVersion.objects.filter(kind__in=PLAN - {CALENDAR}, data__isnull=False)
    return {each.subject_id: str(each.as_row()) for each in versions.order_by("number")}


def amend(access: Access, span: Span, reason: str, subject_id: UUID | None = None) -> Amendment:
    """Have a point, task or person, or else the calendar, count during `span` as it is now."""
    name = amendable().get(subject_id) if subject_id else ""
    if name is None:
        raise ValidationError({"subject_id": _("No point, task or person has this id.")})
    before = Report(span).assessment
    latest = last_versions(subject_id=subject_id) if subject_id else last_versions(kind=CALENDAR)
    for last in latest.values():
        version = following(last, last.kind, last.subject_id, last.data, span.first)
        version.until = span.last
        version.save()
    _keep_readings(before, Report(span).assessment)
    after = Report(span).assessment
    return Amendment.objects.create(
        subject_id=subject_id,
        subject_name=name,
        start_date=span.first,
        end_date=span.last,
        reason=reason,
        checks_due_before=before.due,
        checks_due_after=after.due,
        score_before=before.score,
        score_after=after.score,
        **access.signature,
    )


def _keep_readings(before: Assessment, amended: Assessment) -> None:
    """An amendment excuses only what was not done. A day that was read stays due.

    One that passes stays too, since a rejection or a later reading may yet make it fail.
    """
    still_due = {(check.subject.id, check.due) for check in amended.readings}
    for check in before.readings:
        is_recorded = check.result in (Result.PASSED, Result.FAILED)
        if is_recorded and (check.subject.id, check.due) not in still_due:
            _keep(check, check.due)
