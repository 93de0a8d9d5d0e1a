"""Camps and their members."""

from django.db.models import Q, prefetch_related_objects
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response

from structures.exports.calendar import camp_calendar
from structures.models import Camp, Member
from structures.serializers import camps as serializers
from structures.serializers.queries import CampListQuery, CampQuery
from structures.services import camps
from structures.services.errors import Refused
from structures.views.base import CampView, StructuresView
from tenants.models import User
from unpli.core.tables.api import attachment


class CampListView(StructuresView):
    serializer_class = serializers.CampSerializer
    schema_tag = CampView.schema_tag

    @extend_schema("v1_events_list", [CampListQuery], responses=serializers.CampPageSerializer)
    def get(self, request: Request) -> Response:
        """The events that the caller is a member of, newest first."""
        query = self.query(CampListQuery)
        own = Camp.objects.filter(members__user=self.request.user).order_by("-created_at", "-pk")
        if text := query.get("q"):
            own = own.filter(Q(title__mentions=text) | Q(slug__mentions=text))
        if status := query.get("status"):
            own = own.filter(status=status)
        return Response(serializers.CampPageSerializer(self.page(own, query)).data)

    @extend_schema(responses={201: serializers.CampSerializer})
    def post(self, request: Request) -> Response:
        """Create an event, with the caller as its owner."""
        return self.answer(camps.open_camp(Camp(**self.validated()), self.request.user), 201)


class CampDetailView(CampView):
    serializer_class = serializers.CampSerializer

    @extend_schema(parameters=[CampQuery], responses=serializers.ExpandedCampSerializer)
    def get(self, request: Request, **path: str) -> Response:
        """One event."""
        camp, include = self.camp, self.query(CampQuery)["include"].lower()
        if {"candidates", "tasks"}.isdisjoint(map(str.strip, include.split(","))):
            return self.answer(camp)
        related = ("candidates__structure", "candidates__assignee", "tasks__assignee")
        prefetch_related_objects([camp], *related)
        return Response(serializers.ExpandedCampSerializer(camp).data)

    def patch(self, request: Request, **path: str) -> Response:
        """Change the fields that are sent."""
        return self.answer(self.saved(self.camp))

    def delete(self, request: Request, **path: str) -> Response:
        """Delete the event, with its candidates, tasks and quotes. For owners."""
        self.writer = Member.Role.OWNER
        self.camp.delete()
        return Response(status=204)


class SummaryView(CampView):
    serializer_class = serializers.CampSummarySerializer

    def get(self, request: Request, **path: str) -> Response:
        """How many candidates have each status, and whether a booking clashes with another."""
        return self.answer(camps.summary(self.camp))


class CalendarView(CampView):
    @extend_schema(responses={(200, "text/calendar"): str})
    def get(self, request: Request, **path: str) -> HttpResponse:
        """The event as an iCalendar file, placed at its confirmed structure."""
        content = camp_calendar(self.camp)
        return attachment(f"{self.camp.slug}.ics", "text/calendar; charset=utf-8", content)


class MembersView(CampView):
    serializer_class = serializers.NewCampMemberSerializer
    writer = Member.Role.OWNER

    @extend_schema(responses=serializers.CampMemberSerializer(many=True))
    def get(self, request: Request, **path: str) -> Response:
        """The members, in the order they joined."""
        members = self.camp.members.select_related("user")
        return Response(serializers.CampMemberSerializer(members, many=True).data)

    @extend_schema(responses={201: serializers.CampMemberSerializer})
    def post(self, request: Request, **path: str) -> Response:
        """Add a user of the tenant, by e-mail. For owners."""
        members, data = self.camp.members, self.validated()
        if (user := User.objects.filter(email=data["email"].lower()).first()) is None:
            raise exceptions.NotFound("User not found")
        if members.filter(user=user).exists():
            raise Refused("User is already a member")
        member = members.create(user=user, role=data["role"])
        return Response(serializers.CampMemberSerializer(member).data, 201)


class MemberView(CampView):
    serializer_class = serializers.CampMemberSerializer
    writer = Member.Role.OWNER

    def get_object(self) -> Member:
        return self.row(self.camp.members.all(), "member")

    def patch(self, request: Request, **path: str) -> Response:
        """Change a member's role. One owner must remain."""
        camps.change_role(member := self.get_object(), self.validated()["role"])
        return self.answer(member)

    def delete(self, request: Request, **path: str) -> Response:
        """Remove a member. One owner must remain."""
        camps.remove_member(self.get_object())
        return Response(status=204)
