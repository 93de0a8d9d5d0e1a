"""Tenants and their domains."""

from typing import Any

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from rest_framework import exceptions, mixins
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.models import Domain, Role, Tenant
from tenants.scoping import ALL_TENANTS, Scope, all_tenants
from tenants.serializers import tenancy
from tenants.views.tourism import CrudViewSet, EditableView, ListViewSet
from unpli.core.api.fields import as_id


class CurrentTenantView(EditableView):
    """The caller's tenant. Admins may change it."""

    serializer_class = tenancy.TenantSerializer

    def get_object(self) -> Tenant:
        return Tenant.objects.get()

    def get(self, request: Request) -> Response:
        return self.retrieve(request)

    def put(self, request: Request) -> Response:
        self.require_role(Role.ADMIN)
        return self.update(request)

    patch = put


class DomainListViewSet(ListViewSet):
    """The domains of the caller's tenant."""

    serializer_class = tenancy.DomainSerializer

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().select_related("tenant")


class TenantViewSet(mixins.CreateModelMixin, EditableView, ListViewSet):
    """Every tenant, for superadmins."""

    serializer_class = tenancy.CountedTenantSerializer
    min_role = Role.SUPERADMIN

    def get_scope(self) -> Scope:
        return Scope(ALL_TENANTS)

    def get_queryset(self) -> QuerySet:
        domains = Domain.objects.filter(tenant=OuterRef("pk")).values("tenant")
        count = Subquery(domains.annotate(count=Count("pk")).values("count"))
        return super().get_queryset().annotate(domains_count=Coalesce(count, 0))


class TenantDomainViewSet(CrudViewSet):
    """One tenant's domains, for superadmins and that tenant's admins."""

    serializer_class = tenancy.DomainSerializer
    min_role = Role.ADMIN
    kwargs: dict[str, Any]

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().select_related("tenant")

    def get_scope(self) -> Scope:
        wanted = as_id(self.kwargs["tenant_id"])
        with all_tenants():
            exists = wanted is not None and Tenant.objects.filter(pk=wanted).exists()
        if wanted is None or not exists or self.request.user.tenant_id not in (None, wanted):
            raise exceptions.NotFound
        return Scope(wanted)
