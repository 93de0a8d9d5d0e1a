"""The seven steps that set a company up, sent one at a time or all at once."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError as DjangoValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers

from haccp.errors import WrongState
from haccp.models import Company, StaffMember
from haccp.serializers.company import BusinessInfoSerializer, CalendarSerializer, calendar_warnings
from haccp.serializers.inventory import ProductCategorySerializer, ProductSerializer
from haccp.serializers.people import DepartmentSerializer, StaffSerializer
from haccp.serializers.plan import (
    GenericTaskSerializer,
    MaintenanceTaskSerializer,
    PointSerializer,
    point_warnings,
)
from haccp.services import invites
from tenants.writes import name_action
from unpli.core.text import fold

MAX_ROWS = 500


@dataclass(frozen=True)
class Rows:
    """A list in a step's body."""

    serializer: Any
    may_be_empty: bool = False


@dataclass(frozen=True)
class Step:
    #: Its key in the body of `/onboarding/complete`.
    name: str
    lists: Mapping[str, Rows] = field(default_factory=dict)


STEPS = {
    1: Step("businessInfo"),
    2: Step("departments", {"departments": Rows(DepartmentSerializer)}),
    3: Step("staff", {"staff": Rows(StaffSerializer)}),
    4: Step("conservation", {"points": Rows(PointSerializer)}),
    5: Step(
        "tasks",
        {
            "maintenanceTasks": Rows(MaintenanceTaskSerializer, may_be_empty=True),
            "genericTasks": Rows(GenericTaskSerializer),
        },
    ),
    6: Step(
        "inventory",
        {
            "categories": Rows(ProductCategorySerializer, may_be_empty=True),
            "products": Rows(ProductSerializer, may_be_empty=True),
        },
    ),
    7: Step("calendar"),
}
BUSINESS_INFO, DEPARTMENTS, STAFF, CONSERVATION, TASKS, INVENTORY, CALENDAR = STEPS


class Onboarding:
    """One request's worth of steps. The caller's transaction undoes them if one fails."""

    def __init__(self, company: Company, context: Mapping[str, Any]) -> None:
        self.company = company
        #: The row that each id sent in this request stands for, by model and id.
        self.references: dict[tuple[Any, str], Any] = {}
        self.context = {**context, "references": self.references}

    def step(self, number: int, body: Any) -> dict[str, Any]:
        """Save one step, and return the values of its answer."""
        if number > self.company.steps_done + 1:
            raise WrongState(_("Send step %d first.") % (self.company.steps_done + 1))
        saved = self._save(number, _as_object(body))
        self.company.steps_done = max(self.company.steps_done, number)
        if number == CALENDAR and not self.company.onboarding_completed:
            self.company.completed_at = timezone.now()
            name_action(self.company, "COMPLETE")
        self.company.save()
        return saved

    def complete(self, body: Any) -> dict[str, Any]:
        """Save every step, and return the values of all their answers."""
        saved: dict[str, Any] = {"warnings": []}
        sent = _as_object(body).get("allStepsData")
        with _under("allStepsData"):
            steps = _as_object(sent)
            managers = _take_managers(steps.get("departments"))
            for number, step in STEPS.items():
                with _under(step.name):
                    answer = self.step(number, steps.get(step.name))
                saved |= answer | {"warnings": saved["warnings"] + answer.get("warnings", [])}
            for index, manager in managers.items():
                with _under("departments", "departments", index):
                    self._write(
                        DepartmentSerializer, saved["departments"][index], manager, partial=True
                    )
        return saved

    def _save(self, number: int, body: dict[str, Any]) -> dict[str, Any]:
        if number == BUSINESS_INFO:
            return {"data": self._write(BusinessInfoSerializer, self.company, body)}
        if number == CALENDAR:
            year = self._write(CalendarSerializer, None, body)
            return {"calendar_settings": year, "warnings": calendar_warnings(year)}
        saved: dict[str, Any] = {}
        for key, rows in STEPS[number].lists.items():
            with _under(key):
                saved[key] = self._save_rows(rows, body.get(key, []))
        if number == STAFF:
            saved["invite_tokens"] = self._invite(saved["staff"])
        if number == CONSERVATION:
            saved["warnings"] = point_warnings(saved["points"])
        return saved

    def _save_rows(self, rows: Rows, sent: Any) -> list[Any]:
        items = serializers.ListField(
            child=serializers.DictField(), allow_empty=rows.may_be_empty, max_length=MAX_ROWS
        ).run_validation(sent)
        model = rows.serializer.Meta.model
        stored = {str(row.pk): row for row in model.objects.order_by("created_at", "pk")}
        named = [stored.pop(str(item.get("id")).lower(), None) for item in items]
        unclaimed, saved, errors = list(stored.values()), [], {}
        for index, (item, row) in enumerate(zip(items, named, strict=True)):
            try:
                row = row or self._recognise(rows.serializer, item, unclaimed)
                saved.append(self._write(rows.serializer, row, item))
                self._remember(item.get("id"), saved[-1])
            except serializers.ValidationError as error:
                errors[index] = error.detail
        if errors:
            raise serializers.ValidationError(errors)
        return saved

    def _recognise(self, serializer: Any, item: dict[str, Any], unclaimed: list[Any]) -> Any:
        """Take from `unclaimed` the row that an earlier sending of `item` made, if any."""
        if not unclaimed:
            return None
        fields, wanted = serializer(context=self.context).fields, {}
        for key in serializer.known_by:
            value = None
            with suppress(serializers.ValidationError, serializers.SkipField):
                value = fields[key].run_validation(item.get(key, serializers.empty))
            wanted[fields[key].source] = _comparable(value)
        for row in unclaimed:
            if wanted == {name: _comparable(row.serializable_value(name)) for name in wanted}:
                unclaimed.remove(row)
                return row
        return None

    def _remember(self, reference: Any, row: Any) -> None:
        if reference in (None, ""):
            return
        if self.references.setdefault((type(row), str(reference)), row) != row:
            raise serializers.ValidationError({"id": _("Two items have the same id.")})

    def _write(self, serializer_class: Any, row: Any, item: Any, partial: bool = False) -> Any:
        serializer = serializer_class(row, data=item, context=self.context, partial=partial)
        serializer.is_valid(raise_exception=True)
        try:
            return serializer.save()
        except DjangoValidationError as error:
            raise serializers.ValidationError(serializers.as_serializer_error(error)) from None

    def _invite(self, staff: list[StaffMember]) -> list[invites.Invite]:
        return [
            invites.pending(member) or invites.send(self.context["request"], member)
            for member in staff
            if member.is_active and not member.user_id
        ]


def _take_managers(body: Any) -> dict[int, dict[str, Any]]:
    """Set aside each department's manager, who may be defined only in the next step."""
    items = body.get("departments") if isinstance(body, dict) else None
    return {
        index: {"managerId": item.pop("managerId")}
        for index, item in enumerate(items if isinstance(items, list) else ())
        if isinstance(item, dict) and "managerId" in item
    }


def _comparable(value: Any) -> Any:
    """A text whatever its case, a row by its id, and nothing as the empty text."""
    return fold(value) if isinstance(value, str) else getattr(value, "pk", value) or ""


def _as_object(body: Any) -> dict[str, Any]:
    if not isinstance(body, dict):
        raise serializers.ValidationError(_("A JSON object is required."))
    return body


@contextmanager
def _under(*path: Any) -> Iterator[None]:
    """File the block's validation errors under their place in the body."""
    try:
        yield
    except serializers.ValidationError as error:
        raise serializers.ValidationError({".".join(map(str, path)): error.detail}) from None
