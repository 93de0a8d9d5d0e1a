"""The form of any record, and of the other rows that are edited on its page."""

from collections.abc import Iterator
from copy import copy
from datetime import datetime
from functools import cached_property, partial
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext as _

from catalog import services
from catalog.admin.fields import field_for
from catalog.models.fields import LANGUAGES, LooseField, TermsField
from tenants.backoffice import ScopedForm
from tenants.scoping import whole_tenant
from tenants.writes.rows import link_pairs
from unpli.core import comuni


class Subform:
    """Another row on a record's page. The page names its fields as `address.city`."""

    form: Any

    def __init__(self, host: "RecordForm", name: str, field_names: list[str]) -> None:
        self.host, self.name, self.field_names = host, name, field_names

    def bind(self, form_class: Any, suffix: str = "", **kwargs: Any) -> Any:
        host = self.host
        data = (host.data, host.files) if host.is_bound else (None, None)
        return form_class(*data, prefix=host.add_prefix(suffix or self.name), **kwargs)

    def has_changed(self) -> bool:
        return self.form.has_changed()

    def errors(self) -> dict[str, Any]:
        return self.form.errors

    def before_save(self, record: Any) -> None:
        """Write what the record links to."""

    def after_save(self, record: Any) -> None:
        """Write what needs the record's id."""


class RecordForm(ScopedForm):
    #: Set by the page: for each subform, its class and the names of its fields.
    subform_specs: dict[str, tuple[type[Subform], list[str]]] = {}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.stored = copy(self.instance)
        #: The fields that link to other records, with the ids that they hold now.
        self.links: dict[Any, set[int]] = {}
        for column in self.instance._meta.get_fields():
            if column.name in self.fields and column.concrete:
                self._adapt(column)
        if self.is_new:  # The time of opening the page would pass for an edit a minute later.
            self.initial.pop("issue_datetime", None)
        self.subforms = {
            name: kind(self, name, names) for name, (kind, names) in self.subform_specs.items()
        }
        self._centre_map()

    def _centre_map(self) -> None:
        """On the address beside it, or else on the Pro Loco's own town."""
        if "map" in self.fields:
            domain = self.request.workspace.domain or self.instance.domain
            self.fields["map"].widget.town = domain and domain.position
        if self.subforms.keys() >= {"address", "geolocation"}:
            address, point = (self.subforms[name].form for name in ("address", "geolocation"))
            typed = (address[name].value() or "" for name in ("city", "province"))
            if town := comuni.find(*typed):
                point.fields["map"].widget.town = town.position

    def _adapt(self, column: Any) -> None:
        field: Any = self.fields[column.name]
        if isinstance(column, LooseField):
            self.fields[column.name] = field_for(column, getattr(self.instance, column.name))  # type: ignore[assignment]
        elif isinstance(column, TermsField):
            for language, picker in zip(LANGUAGES, field.widget.widgets, strict=True):
                picker.suggestions = partial(self._terms_in_use, column.name, language)
        elif column.is_relation and column.name not in ("domain", self.instance.parent_link):
            # An admin may have linked it to a tenant-level record, which an operator must keep.
            linked = {pk for _, pk in link_pairs(column, [] if self.is_new else [self.instance.pk])}
            model = column.related_model
            in_reach = Q(pk__in=model.objects.values("pk")) | Q(pk__in=linked)
            field.queryset = model._base_manager.filter(in_reach)
            self.links[column] = linked
            if column.many_to_many and not self.is_new:
                self.initial[column.name] = sorted(linked)

    def _terms_in_use(self, kind: str, language: str) -> list[str]:
        if not hasattr(self.request, "classifications"):
            self.request.classifications = services.classifications()
        return self.request.classifications[kind][language]

    def __getitem__(self, name: str) -> Any:
        subform, dot, inner = name.partition(".")
        return self.subforms[subform].form[inner] if dot else super().__getitem__(name)

    @property
    def media(self) -> forms.Media:
        return sum((subform.form.media for subform in self.subforms.values()), super().media)

    def is_multipart(self) -> bool:
        return super().is_multipart() or any(p.form.is_multipart() for p in self.subforms.values())

    @cached_property
    def changed_subforms(self) -> list[str]:
        return [name for name, subform in self.subforms.items() if subform.has_changed()]

    def has_changed(self) -> bool:
        return super().has_changed() or bool(self.changed_subforms)

    def touched_names(self) -> Iterator[str]:
        """The fields that were edited or refused, as the page names them."""
        yield from (*self.errors, *self.changed_data)
        for name, subform in self.subforms.items():
            form = subform.form
            inner = form.touched_names() if isinstance(form, RecordForm) else form.changed_data
            yield from (f"{name}.{each}" for each in inner)

    def clean_issue_datetime(self) -> datetime | None:
        default = self.instance.issue_datetime if self.is_new else None
        return self.cleaned_data["issue_datetime"] or default

    def clean_instance(self) -> None:
        super().clean_instance()
        self._follow_parent()
        for name, subform in self.subforms.items():
            for inner, errors in subform.errors().items():
                if inner == "__all__":
                    self.add_error(None, errors.as_data())
                else:
                    self.errors[f"{name}.{inner}"] = errors
        for column, linked in self.links.items():
            value: Any = self.cleaned_data.get(column.name) or []
            ids = {row.pk for row in (value if column.many_to_many or not value else [value])}
            user, model = self.request.user, column.related_model
            if services.unlinkable(model, ids - linked, self.instance.domain_id, user):
                self.add_error(column.name, _("It cannot be linked to another Pro Loco's record."))

    def _follow_parent(self) -> None:
        link = self.instance.parent_link
        if link and (parent := getattr(self.instance, link, None)):
            self.instance.domain_id = parent.domain_id

    def save(self, commit: bool = True) -> Any:
        self.save_m2m = lambda: None  # type: ignore[method-assign]
        if commit and (self.is_new or self.has_changed()):
            self.write()
        return self.instance

    def write(self) -> None:
        record = self.instance
        # Every row that this touches was found in scope, or is linked to one that was.
        with whole_tenant():
            for subform in self.subforms.values():
                subform.before_save(record)
            self._follow_parent()
            self.save_row(record)
            for column in self.links:
                if column.many_to_many and (self.is_new or column.name in self.changed_data):
                    getattr(record, column.name).set(self.cleaned_data[column.name])
            for subform in self.subforms.values():
                subform.after_save(record)
            if not self.is_new:
                services.carry_along(record, self.stored.domain_id)

    def save_row(self, record: Any) -> None:
        record.save()
