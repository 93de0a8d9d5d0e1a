"""The base of every page: roles in place of permissions, and the audit trail as history."""

from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import NestedObjects, get_fields_from_path, unquote
from django.core.exceptions import FieldDoesNotExist, PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from unfold.admin import ModelAdmin, StackedInline, TabularInline

from tenants.backoffice import deleting, history
from tenants.backoffice.domains import DomainFilter, DomainSelect
from tenants.backoffice.forms import ScopedForm
from tenants.backoffice.site import site
from tenants.models import AuditEntry, Domain, Role
from tenants.scoping import current_scope
from tenants.writes.batch import open_batch


def register(*models: Any) -> Callable[[Any], Any]:
    return admin.register(*models, site=site)


class ScopedPage:
    """What a model's page and an inline share. Their rows come from the scoped manager."""

    form: Any = ScopedForm
    #: The least role that may open it.
    min_role: Role = Role.SUPERADMIN
    #: A Pro Loco's manager may open it as admins do. The page then narrows what they reach.
    for_managers = False
    #: Nobody adds, changes or deletes through it.
    read_only = False
    #: A superadmin sees every tenant's rows in it, whichever tenant they work in.
    spans_tenants = False

    model: Any

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        workspace = getattr(request, "workspace", None)
        has_a_place = workspace is not None and bool(workspace.tenant or self.spans_tenants)
        admits_managers = self.for_managers and self.min_role == Role.ADMIN
        return has_a_place and (
            request.user.is_at_least(self.min_role)
            or (admits_managers and request.user.manages_domain)
        )

    def has_module_permission(self, request: Any) -> bool:
        return self.has_view_permission(request)

    def may_write(self, request: Any) -> bool:
        return not self.read_only and self.has_view_permission(request)

    def has_add_permission(self, request: Any, obj: Any = None) -> bool:
        return self.may_write(request)

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return self.may_write(request)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return self.may_write(request)

    def get_exclude(self, request: Any, obj: Any = None) -> Any:
        return [*(super().get_exclude(request, obj) or ()), *self.model.secret_fields]  # type: ignore[misc]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if db_field.related_model is Domain and not db_field.many_to_many:
            options = {"widget": DomainSelect, "empty_label": ""} | kwargs
            return self.formfield_for_foreignkey(db_field, request, **options)  # type: ignore[attr-defined]
        return super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]

    def get_fieldsets(self, request: Any, obj: Any = None) -> Any:
        """Within one domain there is no other to choose."""
        fieldsets = super().get_fieldsets(request, obj)  # type: ignore[misc]
        return [
            (name, options | {"fields": _without_domain(options["fields"])})
            for name, options in fieldsets
        ]


def _without_domain(names: Any) -> list[Any]:
    if not current_scope().domain_id:
        return list(names)
    return [name for name in names if str(name).rpartition(".")[2] != "domain"]


class ScopedInline(ScopedPage):
    extra = 0
    min_role = Role.USER  # Its parent's page decides who gets this far.

    def get_formset(self, request: Any, obj: Any = None, **kwargs: Any) -> Any:
        formset = super().get_formset(request, obj, **kwargs)  # type: ignore[misc]
        formset.form.request = request
        return formset


class ScopedTabularInline(ScopedInline, TabularInline):
    def get_formset(self, request: Any, obj: Any = None, **kwargs: Any) -> Any:
        """A column's heading is no label to a screen reader."""
        formset = super().get_formset(request, obj, **kwargs)
        for field in formset.form.base_fields.values():
            if not getattr(field.widget, "use_fieldset", False):
                getattr(field.widget, "widget", field.widget).attrs["aria-label"] = field.label
        return formset


class ScopedStackedInline(ScopedInline, StackedInline):
    pass


