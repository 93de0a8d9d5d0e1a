"""Changes to a company's staff, plan and calendar that reach beyond one row."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.models import (
    Company,
    ConservationPoint,
    Department,
    Scheduled,
    StaffMember,
    Task,
    WorkingYear,
)
from haccp.rules.calendar import DAY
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
    """Refuse a change to `member` that would leave nobody able to run the company."""
    if member.is_active and member.role == StaffRole.ADMIN:
        return
    admins = StaffMember.objects.filter(
        company=member.company_id, role=StaffRole.ADMIN, is_active=True, user__isnull=False
    )
    if list(admins.values_list("pk", flat=True)) == [member.pk]:
        raise ValidationError({"role": _("The company would be left with no administrator.")})


def _save_member(member: StaffMember) -> None:
    require_an_admin(member)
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
    """Make room for a working year: it replaces those it overlaps and those not yet begun."""
    overlapping = Q(fiscal_year_start__lte=last, fiscal_year_end__gte=first)
    replaced = WorkingYear.objects.filter(
        overlapping | Q(fiscal_year_start__gt=timezone.localdate())
    )
    kept = replaced.order_by("fiscal_year_start").first()
    if kept:
        replaced.exclude(pk=kept.pk).delete()
    return kept
