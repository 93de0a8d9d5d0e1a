"""A filter and a sort key for every field, derived from the model."""

from collections.abc import Iterable
from datetime import timedelta
from functools import cache, reduce
from itertools import takewhile
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import EMPTY_VALUES
from django.db import models
from django.db.models.fields.json import KeyTextTransform, KeyTransform
from django.utils import timezone
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import exceptions
from rest_framework.filters import BaseFilterBackend
from rest_framework.request import Request

from unpli.core.api.fields import MAX_ID, as_id
from unpli.core.moments import is_date_alone, parse_moment
from unpli.core.search import Fold
from unpli.old_names import overrides

MAX_VALUES = 100


class IdsFormField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        ids = [as_id(part.strip()) for part in (value or "").split(",") if part.strip()]
        if None in ids or len(ids) > 1000:
            raise forms.ValidationError("Must be up to 1000 ids, separated by commas.")
        return ids


@extend_schema_field(OpenApiTypes.STR)
class IdsFilter(django_filters.Filter):
    """Any of a comma-separated list of ids."""

    field_class = IdsFormField

    def filter(self, qs: models.QuerySet, value: Any) -> models.QuerySet:
        if not value:
            return qs
        # A subquery, so that a row with several matching links is still listed once.
        matching = qs.model._base_manager.filter(**{f"{self.field_name}__in": value})
        return qs.filter(pk__in=matching.values("pk"))


class PeriodFormField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        if not value:
            return None
        zone = timezone.get_default_timezone()
        try:
            start, end = parse_moment(value, zone), parse_moment(value, zone, end_of_day=True)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error
        return start, end + timedelta(microseconds=999_999 if is_date_alone(value) else 0)


@extend_schema_field(OpenApiTypes.STR)
class MomentFilter(django_filters.Filter):
    """That moment; a date alone means the whole local day."""

    field_class = PeriodFormField


@extend_schema_field(OpenApiTypes.BOOL)
class FlagFilter(django_filters.TypedChoiceFilter):
    """Unlike the stock filter, it refuses a value that it cannot read."""

    def __init__(self, **kwargs: Any) -> None:
        words = ("true", "True", "1", "false", "False", "0")
        super().__init__(choices=[(w, w) for w in words], coerce=words[:3].__contains__, **kwargs)


@extend_schema_field(OpenApiTypes.INT)
class WholeNumberFilter(django_filters.Filter):
    field_class = forms.IntegerField


@extend_schema_field(OpenApiTypes.STR)
class MentionFilter(django_filters.CharFilter):
    """Contains the text, whatever its case and accents."""


def filter_for(model: type[models.Model], path: str) -> django_filters.Filter:
    """The filter that suits the field at `path`, such as `name` or `store__name`."""
    field = django_filters.utils.get_model_field(model, path)
    if field.is_relation or field.primary_key:
        return IdsFilter(path)
    if field.choices:
        return django_filters.ChoiceFilter(path, choices=field.choices)
    match field:
        case models.BooleanField():
            return FlagFilter(field_name=path)
        case models.IntegerField():
            return WholeNumberFilter(path, min_value=-MAX_ID, max_value=MAX_ID)
        case models.FloatField():
            return django_filters.NumberFilter(path)
        case models.DateTimeField():
            return MomentFilter(path, "range")
        case models.DateField():
            return django_filters.DateFilter(path)
        case models.TimeField():
            return django_filters.TimeFilter(path)
    return MentionFilter(path, "mentions")


@cache
def _filterset(model: type[models.Model], paths: tuple[tuple[str, str], ...]) -> type[FilterSet]:
    filters = {name: filter_for(model, path) for name, path in paths}
    meta = type("Meta", (), {"model": model, "fields": []})
    return type(f"{model.__name__}FilterSet", (FilterSet,), {**filters, "Meta": meta})


