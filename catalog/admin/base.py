"""What the pages of records share."""

from collections import defaultdict
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import flatten_fieldsets
from django.db.models import QuerySet
from django.db.models.fields.json import KT
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from unfold.decorators import display

from catalog.admin import dates, layout, subforms
from catalog.admin.fields import field_for
from catalog.admin.forms import RecordForm, Subform
from catalog.documents.query import Criteria, filter_by_criteria
from catalog.models import Status
from catalog.models.bin import DAYS_IN_BIN
from catalog.resources import BY_MODEL
from tenants.backoffice import ScopedAdmin
from tenants.models import Role
from unpli.core.search import Fold

#: The menu's heading over the small records that content links to.
SHARED_SECTION = _("Library")
STATUS_COLOURS = {
    Status.PUBLISHED: "success",
    Status.DRAFT: "warning",
    Status.CANCELLED: "danger",
    Status.POSTPONED: "info",
}


class RecordInputs:
    """For pages and inlines: the catalogue's own inputs, and an autocomplete for each link."""

    form: Any = RecordForm
    model: Any

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if field := field_for(db_field):
            return field
        field = super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        if field and db_field.is_relation:
            field.help_text = ""
            # A linked record is removed from here, and deleted on its own page.
            field.widget.can_delete_related = False
            if db_field.name == "domain":
                field.empty_label = _("None: shared by all")
        return field

    def get_autocomplete_fields(self, request: Any) -> list[str]:
        columns = (*self.model._meta.concrete_fields, *self.model._meta.many_to_many)
        return [column.name for column in columns if column.related_model in BY_MODEL]


class BinnedAdmin(ScopedAdmin):
    """What is deleted on its page goes to the bin, and the next page says so."""

    min_role = Role.USER
    days_in_bin = DAYS_IN_BIN

    def log_deletions(self, request: Any, queryset: Any) -> None:
        request.fills_the_bin = True

    def message_user(self, request: Any, message: Any, *args: Any, **kwargs: Any) -> None:
        if getattr(request, "fills_the_bin", False):
            link = (reverse("admin:catalog_binentry_changelist"), _("Open the bin"))
            message = format_html(
                '{} <a class="office-inline-link" href="{}">{}</a>', message, *link
            )
        super().message_user(request, message, *args, **kwargs)


class RecordAdmin(RecordInputs, BinnedAdmin):
    class Media:
        js = ["office/office.js", "catalog/office.js"]

    change_form_template = "catalog/office/change_form.html"
    search_fields = ["pk"]  # Django wants one; `get_search_results` does the work.
    subforms: dict[str, type[Subform]] = {
        "address": subforms.LinkedRow,
        "geolocation": subforms.LinkedRow,
        "new_venue": subforms.NewVenue,
        "store": subforms.OwnStore,
        "add": subforms.Additions,
        "dates": dates.Dates,
    }

    def get_search_results(self, request: Any, queryset: QuerySet, search_term: str) -> Any:
        if not search_term.strip():
            return queryset, False
        return filter_by_criteria(queryset, Criteria(text=search_term[:200])), False

    def get_readonly_fields(self, request: Any, obj: Any = None) -> Any:
        """A record stays with the one that it is part of."""
        return [self.model.parent_link] if obj and self.model.parent_link else []

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        own, specs = self._split(flatten_fieldsets(self.get_fieldsets(request, obj)))
        form_class = super().get_form(request, obj, change, **kwargs | {"fields": own})
        form_class.subform_specs = specs
        return form_class

    def form_with(self, request: Any, names: list[str], base: Any = None) -> Any:
        """This model's form, cut down to `names`, for use on another model's page."""
        own, specs = self._split(names)
        inputs = partial(self.formfield_for_dbfield, request=request)
        form_class: Any = forms.modelform_factory(
            self.model, base or self.form, own, formfield_callback=inputs
        )
        form_class.request, form_class.subform_specs = request, specs
        return form_class

    def _split(self, names: list[Any]) -> tuple[list[str], dict[str, Any]]:
        by_subform = defaultdict(list)
        for name in names:
            subform, dot, inner = name.partition(".")
            by_subform[subform if dot else ""].append(inner or name)
        own = by_subform.pop("", [])
        return own, {
            subform: (self.subforms[subform], inner) for subform, inner in by_subform.items()
        }

    def render_change_form(self, request: Any, context: Any, *args: Any, **kwargs: Any) -> Any:
        page = context["adminform"]
        if page.form.is_bound:
            page.fieldsets = layout.unfolded(page.fieldsets, [page.form])
            for inline in context["inline_admin_formsets"]:
                inline.fieldsets = layout.unfolded(inline.fieldsets, inline.formset.forms)
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        form.save()

    def history_rows(self, obj: Any) -> list[Any]:
        linked = (getattr(obj, name, None) for name in ("address", "geolocation"))
        return [obj, *filter(None, linked)]


class SharedRecordAdmin(RecordAdmin):
    """A small record that any content may link to."""

    section = SHARED_SECTION
    menu_rank = 30
    list_select_related = ["domain"]


class ContentAdmin(RecordAdmin):
    """Content is published or not. A restaurant's or a lodging's status is its store's."""

    #: The path to the row that has the name and the status.
    content_path = ""
    menu_rank = 10
    actions = ["publish", "unpublish"]
    list_display: Any = ["title", "state", "domain", "updated_at"]
    list_filter: Any = ["status", "domain"]
    list_select_related: Any = ["domain"]

    def get_queryset(self, request: Any) -> QuerySet:
        name = Fold(KT(f"{self.content_path}name__it"))
        return super().get_queryset(request).alias(sort_name=name)

    @display(description=_("name"), ordering="sort_name")
    def title(self, record: Any) -> str:
        return str(record)

    @display(description=_("status"), label=STATUS_COLOURS)
    def state(self, record: Any) -> tuple[str, str]:
        content = record.store if self.content_path else record
        return content.status, content.get_status_display()

    @admin.action(description=_("Publish"), permissions=["change"])
    def publish(self, request: Any, queryset: QuerySet) -> None:
        count = self._set_status(queryset, Status.PUBLISHED)
        message = ngettext("%d record was published.", "%d records were published.", count)
        self.message_user(request, message % count, "success")

    @admin.action(description=_("Unpublish (back to draft)"), permissions=["change"])
    def unpublish(self, request: Any, queryset: QuerySet) -> None:
        count = self._set_status(queryset, Status.DRAFT)
        message = ngettext("%d record is a draft again.", "%d records are drafts again.", count)
        self.message_user(request, message % count, "success")

    def _set_status(self, queryset: QuerySet, status: Status) -> int:
        link = self.content_path.removesuffix("__")
        model = self.opts.get_field(link).related_model if link else self.model
        rows = model.objects.filter(pk__among=list(queryset.values_list(link or "pk", flat=True)))
        return rows.exclude(status=status).update(status=status)
