"""Menus, and the recall search."""

from rest_framework.request import Request
from rest_framework.response import Response

from haccp.access import Permission
from haccp.models import Menu
from haccp.serializers import menus
from haccp.serializers.base import many, one
from haccp.services.menus import recall
from haccp.views.base import CompanyView
from haccp.views.inventory import TAG
from haccp.views.records import WRITE_FLAGS, CrudViewSet, window


class MenuViewSet(CrudViewSet):
    """With `isPublished`, anybody can read a menu at `/menu/{key}`."""

    schema_tag = TAG
    queryset = Menu.objects.order_by("-start_date", "pk")
    serializer_class = menus.MenuSerializer
    window_class = window(100)
    write_permission = Permission.MANAGE_PRODUCTS
    answers_one = one("menu", serializer_class)
    answers_many = many("menus", serializer_class, *WRITE_FLAGS)


class RecallView(CompanyView):
    schema_tag = TAG
    query_class = menus.RecallQuerySerializer
    answer_class = many("lots", menus.RecalledSerializer)

    def get(self, request: Request) -> Response:
        """From a lot, even a deleted one, to its dishes and the days on which they were served."""
        found = recall(**self.query())
        return self.answer(lots=found, total_count=len(found))