class ScopedAdmin(ScopedPage, ModelAdmin):
    #: Its place in the menu: a Material Symbols name, a heading if not its app's, a rank, and a
    #: name if not its model's.
    icon = "table_rows"
    section: Any = None
    menu_rank = 100
    menu_name: Any = None
    in_menu = True

    #: For how long what is deleted here can be restored.
    days_in_bin = 0

    list_per_page = 30
    delete_confirmation_template = delete_selected_confirmation_template = "office/delete.html"
    compressed_fields = False
    change_form_before_template = "office/version.html"
    warn_unsaved_form = True

    def url_name(self, page: str) -> str:
        return f"{self.opts.app_label}_{self.opts.model_name}_{page}"

    def url(self, page: str, *args: Any) -> str:
        return reverse(f"admin:{self.url_name(page)}", args=args)

    def words_for(self, field: Any) -> Mapping[str, Any]:
        """What the codes in a column, and the keys of its JSON, read as."""
        return {str(code): label for code, label in field.flatchoices}

    @property
    def media(self) -> Any:
        return DomainSelect().media + forms.Media(js=["office/office.js"]) + super().media

    # Lists

    def get_ordering(self, request: Any) -> Any:
        return self.ordering or self.opts.ordering or ["-pk"]

    def get_list_display(self, request: Any) -> Any:
        return _without_domain(super().get_list_display(request))

    def get_list_filter(self, request: Any) -> Any:
        filters = _without_domain(super().get_list_filter(request))
        return [DomainFilter if each == "domain" else each for each in filters]

    def get_search_fields(self, request: Any) -> Any:
        """Texts are searched as the API searches them: whatever their case and accents."""
        return [self._folded(path) for path in super().get_search_fields(request)]

    def _folded(self, path: str) -> str:
        try:
            field: Any = get_fields_from_path(self.model, path)[-1]
        except (FieldDoesNotExist, admin.utils.NotRelationField):
            return path
        return f"{path}__mentions" if "mentions" in field.get_lookups() else path

    def lookup_allowed(self, lookup: str, value: Any, request: Any = None) -> bool:
        is_secret = lookup.partition("__")[0] in self.model.secret_fields
        return not is_secret and super().lookup_allowed(lookup, value, request)

    # Writes

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form_class: Any = super().get_form(request, obj, change, **kwargs)
        form_class.request = request
        # The last entry of its history tells whether someone saved while the page was open.
        last = self.history_of(obj).values_list("pk", flat=True).first() if obj else None
        form_class.version = last or 0
        form_class.refusals = list(getattr(request, "refusal", ()))
        if request.POST.get("_version") not in (None, str(form_class.version)):
            form_class.refusals.append(
                _(
                    "Someone changed this record after you opened it: see its history. "
                    "Save again to overwrite their changes."
                )
            )
        return form_class

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        if not change or form.has_changed():
            obj.save()

    def message_user(self, request: Any, *args: Any, **kwargs: Any) -> None:
        if batch := open_batch():
            batch.close()  # Its checks may still refuse what the message announces.
        super().message_user(request, *args, **kwargs)

    def get_deleted_objects(self, objs: Any, request: Any) -> Any:
        """What goes with them is counted and not named: it may not be the person's to see."""
        collector: Any = NestedObjects(using="default", origin=objs)
        collector.collect(objs)
        counts = {
            model._meta.verbose_name_plural: len(rows)
            for model, rows in collector.model_objs.items()
            if getattr(model, "tracked", False)
        }
        protected = {str(row._meta.verbose_name_plural) for row in collector.protected}
        users = list(deleting.users_of(request, self.model, objs))
        # The page for one row and that for several have nothing else in common.
        request.deletion = deleting.Deletion(list(map(str, objs)), users, self.days_in_bin)
        return request.deletion.names, counts, set(), sorted(protected)

    # History. The audit trail has it all, so Django's own log stays empty.

    def log_addition(self, *args: Any, **kwargs: Any) -> Any:
        pass

    log_change = log_deletions = log_addition

    def construct_change_message(self, *args: Any, **kwargs: Any) -> Any:
        return []

    def history_rows(self, obj: Any) -> list[Any]:
        """The rows whose changes make up its history."""
        return [obj]

    def history_of(self, obj: Any) -> QuerySet:
        rows = (Q(table=row._meta.db_table, record_id=row.pk) for row in self.history_rows(obj))
        return AuditEntry.objects.filter(Q(*rows, _connector=Q.OR)).order_by("-pk")

    def history_view(self, request: Any, object_id: str, extra_context: Any = None) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (obj := self.get_object(request, unquote(object_id))) is None:
            return self._get_obj_does_not_exist_redirect(request, self.opts, object_id)
        page = Paginator(self.history_of(obj), 50).get_page(request.GET.get("p"))
        context = {
            "title": _("History of %s") % obj,
            "opts": self.opts,
            "object": obj,
            "page": page,
            "entries": [(e, history.summary(e), list(history.differences(e))) for e in page],
        }
        return TemplateResponse(
            request, "office/history.html", site.each_context(request) | context
        )
