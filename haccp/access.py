"""Which company a person is working in, and what their role there lets them do."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from typing import Any
from uuid import UUID

from haccp.models import Company, StaffMember, Task
from haccp.vocabularies import StaffRole
from tenants.models import Role, User
from tenants.scoping import ALL_TENANTS, Scope, all_tenants, scope
from tenants.writes import write_batch


class Permission(StrEnum):
    READ = "read"
    RECORD_TEMPERATURES = "record_temperatures"
    COMPLETE_TASKS = "complete_tasks"
    EDIT_SHOPPING_LISTS = "edit_shopping_lists"
    MANAGE_DEPARTMENTS = "manage_departments"
    MANAGE_STAFF = "manage_staff"
    MANAGE_POINTS = "manage_conservation_points"
    MANAGE_TASKS = "manage_tasks"
    MANAGE_PRODUCTS = "manage_products"
    MANAGE_NON_CONFORMITIES = "manage_non_conformities"
    INVITE_STAFF = "invite_staff"
    MANAGE_SETTINGS = "manage_settings"
    EXPORT_DATA = "export_data"
    VIEW_AUDIT = "view_audit"
    MANAGE_SECURITY = "manage_security"


_WORKING = [
    Permission.READ,
    Permission.RECORD_TEMPERATURES,
    Permission.COMPLETE_TASKS,
    Permission.EDIT_SHOPPING_LISTS,
]
_MANAGING = [
    Permission.MANAGE_DEPARTMENTS,
    Permission.MANAGE_STAFF,
    Permission.MANAGE_POINTS,
    Permission.MANAGE_TASKS,
    Permission.MANAGE_PRODUCTS,
    Permission.MANAGE_NON_CONFORMITIES,
]
PERMISSIONS: Mapping[str, list[Permission]] = {
    StaffRole.ADMIN: list(Permission),
    StaffRole.MANAGER: _WORKING + _MANAGING,
    StaffRole.EMPLOYEE: _WORKING,
    StaffRole.HELPER: _WORKING,
}


@dataclass(frozen=True)
class Access:
    user: User
    company: Company
    #: `None` for a tenant's admin who is not on the staff.
    member: StaffMember | None

    @property
    def role(self) -> str:
        return self.member.role if self.member else StaffRole.ADMIN

    @property
    def name(self) -> str:
        return (self.member or self.user).name

    @property
    def permissions(self) -> list[Permission]:
        return PERMISSIONS[self.role]

    @property
    def scope(self) -> Scope:
        return Scope(self.company.tenant_id, company=self.company.id)

    @property
    def signature(self) -> dict[str, Any]:
        """The fields that name the author of a record."""
        return {"recorded_by": self.user.uuid, "recorded_by_name": self.name}

    def may(self, permission: Permission) -> bool:
        return permission in self.permissions

    def may_complete(self, task: Task) -> bool:
        """A task is a person's own if it is assigned to them or, failing that, to their role."""
        if self.may(Permission.MANAGE_TASKS):
            return True
        if task.assigned_to_id:
            return self.member is not None and task.assigned_to_id == self.member.id
        return task.role == self.role


def memberships(user: User) -> list[Access]:
    """The companies that have `user` on their staff, the first one joined first."""
    with all_tenants():
        members = StaffMember.objects.filter(user=user, is_active=True, company__is_active=True)
        ordered = members.select_related("company").order_by("joined_at", "id")
        return [Access(user, member.company, member) for member in ordered]


def find_access(user: User, company_id: UUID | None = None) -> Access | None:
    """The company named, or else the first one. A tenant's admin may name any in the tenant."""
    for access in memberships(user):
        if company_id in (None, access.company.id):
            return access
    if company_id and user.is_at_least(Role.ADMIN):
        with scope(user.tenant_id or ALL_TENANTS):
            if company := Company.objects.filter(pk=company_id, is_active=True).first():
                return Access(user, company, None)
    return None


def lock_company() -> Company:
    """Take turns with the other writers of the company in scope, so that checks cannot race."""
    return Company.objects.select_for_update(no_key=True).get()


@contextmanager
def company_write() -> Iterator[None]:
    with write_batch():
        lock_company()
        yield
