"""The register as one self-contained page, and as a workbook."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from haccp import vocabularies
from haccp.access import Access
from haccp.models import ConservationPoint
from haccp.register.chart import chart
from haccp.register.content import Register, Section
from haccp.register.readings import ReadingLine
from haccp.rules.temperatures import Range, degrees
from haccp.vocabularies import FoodCategory, ReadingStatus
from unpli.core.tables import write_xlsx
from unpli.core.tables.api import CONTENT_TYPES, attachment

#: The page carries its own styles, so that it can be saved or mailed as one file.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def register_response(access: Access, query: Mapping[str, Any]) -> HttpResponse:
    """`query` is what `RegisterQuerySerializer` accepted."""
    language = query.get("language") or translation.get_language()
    with translation.override(language):
        register = Register(span := query["span"])
        if query["format"] == "xlsx":
            name = f"haccp-{span.first}-{span.last}.xlsx"
            return attachment(name, CONTENT_TYPES["xlsx"], _workbook(access, register))
        headers = {"Content-Security-Policy": POLICY, "Content-Language": language}
        return HttpResponse(_page(access, register), headers=headers)


def _about(access: Access, register: Register) -> dict[str, Any]:
    company = access.company
    facts = {
        _("Address"): company.address,
        _("VAT number"): company.vat_number,
        _("Licence"): company.license_number,
        _("From"): register.span.first,
        _("To"): register.span.last,
        _("Printed"): timezone.now(),
        _("Printed by"): access.name,
    }
    return {name: value for name, value in facts.items() if value}


def _obstacles(register: Register) -> dict[str, str]:
    reasons = " ".join(register.obstacles())
    return {_("Compliance is ruled out, whatever the score"): reasons} if reasons else {}


def _page(access: Access, register: Register) -> str:
    temperatures = list(register.temperatures())
    days = register.charted_days(line for _point, lines in temperatures for line in lines)
    points = [
        {
            "point": point,
            "foods": vocabularies.labels(FoodCategory, point.categories),
            "limits": Range(entries[0].lower_limit, entries[0].upper_limit)
            if entries
            else point.limits,
            "chart": chart(entries, point.limits, days),
            "table": _as_text(_readings_on_page(point, entries)),
        }
        for point, entries in temperatures
    ]
    context = {
        "company": access.company,
        "span": register.span,
        "about": [(name, _text(value)) for name, value in _about(access, register).items()],
        "summary": [(name, _text(value)) for name, value in register.summary().items()],
        "obstacles": _obstacles(register).items(),
        "points": points,
        "sections": list(map(_as_text, register.sections())),
    }
    return render_to_string("haccp/register.html", context)


def _readings_on_page(point: ConservationPoint, entries: Sequence[ReadingLine]) -> Section:
    rows = [
        (
            each.when,
            " … ".join(map(degrees, dict.fromkeys((each.lowest, each.highest)))),
            each.readings,
            ("" if each.status == ReadingStatus.COMPLIANT else "▲ ") + _status(each),
            *(each.author, each.notes),
        )
        for each in entries
    ]
    # The header is repeated on each page, so it says whose table this is.
    header = (point.name, "°C", _("Readings"), _("Outcome"), _("By"), _("Notes"))
    return Section(point.name, header, rows)


def _status(entry: ReadingLine) -> str:
    return str(ReadingStatus(entry.status).label)


def _as_text(section: Section) -> Section:
    """Each cell comes with its heading, which a phone shows beside it."""
    rows = [list(zip(section.header, map(_text, row), strict=True)) for row in section.rows]
    return Section(section.title, section.header, rows)


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%d/%m/%Y\N{NO-BREAK SPACE}%H:%M}"
    if isinstance(value, date):
        return f"{value:%d/%m/%Y}"
    return degrees(value) if isinstance(value, float) else "" if value is None else str(value)


def _workbook(access: Access, register: Register) -> bytes:
    facts = _about(access, register) | register.summary() | _obstacles(register)
    sheets: dict[str, Any] = {
        _("Summary"): [(_("HACCP register"), access.company.name), *facts.items()]
    }
    header = (
        *(_("When"), _("Lowest °C"), _("Highest °C"), _("Lower limit"), _("Upper limit")),
        *(_("Readings"), _("Outcome"), _("By"), _("Notes")),
    )
    points = list(register.temperatures())
    for number, (point, entries) in enumerate(points, 1):
        # The number keeps apart two names that agree in the 31 characters of a sheet's name.
        rows = [each._replace(status=_status(each)) for each in entries]
        sheets[f"{number} {point.name}"] = [header, *rows]
    sheets |= {each.title: [each.header, *each.rows] for each in register.sections()}
    return write_xlsx(sheets, finish=partial(_add_charts, points, len(header)))


def _add_charts(
    points: Sequence[tuple[ConservationPoint, list[ReadingLine]]], columns: int, workbook: Any
) -> None:
    limit = {"color": "#a3231b", "dash_type": "dash", "width": 1}
    reading = {"color": "#17694a", "width": 1.5}
    for sheet, (point, entries) in zip(workbook.worksheets()[1:], points, strict=False):
        if not entries:
            continue
        drawing = workbook.add_chart({"type": "scatter", "subtype": "straight"})
        for column, line in enumerate((reading, reading, limit, limit), 1):
            drawing.add_series(
                {
                    "name": [sheet.name, 0, column],
                    "categories": [sheet.name, 1, 0, len(entries), 0],
                    "values": [sheet.name, 1, column, len(entries), column],
                    "line": line,
                }
            )
        drawing.set_title({"name": f"{_('Temperatures')}: {point.name}"})
        drawing.set_x_axis({"num_format": "dd/mm", "label_position": "low"})
        drawing.set_size({"width": 720, "height": 320})
        sheet.insert_chart(1, columns + 1, drawing)
