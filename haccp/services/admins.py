"""A company keeps an admin who can sign in, whichever way its staff or their accounts change."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils.translation import gettext as _

from haccp.errors import LastAdmin
from haccp.models import Company, StaffMember
from haccp.vocabularies import StaffRole
from tenants.models import User
from tenants.scoping import all_tenants
from tenants.writes import Change, batch_closing


@receiver(batch_closing)
def keep_one(changes: list[Change], **kwargs: Any) -> None:
    closed = {each.pk for each in changes if each.model is User and _ends(each, "is_active")}
    left = [
        each.before
        for each in changes
        if each.model is StaffMember
        and each.before
        and (each.before["role"], each.before["is_active"]) == (StaffRole.ADMIN, True)
        and each.before["user_id"]
        and _ends(each, "is_active", "role", "user_id", "company_id")
    ]
    if not (closed or left):
        return
    with all_tenants():
        accounts = User.objects.filter(pk__in=[row["user_id"] for row in left])
        could_sign_in = closed | {user.pk for user in accounts if user.can_sign_in}
        companies = {row["company_id"] for row in left if row["user_id"] in could_sign_in}
        companies |= set(_admins().filter(user__in=closed).values_list("company", flat=True))
        for company in Company.objects.filter(pk__in=companies, is_active=True):
            require_another(company.id)


def require_another(company_id: UUID, besides: UUID | None = None) -> None:
    with all_tenants():
        # Two admins who leave at once take turns.
        company = Company.objects.select_for_update(no_key=True).get(pk=company_id)
        admins = _admins().filter(company=company).exclude(pk__in=[besides] if besides else [])
        if not any(each.user and each.user.can_sign_in for each in admins):
            raise LastAdmin(_("%s would be left with no administrator who can sign in.") % company)


def _admins() -> QuerySet[StaffMember]:
    return StaffMember.objects.filter(role=StaffRole.ADMIN, is_active=True).select_related("user")


def _ends(change: Change, *columns: str) -> bool:
    """Whether an active row is gone, or differs in any of `columns`."""
    before, after = change.before, change.after
    if not (before and before["is_active"]):
        return False
    return after is None or any(before[name] != after[name] for name in columns)
