"""Departments, staff and conservation points."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from haccp import filters, quotas
from haccp.access import Permission
from haccp.errors import Forbidden
from haccp.models import ConservationPoint, Department, StaffMember
from haccp.serializers import people, plan, vocabularies
from haccp.serializers.base import Saved, many, one, shape, texts
from haccp.services import invites
from haccp.views.records import WRITE_FLAGS, CrudViewSet, Deleted, EditViewSet
from haccp.vocabularies import StaffCategory, StaffRole
from unpli.core.search import Fold

TAG = "HACCP: organisation"

_INVITING: dict[str, Any] = {
    "methods": ["post"],
    "write_permission": Permission.INVITE_STAFF,
    "quota": quotas.INVITE,
    "status": 201,
    "answer_class": shape(
        "Invited",
        Saved,
        invite_token=serializers.CharField(),
        expires_at=serializers.DateTimeField(),
        member=people.StaffSerializer(),
    ),
}


class DepartmentViewSet(CrudViewSet):
    schema_tag = TAG
    queryset = Department.objects.all()
    serializer_class = people.DepartmentSerializer
    filterset_class = filters.DepartmentFilter
    write_permission = Permission.MANAGE_DEPARTMENTS
    answers_one = one("department", people.DepartmentSerializer)
    answers_many = many("departments", people.StaffedDepartmentSerializer, *WRITE_FLAGS)
    answers_deleted = shape(
        "DeletedDepartment",
        Deleted,
        affected_staff=serializers.IntegerField(),
        affected_tasks=serializers.IntegerField(),
    )

    def get_quota(self) -> quotas.Quota:
        return quotas.READ_DEPARTMENTS if self.request.method == "GET" else quotas.WRITE_DEPARTMENTS

    def retire(self, row: Department, **values: Any) -> Response:
        return super().retire(
            row, affected_staff=row.staff.count(), affected_tasks=row.tasks.count()
        )


class StaffViewSet(EditViewSet):
    schema_tag = TAG
    queryset = StaffMember.objects.select_related("user").order_by(*StaffMember.BY_SURNAME)
    serializer_class = people.StaffSerializer
    filterset_class = filters.StaffFilter
    write_permission = Permission.MANAGE_STAFF
    answers_one = one("member", people.StaffSerializer)
    answers_many = many(
        "staff",
        people.StaffSerializer,
        *("can_invite", "can_edit", "can_delete"),
        roles=texts(),
        categories=texts(),
    )

    def about(self, rows: QuerySet) -> dict[str, Any]:
        return super().about(rows) | {
            "can_invite": self.access.may(Permission.INVITE_STAFF),
            "roles": StaffRole.values,
            "categories": StaffCategory.values,
        }

    def retire(self, row: StaffMember, **values: Any) -> Response:
        if row.role == StaffRole.ADMIN != self.access.role:
            raise Forbidden(_("Only an administrator may appoint or change an administrator."))
        return super().retire(row)

    @action(detail=False, serializer_class=people.InviteStaffSerializer, **_INVITING)
    def invite(self, request: Request) -> Response:
        """Put a person on the staff, and mail them an invite that lasts seven days."""
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        return self._send_invite(serializer.save())

    @action(detail=True, serializer_class=None, **_INVITING)
    def reinvite(self, request: Request, pk: str) -> Response:
        """Mail a new invite, which voids the previous one."""
        return self._send_invite(self.get_object())

    def _send_invite(self, member: StaffMember) -> Response:
        invite = invites.send(self.request, member)
        return self.answer(invite_token=invite.token, expires_at=invite.expires_at, member=member)


class PointViewSet(CrudViewSet):
    schema_tag = TAG
    queryset = ConservationPoint.objects.order_by(Fold("name"), "pk")
    serializer_class = plan.PointSerializer
    filterset_class = filters.PointFilter
    write_permission = Permission.MANAGE_POINTS
    answers_one = one("point", plan.PointSerializer, warnings=texts())
    answers_many = many(
        "points",
        plan.PointSerializer,
        *WRITE_FLAGS,
        types=vocabularies.ConservationType(many=True),
        departments=people.DepartmentSerializer(many=True),
    )

    def about(self, rows: QuerySet) -> dict[str, Any]:
        return super().about(rows) | {
            "types": vocabularies.point_types(),
            "departments": Department.objects.filter(is_active=True).order_by(Fold("name")),
        }

    def answer_with(self, row: Any, **values: Any) -> Response:
        return super().answer_with(row, warnings=plan.point_warnings([row]))
