"""Storing a logger's measurements as a point's readings."""

import hashlib
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from datetime import timezone as fixed_zone
from itertools import compress, groupby
from typing import Any
from uuid import uuid4

from django.core.files.uploadedfile import UploadedFile
from django.db.models import Min
from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.access import Access, company_write
from haccp.loggers.reader import Hints, Measurement, read_logger
from haccp.models import ConservationPoint, Reading, ReadingImport, WorkingYear
from haccp.rules.temperatures import Range, degrees, judge
from haccp.services import daily, non_conformities, plan
from haccp.services.compliance import midnight
from haccp.services.non_conformities import Sample
from unpli.core.bulk import chunks, insert_rows
from unpli.core.tables import Report
from unpli.core.tables.importing import ImportOptions, all_or_nothing
from unpli.core.tables.limits import read_bytes
from unpli.core.text import clean

#: How far ahead a logger's clock may run: nobody moves it back in October.
CLOCK_SLACK = timedelta(hours=12)
#: A file that starts this soon after a download's readings is from the same clock.
CONTINUES_WITHIN = timedelta(days=1)
CLOCK_SHIFT = timedelta(hours=1)
#: The same reading exported in °C and in °F differs by its rounding.
SAME_WITHIN = 0.06


def import_file(
    access: Access, point_id: Any, hints: Hints, file: UploadedFile, options: ImportOptions
) -> Report:
    data = read_bytes(file)
    measurements, report = read_logger(data, timezone.get_default_timezone(), hints)
    with all_or_nothing(report, options), company_write():
        point = ConservationPoint.objects.get(pk=point_id)
        if again := _by_earlier_clock(point, data, hints, measurements):
            measurements, own = again
            vars(report).update(vars(own))
        if new := list(_new(point, measurements, report)):
            _warn_of_early(point, new, report)
            source = ReadingImport.objects.create(
                conservation_point=point,
                file_name=clean(file.name or "")[:255],
                sha256=hashlib.sha256(data).hexdigest(),
                readings_count=len(new),
                clock_offset=new[0].row.get("clock_offset"),
                **access.signature,
            )
            _store(point, source, new)
        report.created = len(new)
    return report


def _by_earlier_clock(
    point: ConservationPoint, data: bytes, hints: Hints, as_local: list[Measurement]
) -> tuple[list[Measurement], Report] | None:
    """The file read again, if it continues a download whose clock ignored summer time."""
    if not as_local or "clock_offset" in as_local[0].row:
        return None
    start = min(each.recorded_at for each in as_local)
    near = point.readings.filter(recorded_at__range=(start - CONTINUES_WITHIN, start + CLOCK_SHIFT))
    steady = near.filter(reading_import__clock_offset__isnull=False)
    if (offset := steady.values_list("reading_import__clock_offset", flat=True).first()) is None:
        return None
    found, report = read_logger(data, zone := fixed_zone(timedelta(minutes=offset)), hints)
    moments = [each.recorded_at for each in found]
    known = _stored(point, moments)
    if any(
        abs(known.get(e.recorded_at, e.temperature) - e.temperature) > SAME_WITHIN for e in found
    ):
        return None
    if moments != [each.recorded_at for each in as_local]:
        message = _("The logger's clock did not move to summer time, so it was read as %s.")
        report.warn(None, None, message % zone)
    return found, report


def _new(
    point: ConservationPoint, measurements: list[Measurement], report: Report
) -> Iterator[Measurement]:
    """A point has one reading a moment, so a file adds only the moments that it lacks."""
    known = _stored(point, [each.recorded_at for each in measurements])
    latest = timezone.now() + CLOCK_SLACK
    for each in measurements:
        stored = known.get(each.recorded_at)
        if each.recorded_at > latest:
            each.row.skip(_time_field(each), _("It cannot be in the future."))
        elif stored is None:
            known[each.recorded_at] = each.temperature
            yield each
        elif abs(stored - each.temperature) <= SAME_WITHIN:
            report.unchanged += 1
        else:
            message = _("There is already a reading of %s °C at this moment.") % degrees(stored)
            each.row.skip(_time_field(each), message)


def _warn_of_early(point: ConservationPoint, new: list[Measurement], report: Report) -> None:
    """Readings from before the point was in use suggest another file, or a clock never set."""
    opening = WorkingYear.objects.aggregate(day=Min("fiscal_year_start"))["day"]
    since = min(timezone.localdate(point.created_at), point.starts_on or opening or date.max)
    start = midnight(since)
    if early := [each.recorded_at for each in new if each.recorded_at < start]:
        message = _(
            "“%(point)s” has been in use since %(since)s, but the file starts on %(first)s "
            "(earlier readings: %(count)d). Check that it is the right file, "
            "and the logger’s clock."
        )
        first = timezone.localdate(min(early))
        days = {"since": f"{since:%d/%m/%Y}", "first": f"{first:%d/%m/%Y}"}
        report.warn(None, None, message % {"point": point, "count": len(early), **days})


def _time_field(measurement: Measurement) -> str:
    return "date" if "date" in measurement.row else "time"


def _stored(point: ConservationPoint, moments: list[datetime]) -> dict[datetime, float]:
    """What each reading said when it came in, before any correction."""
    if not moments:
        return {}
    readings = point.readings.filter(recorded_at__range=(min(moments), max(moments)))
    return {
        moment: corrections[0]["previous_temperature"] if corrections else temperature
        for moment, temperature, corrections in readings.values_list(
            "recorded_at", "temperature", "corrections"
        )
    }


def _store(point: ConservationPoint, source: ReadingImport, new: list[Measurement]) -> None:
    """Each reading is judged by the limits of its own day."""
    calendar, zone = WorkingYear.calendar(), timezone.get_default_timezone()
    days = [calendar.working_day(each.recorded_at.astimezone(zone)) for each in new]
    daily.note_in_use(point, min(days))
    limits_on = plan.limits_by_day(point)
    for limits, dates in groupby(sorted(set(days)), key=limits_on):
        own = list(map(set(dates).__contains__, days))
        _insert(point, source, list(compress(new, own)), list(compress(days, own)), limits)


def _insert(
    point: ConservationPoint,
    source: ReadingImport,
    new: list[Measurement],
    days: list[date],
    limits: Range,
) -> None:
    """Plain inserts: in the audit trail, `source` stands for all of its readings."""
    now = timezone.now()
    samples = [Sample(each.recorded_at, each.temperature) for each in new]
    non_conformities.attach(point, samples, limits)
    shared = {
        "tenant_id": point.tenant_id,
        "company_id": point.company_id,
        "conservation_point_id": point.id,
        "reading_import_id": source.id,
        "min_temperature": limits.low,
        "max_temperature": limits.high,
        "corrections": [],
        "recorded_by": source.recorded_by,
        "recorded_by_name": source.recorded_by_name,
        "created_at": now,
        "updated_at": now,
    }
    own = ("id", "temperature", "recorded_at", "day", "status", "notes", "non_conformity_id")
    rows = (
        (
            *(uuid4(), each.temperature, each.recorded_at, day),
            judge(each.temperature, limits).value,
            each.row.get("notes", ""),
            sample.non_conformity_id,
            *shared.values(),
        )
        for each, sample, day in zip(new, samples, days, strict=True)
    )
    for chunk in chunks(rows, 10_000):
        insert_rows(Reading, [*own, *shared], chunk)
