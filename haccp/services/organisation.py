"""Changes to a company's staff, plan and calendar that reach beyond one row."""

from datetime import date
from typing import Any

from django.db.models import ProtectedError
from django.utils import timezone

from haccp.models import (
    Company,
    ConservationPoint,
    Department,
    Scheduled,
    StaffMember,
    Task,
    WorkingYear,
)
from haccp.rules.calendar import DAY, Span, corrects
from haccp.services import admins
from haccp.vocabularies import StaffRole
from tenants.writes import write_batch

_FOREVER = date.max.isoformat()


def save(row: Any) -> None:
    """Save any of a company's rows, with what follows from it."""
    with write_batch():
        if isinstance(row, StaffMember):
            _save_member(row)
        elif isinstance(row, Scheduled):
            _save_scheduled(row)
        else:
            row.save()


def retire(row: Any) -> bool:
    """Erase a row or, if it has a history, deactivate it. Returns whether it was erased."""
    if not (isinstance(row, StaffMember) and row.joined_at):
        try:
            row.delete()
        except ProtectedError:
            if not hasattr(row, "is_active"):
                raise
        else:
            return True
    row.is_active = False
    save(row)
    return False


def require_an_admin(member: StaffMember) -> None:
    """Refuse, before it is saved, a change to `member` that its batch would refuse."""
    if member.is_active and member.role == StaffRole.ADMIN:
        return
    with write_batch():
        stored = StaffMember.objects.filter(pk=member.pk, role=StaffRole.ADMIN, is_active=True)
        if stored.filter(user__is_active=True).exists():
            admins.require_another(member.company_id, besides=member.pk)


def _save_member(member: StaffMember) -> None:
    member.email = member.email.lower()
    if not member.is_active:
        member.invite_expires_at = None
        Task.objects.filter(assigned_to=member.pk).update(assigned_to=None)
        Department.objects.filter(manager=member.pk).update(manager=None)
    member.save()


def _save_scheduled(row: Scheduled) -> None:
    today, is_new = timezone.localdate(), row._state.adding
    if is_new and row.starts_on is None:
        row.claim()
        if Company.objects.get(pk=row.company_id).onboarding_completed:
            row.starts_on = today
    was_active = not row.pauses or row.pauses[-1][1] != _FOREVER
    if was_active and not row.is_active:
        row.pauses.append([(date.min if is_new else today).isoformat(), _FOREVER])
    elif row.is_active and not was_active:
        row.pauses[-1][1] = (today - DAY).isoformat()
    row.save()
    if isinstance(row, ConservationPoint) and not is_new:
        _carry_tasks(row, switched=row.is_active != was_active)


def _carry_tasks(point: ConservationPoint, switched: bool) -> None:
    """A point's maintenance follows it to another department, and in and out of use."""
    for task in point.tasks.all():
        if switched or task.department_id != point.department_id:
            task.department_id = point.department_id
            task.is_active = point.is_active if switched else task.is_active
            _save_scheduled(task)


def year_to_replace(first: date, last: date) -> WorkingYear | None:
    """The working year that one with these dates puts right, if any. All the others stay."""
    new, today = Span(first, last), timezone.localdate()
    spans = {year: year.as_year().span for year in WorkingYear.objects.order_by("created_at", "pk")}
    corrected = [year for year, old in spans.items() if corrects(new, old, today)]
    return max(corrected, key=lambda e: (spans[e] == new, len(spans[e] & new)), default=None)
