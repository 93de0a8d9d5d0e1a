"""A day's work: taking a temperature, correcting it, and doing or skipping a task.

Each runs in a batch that has locked the company.
"""

from datetime import date, datetime, time

from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.access import Access, Permission
from haccp.errors import Forbidden, WrongState
from haccp.models import ConservationPoint, Reading, Scheduled, Task, TaskCompletion, WorkingYear
from haccp.rules.calendar import period_of
from haccp.rules.temperatures import judge
from haccp.services import non_conformities, plan
from haccp.services.non_conformities import Sample
from haccp.vocabularies import Frequency, Outcome
from tenants.writes import name_action
from unpli.core.moments import DateAlone


def record_reading(
    access: Access,
    conservation_point: ConservationPoint,
    temperature: float,
    recorded_at: date | None = None,
    notes: str = "",
) -> Reading:
    moment, day = _moment_and_day(recorded_at)
    sample, limits = Sample(moment, temperature), plan.limits_by_day(conservation_point)(day)
    note_in_use(conservation_point, day)
    non_conformities.attach(conservation_point, [sample], limits)
    return Reading.objects.create(
        conservation_point=conservation_point,
        temperature=temperature,
        recorded_at=sample.recorded_at,
        day=day,
        status=judge(temperature, limits),
        min_temperature=limits.low,
        max_temperature=limits.high,
        notes=notes,
        non_conformity_id=sample.non_conformity_id,
        **access.signature,
    )


def correct_reading(access: Access, reading: Reading, temperature: float, reason: str) -> None:
    """Give a reading another value. It keeps the old one, the reason, and its own limits."""
    if reading.recorded_by != access.user.uuid and not access.may(Permission.MANAGE_POINTS):
        raise Forbidden(_("Only its author or a manager may correct a reading."))
    previous = reading.non_conformity
    is_worse = reading.limits.distance(temperature) > reading.limits.distance(reading.temperature)
    reading.correct(temperature, reason, access.name)
    if previous is None or temperature in reading.limits:
        sample = Sample(reading.recorded_at, temperature)
        non_conformities.attach(reading.conservation_point, [sample], reading.limits, reading.pk)
        reading.non_conformity_id = sample.non_conformity_id
    reading.save()
    if previous:
        if is_worse:
            non_conformities.reopen(previous)
        non_conformities.recount(previous, access, reason)


def settle_task(
    access: Access, task: Task, outcome: Outcome, notes: str = "", when: date | None = None
) -> TaskCompletion:
    """Record the occurrence whose period holds `when`. One that was skipped may still be done."""
    if not access.may_complete(task):
        raise Forbidden(_("This task belongs to someone else."))
    when, day = _moment_and_day(when)
    period = period_of(task.frequency, day)
    earlier = task.completions.filter(
        day__range=(period.first, period.last), outcome__in=[outcome, Outcome.COMPLETED]
    )
    if task.frequency != Frequency.AS_NEEDED and earlier.exists():
        raise WrongState(_("This task has already been recorded for that period."))
    note_in_use(task, day)
    completion = TaskCompletion.objects.create(
        task=task, outcome=outcome, recorded_at=when, day=day, notes=notes, **access.signature
    )
    is_latest = task.last_day is None or day >= task.last_day
    if is_latest:
        task.last_day, task.last_outcome, task.last_recorded_at = day, outcome, when
        task.save()
    if outcome == Outcome.COMPLETED:
        name_action(task if is_latest else completion, "COMPLETE")
    return completion


def note_in_use(row: Scheduled, day: date) -> None:
    """Refuse a deactivated point or task. A record from before its start moves the start back."""
    if not row.is_active:
        raise WrongState(_("“%s” is deactivated.") % row)
    if row.starts_on and day < row.starts_on:
        row.starts_on = day
        row.save()


def _moment_and_day(when: date | None) -> tuple[datetime, date]:
    """A date with no time counts for that very day. It stands at noon, or now if that is sooner."""
    when = when or timezone.now()
    if isinstance(when, DateAlone) and when.time() == time.min:  # A sum keeps the class.
        when = when.date()
    if isinstance(when, datetime):
        return when, WorkingYear.calendar().working_day(timezone.localtime(when))
    noon = datetime.combine(when, time(12), timezone.get_default_timezone())
    return min(noon, timezone.now()), when
