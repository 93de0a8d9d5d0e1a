"""Events."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import admin, messages
from django.contrib.admin.options import IS_POPUP_VAR
from django.db.models import QuerySet
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from catalog.admin import layout
from catalog.admin.base import ContentAdmin
from catalog.admin.dashboard import overview
from catalog.admin.filters import GapFilter, WhenFilter
from catalog.admin.layout import more, section
from catalog.admin.schedules import DatedAdmin
from catalog.admin.transfer import Transferable
from catalog.dates.timetable import ALWAYS
from catalog.models import Event, Status
from catalog.services import neighbours, next_year
from tenants.backoffice import register

ANNOUNCED = (Status.PUBLISHED, Status.POSTPONED)
#: How many other events a message names.
TOLD = 5


def public_page_of(event: Event) -> str | None:
    domain = event.domain
    if event.status not in (*ANNOUNCED, Status.CANCELLED) or (domain and not domain.is_active):
        return None
    if domain is None:
        return reverse("guide", args=[event.tenant.slug, "events", event.pk])
    return reverse("agenda-event", args=[event.tenant.slug, domain.slug, event.pk])


@register(Event)
class EventAdmin(Transferable, DatedAdmin, ContentAdmin):
    icon = "celebration"
    menu_rank = 1
    actions = [*ContentAdmin.actions, "call_off", "duplicate"]
    delete_confirmation_template = "catalog/office/delete_event.html"
    list_display = ["title", "date", "place", "state", "domain"]
    list_filter = ["status", "event_type", WhenFilter, GapFilter, "domain"]
    #: The inputs that another app supplies, by field.
    added_fields: dict[str, Any] = {}
    fieldsets = [
        section(
            None, "name", "description", "event_type", "categories", "tags", "status", "domain"
        ),
        layout.WHEN,
        section(_("Where"), "venues"),
        layout.NEW_VENUE,
        section(_("Programme"), "parent", "programme", "menu"),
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
        if db_field.name in self.added_fields:
            return self.added_fields[db_field.name]()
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

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return public_page_of(obj) if obj else None

    def render_change_form(self, request: Any, context: Any, *args: Any, **kwargs: Any) -> Any:
        stored = context["adminform"].form.stored
        context["can_call_off"] = stored.pk and stored.status in ANNOUNCED
        return super().render_change_form(request, context, *args, **kwargs)

    def response_add(self, request: Any, obj: Event, post_url_continue: Any = None) -> Any:
        response = super().response_add(request, obj, post_url_continue)
        self._tell_what_else_is_on(request, obj)
        return response

    def response_change(self, request: Any, obj: Event) -> Any:
        if "_call_off" in request.POST:
            self.call_off(request, Event.objects.filter(pk=obj.pk))
            return self.response_post_save_change(request, obj)
        response = super().response_change(request, obj)
        self._tell_what_else_is_on(request, obj)
        return response

    def _tell_what_else_is_on(self, request: Any, saved: Event) -> None:
        if IS_POPUP_VAR in request.POST:
            return
        event = Event.objects.get(pk=saved.pk)
        alike = neighbours.lookalikes(event)
        heading = gettext("An event like this one is here already:")
        links: list[Any] = [(each, self.url("change", each.event.pk)) for each in alike]
        self._tell(request, heading, links, messages.WARNING)
        near = [e for e in neighbours.nearby(event) if e.event not in {a.event for a in alike}]
        heading = gettext("Also on within %d km on those days:") % neighbours.NEAR_KM
        links = [(each, public_page_of(each.event)) for each in near[: TOLD + 1]]
        self._tell(request, heading, links, messages.INFO)

    def _tell(self, request: Any, heading: str, found: list[Any], level: int) -> None:
        if found:
            context = {"heading": heading, "found": found[:TOLD], "has_more": len(found) > TOLD}
            text = render_to_string("catalog/office/neighbours.html", context)
            self.message_user(request, text, level)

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

    @admin.action(description=_("Call off (visitors see that it is)"), permissions=["change"])
    def call_off(self, request: Any, queryset: QuerySet) -> None:
        """Not a draft, which would become public."""
        festivals = list(queryset.filter(status__in=ANNOUNCED).values_list("pk", flat=True))
        if unseen := queryset.exclude(status__in=[*ANNOUNCED, Status.CANCELLED]).count():
            message = gettext("Left as they are, as they are not published: %d.")
            self.message_user(request, message % unseen, messages.WARNING)
        if count := self._set_status(queryset.filter(status__in=ANNOUNCED), Status.CANCELLED):
            message = ngettext(
                "%d event is called off. It stays on the agenda, which says so.",
                "%d events are called off. They stay on the agenda, which says so.",
                count,
            )
            self.message_user(request, message % count, messages.SUCCESS)
        if still_on := Event.objects.filter(parent__in=festivals, status__in=ANNOUNCED).count():
            message = gettext("Events of its programme that are still on: %d. Call off each one.")
            self.message_user(request, message % still_on, messages.WARNING)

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
