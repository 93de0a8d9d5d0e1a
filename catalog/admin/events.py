"""Events."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import admin
from django.db.models import QuerySet
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from catalog.admin import layout
from catalog.admin.base import ContentAdmin
from catalog.admin.dashboard import overview
from catalog.admin.filters import GapFilter, WhenFilter
from catalog.admin.layout import more, section
from catalog.admin.schedules import DatedAdmin
from catalog.admin.transfer import Transferable
from catalog.dates.timetable import ALWAYS
from catalog.models import Event
from catalog.services import next_year
from tenants.backoffice import register


@register(Event)
class EventAdmin(Transferable, DatedAdmin, ContentAdmin):
    icon = "celebration"
    menu_rank = 1
    actions = [*ContentAdmin.actions, "duplicate"]
    list_display = ["title", "date", "place", "state", "domain"]
    list_filter = ["status", "event_type", WhenFilter, GapFilter, "domain"]
    fieldsets = [
        section(
            None, "name", "description", "event_type", "categories", "tags", "status", "domain"
        ),
        layout.WHEN,
        section(_("Where"), "venues"),
        layout.NEW_VENUE,
        section(_("Programme"), "parent", "programme"),
        layout.CARD,
        more(
            "price_info",
            ("organizer", "capacity", "attendees"),
            ("participants", "target_audience", "related_events"),
            *layout.OUTING,
        ),
        layout.SOURCE,
    ]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> list[str]:
        return ["programme"]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name == "parent":
            field.help_text = _(
                "The festival that it belongs to. With no place of its own, it has the festival's."
            )
        return field

    @admin.display(description=_("its own programme"))
    def programme(self, event: Event) -> str:
        if event.pk is None or event.parent_id:
            return ""
        overview.load_dates_and_places(children := list(event.children.all()))
        items = [(each, self.url("change", each.pk), overview.date_of(each)) for each in children]
        items.sort(key=lambda item: item[2].start if item[2] else ALWAYS.end)
        query = urlencode({"parent": event.pk, "domain": event.domain_id or ""})
        context = {"items": items, "add_url": f"{self.url('add')}?{query}"}
        return render_to_string("catalog/office/programme.html", context)

    def get_changelist_instance(self, request: Any) -> Any:
        changelist = super().get_changelist_instance(request)
        overview.load_dates_and_places(list(changelist.result_list))
        return changelist

    @admin.display(description=_("date"), ordering="schedule__start_datetime")
    def date(self, event: Event) -> str:
        return render_to_string("catalog/office/span.html", {"span": overview.date_of(event)})

    @admin.display(description=_("venue"))
    def place(self, event: Event) -> str:
        venues = event.venues.all() or (event.parent.venues.all() if event.parent else ())
        return ", ".join(map(str, venues))

    @admin.action(description=_("Duplicate for next year"), permissions=["add"])
    def duplicate(self, request: Any, queryset: QuerySet) -> Any:
        copies = [
            next_year.copy_for_next_year(event) for event in queryset.exclude(parent__in=queryset)
        ]
        message = ngettext(
            "%d draft was made, a year later. Check its dates, then publish it.",
            "%d drafts were made, a year later. Check their dates, then publish them.",
            len(copies),
        )
        self.message_user(request, message % len(copies), "success")
        return redirect(self.url("change", copies[0].pk)) if len(copies) == 1 else None
