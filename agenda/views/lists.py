"""A search, as a list by day, a map, a sheet to print, a calendar or a feed."""

from dataclasses import replace
from functools import partial
from itertools import groupby
from math import ceil
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from agenda import feeds, maps, nearby, search
from agenda.days import Days
from agenda.listings import Listing
from agenda.owners import EVENTS
from agenda.views.base import AgendaView, in_visitors_language, qr_code
from agenda.wording import day_text
from catalog.documents.selection import Selection
from catalog.formats import jsonld, jsonld_dates
from catalog.formats.ical import ICalendar
from catalog.models import EventType
from tenants.views.public_pages import limited
from unpli.core import comuni
from unpli.core.comuni.lookup import label_of
from unpli.old_names import overrides

PER_PAGE = 20
#: How many long runs stand under the first page.
RUNS_SHOWN = 4
#: How many events there is room for in each of these.
ON_A_MAP, ON_PAPER, IN_A_CALENDAR, IN_A_FEED = 500, 100, 1000, 50
SUGGESTED_TOWNS = 8
NONE = slice(0, 0)


class EventListView(AgendaView):
    def page(self, **path: Any) -> HttpResponse:
        view = self.choice("view", *search.VIEWS)
        self.days = Days(replace(self.form.criteria, occurs=self.window))
        match self.choice("format", "ics", "atom") or view:
            case "ics":
                dated, running, _total = self._soonest(IN_A_CALENDAR)
                return feeds.as_file(ICalendar(), EVENTS, dated + running, self._title())
            case "atom":
                return self._feed()
            case "map":
                return self._map()
            case "print":
                return self._sheet()
        return self._list(is_of_runs=view == "running")

    def _list(self, is_of_runs: bool) -> HttpResponse:
        number = self.form.cleaned_data.get("page") or 1
        rows = slice((number - 1) * PER_PAGE, number * PER_PAGE)
        first_runs = slice(0, RUNS_SHOWN) if number == 1 else NONE
        dated, running = self.days.find(*((NONE, rows) if is_of_runs else (rows, first_runs)))
        by_day, runs = self._read(dated.versions, running.versions)
        pages = ceil((running if is_of_runs else dated).total / PER_PAGE)
        is_front_page = self.domain and number == 1 and not (is_of_runs or self.form.filters)
        view = "running" if is_of_runs else ""
        earlier, later = min(number - 1, pages), number + 1 if number < pages else None
        return self._render(
            "agenda/list.html",
            by_day + runs,
            total=dated.total + running.total,
            days=_by_day(by_day),
            runs=runs,
            runs_total=running.total,
            outings=nearby.outings(self.reader) if is_front_page else [],
            number=number,
            pages=pages,
            previous_link=number > 1 and self._link(view=view, page=earlier),
            next_link=later and self._link(view=view, page=later),
            # Released, for a subclass's own template.
            entries=by_day + runs,
            words=self.days.criteria.text,
            first_day=self.window.start.date(),
            earlier=earlier,
            later=later,
        )

    def _map(self) -> HttpResponse:
        dated, running, total = self._soonest(ON_A_MAP)
        placed = [each for each in dated + running if each.points]
        drawing = maps.of_events(placed, f"?lang={self.language}")
        return self._render("agenda/map.html", [], total=total, shown=len(placed), map=drawing)

    def _sheet(self) -> HttpResponse:
        dated, running, total = self._soonest(ON_PAPER)
        return self._render(
            "agenda/list_sheet.html",
            [],
            days=_by_day(dated),
            runs=running,
            left_out=total - len(dated) - len(running),
            qr_code=qr_code(self._url()),
            url=self._url(),
        )

    def _feed(self) -> HttpResponse:
        if self.days.criteria.text:
            self.days.find(NONE, NONE)  # It learns whether the words have a typo.
        found = Selection(EVENTS, self.days.criteria, "updated_at", descending=True)
        events = self.listings(found, found.page(slice(0, IN_A_FEED))[0])
        page, address = (self.origin + self._link(format=each) for each in ("", "atom"))
        return feeds.as_atom(events, self._title(), str(self.owner), page, address)

    def _soonest(self, most: int) -> tuple[list[Listing], list[Listing], int]:
        """Long runs have the room that the others leave."""
        dated, running = self.days.find(slice(0, most), slice(0, most))
        runs = running.versions[: most - len(dated.versions)]
        return *self._read(dated.versions, runs), dated.total + running.total

    def _read(self, dated: list[Any], running: list[Any]) -> tuple[list[Listing], list[Listing]]:
        events = [each for each in self.listings(self.days.undated, dated + running) if each.spans]
        apart = {key for key, _revision in running}
        runs = [each for each in events if EVENTS.key(each.record["id"]) in apart]
        return events[: len(events) - len(runs)], runs

    def _title(self) -> str:
        return " · ".join([*(text for text, _names in self.form.terms()), str(self.owner)])

    def _link(self, **changes: object) -> str:
        return self.path + self.form.query(lang=self.language, **changes)

    def _url(self, **changes: object) -> str:
        return self.origin + self.path + self.form.query(**changes).removesuffix("?")

    def _render(self, template: str, events: list[Listing], **context: Any) -> HttpResponse:
        asked = self.form.cleaned_data
        undated = {"from": "", "to": ""}
        context.setdefault("url", self._url(view=asked.get("view"), page=asked.get("page")))
        changed = partial(self._link, view=asked.get("view"))
        return self.render(
            template,
            {"@graph": [_in_brief(each) for each in events]},
            **context,
            asked=asked,
            terms=[(text, changed(**dict.fromkeys(names))) for text, names in self.form.terms()],
            links={view or "list": self._link(view=view) for view in ("", *search.VIEWS)},
            **self.calendar_links(self._link(format="ics")),
            feed=self._link(format="atom"),
            periods=[
                (value, label, changed(when=value, **undated))
                for value, label in {"": _("All dates"), **search.WHEN}.items()
            ],
            towns_meant=[(name, changed(near=name)) for name in self.form.towns_meant],
            has_typo=self.days.criteria.has_typo,
            types=EventType.choices,
            regions=search.region_options(asked.get("region", "")),
            provinces=search.province_options(asked.get("province", "")),
        )


def _by_day(events: list[Listing]) -> list[dict[str, Any]]:
    today = timezone.localdate()
    close = {0: _("today"), 1: _("tomorrow")}
    return [
        {
            "date": day,
            "weekday": day_text(day, "l"),
            "month": listed[0].month,
            "note": close.get((day - today).days),
            "events": listed,
        }
        for day, group in groupby(events, lambda each: each.date)
        for listed in [list(group)]
    ]


def _in_brief(event: Listing) -> dict[str, Any]:
    """Its own page has the rest, which can be long."""
    if overrides(event, Listing, "structured_data"):
        return event.structured_data
    places = [
        {"@type": "Place", "name": each["name"], "address": each["address"]}
        for each in event.places[:1]
    ]
    about = {"@type": "Event", "name": event.name, "url": event.url, "location": places}
    status = jsonld.EVENT_STATUSES[event.record["status"]]
    return (
        about
        | jsonld_dates.start_and_end(event.spans[0])
        | {"eventStatus": f"https://schema.org/{status}"}
    )


@require_safe
@cache_control(public=True, max_age=86_400)
@in_visitors_language
@limited
def towns(request: HttpRequest) -> HttpResponse:
    """What the search form suggests as a town is typed."""
    found = comuni.starting_with(request.GET.get("q", "")[:100])
    return JsonResponse({"towns": list(map(label_of, found[:SUGGESTED_TOWNS]))})