class FieldFilterBackend(DjangoFilterBackend):
    """Filters by every entry of the view's `field_paths()`: parameter name to model path."""

    def get_filterset_class(self, view: Any, queryset: Any = None) -> type[FilterSet]:
        return _filterset(queryset.model, tuple(view.field_paths().items()))

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        """A repeated parameter matches any of its values. `name[it]` looks in one language."""
        hooks = ("get_filterset", "get_filterset_class", "get_filterset_kwargs")
        if overrides(self, FieldFilterBackend, *hooks):
            is_asked = view.field_paths().keys() & request.query_params.keys()
            return super().filter_queryset(request, queryset, view) if is_asked else queryset
        errors = {}
        for key, values in request.query_params.lists():
            name, _, language = key.removesuffix("]").partition("[")
            if name in view.field_paths():
                found = self.get_filterset_class(view, queryset).base_filters[name]
                try:
                    queryset = _filtered(queryset, found, values, language)
                except ValidationError as error:
                    errors[key] = error.messages
        if errors:
            raise exceptions.ValidationError(errors)
        return queryset


def _filtered(queryset: Any, by: Any, values: list[str], language: str) -> Any:
    if isinstance(by, IdsFilter):
        values = [",".join(values)]
    elif isinstance(by, django_filters.ChoiceFilter):
        values = ",".join(values).split(",")
    if len(values) > MAX_VALUES:
        raise ValidationError(f"May be given {MAX_VALUES} times at most.")
    wanted = [each for each in map(by.field.clean, values) if each not in EMPTY_VALUES]

    def matching(rows: Any, value: Any) -> Any:
        return (
            mentioning(rows, by.field_name, value, language) if language else by.filter(rows, value)
        )

    if len(wanted) < 2:
        return matching(queryset, wanted[0]) if wanted else queryset
    each = (models.Q(pk__in=matching(queryset, value).values("pk")) for value in wanted)
    return queryset.filter(reduce(or_, each))


def mentioning(rows: Any, path: str, text: str, language: str = "") -> Any:
    """The rows that have `text` in the field at `path` or, given a language, in that part of it."""
    if not language:
        return rows.filter(**{f"{path}__mentions": text})
    field = django_filters.utils.get_model_field(rows.model, path)
    if language not in getattr(field, "languages", ()):
        raise ValidationError("This field has no such part.")
    part = (KeyTextTransform if hasattr(field, "sort_language") else KeyTransform)(language, path)
    return rows.alias(part=part).filter(part__mentions=text)


class SortBackend(BaseFilterBackend):
    """`sort=field` or `sort=-field`. The id breaks ties, so pages never overlap."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        sort = request.query_params.get("sort") or view.default_sort
        name, descending = split_sort(
            sort, keys := self._keys(queryset.model, view, request.query_params.get("lang") == "en")
        )
        key = keys[name].desc(nulls_last=True) if descending else keys[name].asc(nulls_last=True)
        tie = "-pk" if descending else "pk"
        return queryset.order_by(tie) if name == "id" else queryset.order_by(key, tie)

    def _keys(
        self, model: type[models.Model], view: Any, in_english: bool = False
    ) -> dict[str, Any]:
        """The columns, and the `sort_aliases` that earlier backends put in the queryset."""
        earlier = takewhile(
            lambda each: each is not type(self), getattr(view, "filter_backends", ())
        )
        names = (name for each in earlier for name in getattr(each, "sort_aliases", ()))
        aliases = {name: models.F(name) for name in names}
        return _sort_keys(model, tuple(view.field_paths().items()), in_english) | aliases

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        return [sort_parameter(self._keys(view.get_queryset().model, view))]


@cache
def _sort_keys(
    model: type[models.Model], paths: tuple[tuple[str, str], ...], in_english: bool
) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for name, path in paths:
        field = django_filters.utils.get_model_field(model, path)
        if language := getattr(field, "sort_language", None):
            keys[name] = Fold(KeyTextTransform("en" if in_english else language, path))
        elif isinstance(field, models.CharField | models.TextField):
            keys[name] = Fold(path)
        elif field.concrete and not isinstance(field, models.JSONField | models.ManyToManyField):
            keys[name] = models.F(path)
    return keys


def split_sort(sort: str, names: Iterable[str]) -> tuple[str, bool]:
    """The key that `sort` names, and whether it descends."""
    name = sort.removeprefix("-")
    if name not in names:
        raise exceptions.ValidationError({"sort": [f"Must be one of: {', '.join(names)}."]})
    return name, name != sort


def sort_parameter(names: Iterable[str]) -> dict[str, Any]:
    choices = [sign + name for name in names for sign in ("", "-")]
    return {"name": "sort", "in": "query", "schema": {"type": "string", "enum": choices}}
