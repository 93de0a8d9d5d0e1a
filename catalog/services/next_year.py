"""An event again, a year later."""

import re
from datetime import date, datetime, timedelta
from itertools import islice
from typing import Any

from django.utils import timezone

from catalog.dates.next_year import Move, move_for
from catalog.models import Event, Recurrence, Schedule, Status
from catalog.services.links import detached
from catalog.services.schedules import check_rules
from tenants.scoping import whole_tenant


def copy_for_next_year(event: Event) -> Event:
    """A draft with the same links and programme, and dates of its own a year later."""
    with whole_tenant():
        move = _move_of(event.schedule)
        draft = _draft_of(event, move, parent=None)
        for child in event.children.order_by("pk"):
            _draft_of(child, move if event.schedule else _move_of(child.schedule), draft)
    return draft


def _draft_of(event: Event, move: Move, parent: Event | None) -> Event:
    draft = detached(event)
    draft.status, draft.alt_id, draft.issue_datetime = Status.DRAFT, "", timezone.now()
    draft.parent, draft.menu = parent, ""  # A menu is for its own days.
    if event.schedule:
        if first := next(event.schedule.timetable().listed(), None):
            year = timezone.localtime(first.span.start).year
            draft.name = {
                language: re.sub(rf"\b{year}\b", str(year + 1), name)
                for language, name in event.name.items()
            }
        draft.schedule = _next_schedule(event.schedule, draft, move)
    draft.save()
    for link in event._meta.many_to_many:
        getattr(draft, link.name).set(getattr(event, link.name).all())
    return draft


def _move_of(schedule: Schedule | None) -> Move:
    if schedule is None:
        return move_for([], [])
    timetable = schedule.timetable()
    spans = [each.span for each in islice(timetable.listed(), 400)]
    # A night's end is on the day that it began.
    moments = (m for s in spans for m in (s.start, max(s.start, s.finish - timedelta(hours=6))))
    days = [timezone.localtime(moment).date() for moment in moments]
    return move_for([series.rule for series in timetable.series], days)


def _next_schedule(schedule: Schedule, draft: Event, move: Move) -> Schedule:
    rules = list(schedule.recurrences.all())
    moved = _moved(schedule, move)
    moved.name, moved.domain_id, moved.cancelled_dates = draft.name["it"][:255], draft.domain_id, []
    children = [_moved(row, move) for row in schedule.event_occurrences.all()]
    children += [_next_rule(rule, moved, move) for rule in rules]
    moved.save()
    for child in children:
        child.schedule, child.domain_id = moved, moved.domain_id
        child.save()
    check_rules(moved)
    return moved


def _next_rule(rule: Recurrence, schedule: Any, move: Move) -> Recurrence:
    """It widens `schedule`, if need be, so that no date falls off either end of the season."""
    moved, days = detached(rule), rule.series().rule
    moved.except_dates = [str(move(date.fromisoformat(day))) for day in rule.except_dates]
    if first := next(days.days(), None):
        schedule.start_datetime = min(
            schedule.start_datetime, _on(move(first), schedule.start_datetime)
        )
    if first and (rule.until or rule.closes_season()):
        last = move(max(days.days()))
        if rule.until:
            moved.until = _not_before(last, _on(move(_day(rule.until)), rule.until))
        if rule.closes_season():
            end = rule.schedule.end_datetime
            schedule.end_datetime = _not_before(last, _on(move(_day(end)), end))
    return moved


def _moved(row: Any, move: Move) -> Any:
    """A copy, with all its moments as many days later as its start."""
    moved = detached(row)
    if start := row.start_datetime:
        shift = move(_day(start)) - _day(start)
        for name in ("start_datetime", "end_datetime", "break_start", "break_end"):
            if moment := getattr(row, name, None):
                is_long = _day(moment) > _day(start) + timedelta(weeks=1)
                day = move(_day(moment)) if is_long else _day(moment) + shift
                setattr(moved, name, _on(day, moment))
    return moved


def _not_before(day: date, moment: datetime) -> datetime:
    return max(moment, _on(day, moment))


def _day(moment: Any) -> date:
    return timezone.localtime(moment).date()


def _on(day: date, moment: Any) -> datetime:
    """The same time of day, on `day`."""
    return datetime.combine(day, timezone.localtime(moment).timetz())
