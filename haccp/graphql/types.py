"""The records as GraphQL types. Their plain fields are read off the models by name."""

from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Any
from uuid import UUID

import strawberry
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from graphql import GraphQLError
from strawberry.scalars import JSON

from haccp import models
from haccp.access import Access, Permission
from haccp.errors import Forbidden
from haccp.graphql.limits import MAX_RECORDS, Budget
from haccp.rules.calendar import Calendar
from haccp.serializers.oversight import RowField, table_name
from unpli.core.search import Fold

DEFAULT_LIMIT = 100


@dataclass
class Context:
    access: Access
    budget: Budget = field(default_factory=Budget)

    @cached_property
    def calendar(self) -> Calendar:
        return models.WorkingYear.calendar()

    def require(self, permission: Permission) -> None:
        if not self.access.may(permission):
            raise Forbidden

    def take(self, rows: QuerySet, limit: int = MAX_RECORDS, offset: int = 0) -> list[Any]:
        if limit < 1 or offset < 0:
            raise GraphQLError(_("The limit starts at 1, and the offset at 0."))
        self.budget.spend(1)  # An empty list costs a query too.
        taken = list(rows[offset : offset + min(limit, self.budget.left + 1)])
        self.budget.spend(len(taken))
        return taken


Info = strawberry.Info[Context, None]


def linked(name: str) -> Any:
    """A field that follows a foreign key."""

    def resolve(root: Any, info: Info) -> Any:
        info.context.budget.spend(1)
        return getattr(root, name)

    resolve.__annotations__.pop("return")  # The attribute's annotation gives the type.
    return strawberry.field(resolver=resolve)


def active(name: str, *order: Any) -> Any:
    """A field that lists the active rows that link to this one."""

    def resolve(root: Any, info: Info) -> Any:
        rows = getattr(root, name).filter(is_active=True)
        return info.context.take(rows.order_by(*order or (Fold("name"), "pk")))

    resolve.__annotations__.pop("return")
    return strawberry.field(resolver=resolve)


@strawberry.type
class BaseType:
    id: UUID
    created_at: datetime
    updated_at: datetime


@strawberry.type
class Company(BaseType):
    name: str
    business_type: str
    address: str
    phone: str
    email: str
    vat_number: str
    onboarding_completed: bool


@strawberry.type
class Department(BaseType):
    name: str
    description: str
    is_active: bool
    manager: "StaffMember | None" = linked("manager")
    staff: "list[StaffMember]" = active("staff", *models.StaffMember.BY_SURNAME)
    conservation_points: "list[ConservationPoint]" = active("points")
    tasks: "list[Task]" = active("tasks")


@strawberry.type
class StaffMember(BaseType):
    first_name: str
    last_name: str
    email: str
    phone: str
    role: str
    categories: list[str]
    haccp_expiry: date | None
    is_active: bool
    department: Department | None = linked("department")


@strawberry.type
class ConservationPoint(BaseType):
    name: str
    point_type: str
    target_temperature: float
    categories: list[str]
    is_active: bool
    department: Department = linked("department")
    tasks: "list[Task]" = active("tasks")

    @strawberry.field(description="The latest first.")
    @staticmethod
    def readings(root: Any, info: Info, limit: int = 10) -> "list[TemperatureReading]":
        return info.context.take(root.readings.order_by("-recorded_at", "pk"), limit)


@strawberry.type
class Task(BaseType):
    name: str
    description: str
    type: str
    kind: str
    frequency: str
    role: str
    categories: list[str]
    is_active: bool
    last_outcome: str
    last_recorded_at: datetime | None
    department: Department = linked("department")
    conservation_point: ConservationPoint | None = linked("conservation_point")
    assigned_to: StaffMember | None = linked("assigned_to")

    @strawberry.field
    @staticmethod
    def next_due(root: Any, info: Info) -> date | None:
        return root.next_due(info.context.calendar)


@strawberry.type
class NonConformity(BaseType):
    status: str
    severity: str
    resolved: bool
    started_at: datetime
    ended_at: datetime
    readings_count: int
    worst_temperature: float
    corrective_action: str
    resolved_at: datetime | None
    reviewed_at: datetime | None
    conservation_point: ConservationPoint = linked("conservation_point")


@strawberry.type
class TemperatureReading(BaseType):
    temperature: float
    recorded_at: datetime
    status: str
    min_temperature: float | None
    max_temperature: float | None
    notes: str
    source: str
    recorded_by_name: str
    conservation_point: ConservationPoint = linked("conservation_point")
    non_conformity: NonConformity | None = linked("non_conformity")


@strawberry.type
class ProductCategory(BaseType):
    name: str
    color: str
    description: str
    min_temperature: float | None
    max_temperature: float | None
    max_duration: int | None


@strawberry.type
class Product(BaseType):
    name: str
    quantity: float | None
    unit: str
    lot: str
    supplier: str
    allergens: list[str]
    received_date: date
    expiry_date: date | None
    expiry_type: str
    is_expired: bool
    status: str
    category: ProductCategory = linked("category")
    department: Department = linked("department")
    conservation_point: ConservationPoint | None = linked("conservation_point")


@strawberry.type
class ShoppingItem:
    id: str
    name: str
    quantity: float | None
    unit: str
    is_checked: bool


@strawberry.type
class ShoppingList(BaseType):
    name: str
    notes: str

    @strawberry.field
    @staticmethod
    def items(root: Any, info: Info) -> list[ShoppingItem]:
        info.context.budget.spend(len(root.items))
        return [ShoppingItem(**item) for item in root.items]


@strawberry.type
class SecurityEvent(BaseType):
    type: str
    severity: str
    email: str
    ip_address: str | None
    resolved: bool
    resolution: str


@strawberry.type
class AuditLog:
    id: strawberry.ID
    record_id: str
    action: str
    user_uuid: UUID | None = strawberry.field(name="userId")
    address: str | None = strawberry.field(name="ipAddress")
    created_at: datetime

    @strawberry.field
    @staticmethod
    def table_name(root: Any) -> str:
        return table_name(root)

    @strawberry.field
    @staticmethod
    def old_data(root: Any) -> JSON | None:
        return root.before and JSON(RowField().to_representation(root.before))

    @strawberry.field
    @staticmethod
    def new_data(root: Any) -> JSON | None:
        return root.after and JSON(RowField().to_representation(root.after))
