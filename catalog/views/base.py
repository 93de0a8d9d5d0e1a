"""The private API's viewsets: a serializer names the model, and the rest follows from its shape."""

from functools import cache
from typing import Any

from django.db.models import QuerySet
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.filters import AreaQuery, SearchBackend, SearchQuery
from catalog.models import StoreExtension
from catalog.resources import BY_MODEL, Resource
from catalog.serializers.base import render_for
from catalog.shapes import Shape
from catalog.views.openapi import RecordSchema
from tenants.models.scoped import domain_id_of
from tenants.views.tourism import CrudViewSet
from unpli.core.api.filters import FieldFilterBackend, SortBackend


class CatalogViewSet(CrudViewSet):
    filter_backends = [FieldFilterBackend, SearchBackend, SortBackend]
    search_query: type[SearchQuery] = AreaQuery
    schema = RecordSchema()

    @property
    def resource(self) -> Resource:
        return BY_MODEL[self.serializer_class.Meta.model]

    def field_paths(self) -> dict[str, str]:
        return _field_paths(self.resource.shape)

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        matching = self.filter_queryset(self.get_queryset())
        ids: Any = self.paginate_queryset(matching.values_list("pk", flat=True))
        return self.get_paginated_response(render_for(request, self.resource.model, ids))


class NestedViewSet(CatalogViewSet):
    """The children of the record whose id is `parent_id` in the path."""

    kwargs: dict[str, Any]

    def get_parent(self) -> Any:
        field = self.resource.model._meta.get_field(self.resource.model.parent_link)
        return get_object_or_404(field.related_model.objects, pk=self.kwargs["parent_id"])

    def likely_domain_id(self) -> int | None:
        field = self.resource.model._meta.get_field(self.resource.model.parent_link)
        return domain_id_of(field.related_model, self.kwargs["parent_id"])

    def get_queryset(self) -> QuerySet:
        children = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return children
        return children.filter(**{self.resource.model.parent_link: self.get_parent()})

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        parent, model = self.get_parent(), self.resource.model
        child = model(domain_id=parent.domain_id, **{model.parent_link: parent})
        serializer = self.get_serializer(child, data=request.data)
        serializer.is_valid(raise_exception=True)
        serializer.save()
        return Response(serializer.data, 201)


@cache
def _field_paths(shape: Shape) -> dict[str, str]:
    paths = {field.attname: field.name for field in shape.columns}
    for link in shape.links:
        if link.id_key:
            paths[link.id_key] = link.name
            paths.setdefault(link.id_key.removesuffix("s"), link.name)  # `venue_id=7` reads well.
        if link.shape and link.is_to_parent and issubclass(shape.model, StoreExtension):
            inherited = _field_paths(link.shape)
            paths = {name: f"store__{path}" for name, path in inherited.items()} | paths
    return paths
