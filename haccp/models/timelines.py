"""A company's rows through time: the versions that are stored, and those that a change adds."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from typing import Any, TypeVar
from uuid import UUID

from django.utils import timezone

from haccp.models.company import CompanyOwned, WorkingYear
from haccp.models.history import CALENDAR, PLAN, PlanVersion, snapshot
from haccp.rules.calendar import Span
from haccp.rules.plan import calendar_of
from haccp.rules.timeline import Timeline
from tenants.writes.batch import open_batch

M = TypeVar("M", bound=CompanyOwned)

#: A row's kind, and what it now holds: nothing, if it is gone.
State = tuple[str, dict[str, Any] | None]


def timelines(model: type[M], ids: Collection[Any] | None = None) -> dict[UUID, Timeline[M]]:
    """The history of each row that the company in scope has, or has had."""
    stored = PlanVersion.objects.filter(kind=model._meta.model_name).order_by("number")
    if ids is not None:
        stored = stored.filter(subject_id__in=ids)
    return _in_order([*stored, *_pending(model, ids)])


def _in_order(versions: Iterable[PlanVersion]) -> dict[UUID, Timeline[Any]]:
    found: dict[UUID, Timeline[Any]] = defaultdict(Timeline)
    for each in versions:
        if each.since and each.until:
            found[each.subject_id].amend(Span(each.since, each.until), each.as_row())
        else:
            found[each.subject_id].change(each.since or date.min, each.as_row())
    return {key: timeline for key, timeline in found.items() if timeline.versions}


def _pending(model: type[CompanyOwned], ids: Collection[Any] | None) -> Iterable[PlanVersion]:
    """What the open batch will add as it closes, so that it reads its own writes."""
    written = batch.before.get(model, {}) if (batch := open_batch()) else {}
    wanted = None if ids is None else set(map(str, ids))
    if not (keys := [key for key in written if wanted is None or str(key) in wanted]):
        return ()
    kind = str(model._meta.model_name)
    rows = {row["id"]: row for row in model.objects.filter(pk__in=keys).values()}
    return next_versions({key: (kind, snapshot(kind, rows.get(key))) for key in keys})


def next_versions(states: Mapping[UUID, State]) -> Iterator[PlanVersion]:
    """An unsaved version for each of `states` that differs from its subject's last."""
    years = list(PlanVersion.objects.filter(kind=CALENDAR).order_by("number"))
    calendar = calendar_of([each.map(WorkingYear.as_year) for each in _in_order(years).values()])
    today, latest = calendar.working_day(timezone.localtime()), last_versions(subject_id__in=states)
    for subject_id, (kind, data) in states.items():
        last = latest.get(subject_id)
        if data != (last and last.data):
            # Until there is a calendar nothing has been due, so the set-up has no past to keep.
            has_past = bool(years if kind in PLAN else last)
            yield following(last, kind, subject_id, data, today if has_past else None)


def last_versions(**where: Any) -> dict[UUID, PlanVersion]:
    """By subject. An amendment's holds the same values as the one before it."""
    return {e.subject_id: e for e in PlanVersion.objects.filter(**where).order_by("number")}


def following(
    last: PlanVersion | None, kind: str, subject_id: UUID, data: Any, since: date | None
) -> PlanVersion:
    number = last.number + 1 if last else 1
    version = PlanVersion(kind=kind, subject_id=subject_id, number=number, since=since, data=data)
    version.created_at = timezone.now()  # A pending one is read without being saved.
    version.claim()
    return version
