"""Non-conformities: opened by a run of bad readings, then corrected and signed off."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.access import Access
from haccp.errors import WrongState
from haccp.models import ConservationPoint, NonConformity, Reading
from haccp.rules.temperatures import Range, judge
from haccp.vocabularies import NonConformityStatus, ReadingStatus
from tenants.writes import name_action


@dataclass(slots=True)
class Sample:
    """A reading on its way in: lighter than a model, as a logger brings them by the thousand."""

    recorded_at: datetime
    temperature: float
    non_conformity_id: UUID | None = None


def attach(
    point: ConservationPoint, samples: Sequence[Sample], limits: Range, replacing: Any = None
) -> None:
    """Give each sample that is out of range the non-conformity of its run, opening one if need be.

    A run ends at a reading in range. It also ends at its corrective action: if the readings are
    still bad after that, the action has not worked. One from before the action reopens it.
    """
    if all(sample.temperature in limits for sample in samples):
        return
    timeline = [(at, bool(key), key) for at, key in _stored_around(point, samples, replacing)]
    timeline += [(each.recorded_at, each.temperature not in limits, each) for each in samples]
    timeline.sort(key=lambda entry: entry[0])
    stored = NonConformity.objects.in_bulk({e[2] for e in timeline if isinstance(e[2], UUID)})
    touched: dict[UUID, NonConformity] = {}
    for is_bad, entries in groupby(timeline, key=lambda entry: entry[1]):
        run = [entry[2] for entry in entries] if is_bad else []
        known = [stored[key] for key in dict.fromkeys(e for e in run if isinstance(e, UUID))]
        for sample in (each for each in run if isinstance(each, Sample)):
            found = next((each for each in known if _covers(each, sample.recorded_at)), None)
            if found is None:
                known.append(found := NonConformity(conservation_point=point))
            _count_in(found, sample, limits)
            sample.non_conformity_id, touched[found.id] = found.id, found
    NonConformity.objects.bulk_create(each for each in touched.values() if each.id not in stored)
    for key in touched.keys() & stored.keys():
        reopen(touched[key])
        touched[key].save()


def _stored_around(
    point: ConservationPoint, samples: Sequence[Sample], replacing: Any
) -> Iterator[tuple[datetime, Any]]:
    """The readings among the samples, and the nearest one on each side."""
    moments = [sample.recorded_at for sample in samples]
    first, last = min(moments), max(moments)
    readings = Reading.objects.filter(conservation_point=point).exclude(pk=replacing)
    marks = readings.order_by("recorded_at", "created_at").values_list(
        "recorded_at", "non_conformity"
    )
    yield from marks.filter(recorded_at__lt=first).reverse()[:1]
    yield from marks.filter(recorded_at__range=(first, last))
    yield from marks.filter(recorded_at__gt=last)[:1]


def _covers(found: NonConformity, moment: datetime) -> bool:
    return not (found.resolved and found.resolved_at and found.resolved_at < moment)


def _count_in(found: NonConformity, sample: Sample | Reading, limits: Range) -> None:
    moment, temperature = sample.recorded_at, sample.temperature
    if not found.readings_count:
        if found._state.adding:  # A stored one still spans the readings corrected out of it.
            found.started_at = found.ended_at = moment
        found.worst_temperature, found.severity = temperature, ReadingStatus.WARNING
    found.readings_count += 1
    found.started_at, found.ended_at = min(found.started_at, moment), max(found.ended_at, moment)
    found.worst_temperature = max(found.worst_temperature, temperature, key=limits.distance)
    if judge(temperature, limits) == ReadingStatus.CRITICAL:
        found.severity = ReadingStatus.CRITICAL


def recount(found: NonConformity, access: Access, reason: str) -> None:
    """After a correction. One left with no reading was a slip, and awaits only its sign-off."""
    found.readings_count = 0
    for reading in found.readings.iterator():
        _count_in(found, reading, reading.limits)
    if found.readings_count or found.resolved:
        found.save()
    else:
        resolve(found, access, _("The reading was corrected: %s") % reason)


def resolve(found: NonConformity, access: Access, corrective_action: str) -> None:
    if found.resolved:
        raise WrongState(_("It already has a corrective action."))
    _set_action_aside(found)
    found.status, found.corrective_action = NonConformityStatus.RESOLVED, corrective_action
    found.resolved_at, found.resolved_by = timezone.now(), access.name
    found.save()


def reopen(found: NonConformity) -> None:
    """Ask for another action, as the last one was taken without knowing of some reading."""
    if found.resolved:
        _set_action_aside(found)
        found.status = NonConformityStatus.OPEN


def _set_action_aside(found: NonConformity) -> None:
    if found.resolved_at:
        found.earlier_actions.append(found.action)
    found.corrective_action, found.resolved_at, found.resolved_by = "", None, ""
    found.reviewed_at, found.reviewed_by, found.review_notes = None, "", ""


def review(found: NonConformity, access: Access, approved: bool, notes: str) -> None:
    """Sign the corrective action off, or reject it and so ask for another."""
    if found.status != NonConformityStatus.RESOLVED:
        raise WrongState(_("It has no corrective action that awaits a sign-off."))
    found.status = NonConformityStatus.APPROVED if approved else NonConformityStatus.REJECTED
    found.reviewed_at, found.reviewed_by, found.review_notes = timezone.now(), access.name, notes
    if not (approved or found.readings_count):
        _undo_corrections(found, access, notes)
    name_action(found, "APPROVE" if approved else "REJECT")
    found.save()


def _undo_corrections(found: NonConformity, access: Access, reason: str) -> None:
    """Give each reading that was corrected out of `found` the value that it had there."""
    cleared = Reading.objects.filter(
        conservation_point=found.conservation_point_id,
        recorded_at__range=(found.started_at, found.ended_at),
        non_conformity=None,
    )
    for reading in cleared.exclude(corrections=[]):
        bad = [
            each["previous_temperature"]
            for each in reading.corrections
            if each["previous_temperature"] not in reading.limits
            and datetime.fromisoformat(each["corrected_at"]) >= found.created_at
        ]
        if bad:
            reading.correct(bad[0], _("The correction was rejected: %s") % reason, access.name)
            reading.non_conformity = found
            reading.save()
            _count_in(found, reading, reading.limits)
