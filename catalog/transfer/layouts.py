"""The columns of each resource's table. Those of a model's own fields follow from the model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.db import models as db
from django.utils.text import capfirst, format_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog import models
from catalog.models import fields
from catalog.resources import BY_NAME
from catalog.transfer import schedules
from catalog.transfer.reading import contacts, parsers, periods, repeats, statuses
from catalog.transfer.reading.headings import ENGLISH, ITALIAN, PATTERNS, PLACE_OBJECTS, headings_of
from unpli.core.tables import CellError, Column, cells, coordinates
from unpli.core.tables.columns import readable_by
from unpli.core.tables.grids import StoredNumber
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Parser, Style

#: Marks a row of an export, and names its record.
REFERENCE = "unpli_ref"
#: The cell of each field of an address, and of a position.
ADDRESS_CELLS = {"label": "address_label"} | {
    name: name
    for name in ("street", "street_number", "zip_code", "city", "province", "region", "country")
}
POSITION_CELLS = {
    **{"y_coord": "latitude", "x_coord": "longitude", "altitude": "altitude"},
    **{"label": "position_label", "srs_code": "srs_code"},
}
VENUE_CELLS = ("venue", "venue_en", *ADDRESS_CELLS.values(), *POSITION_CELLS.values())
#: Columns that an import takes and an export has no need of.
READ_ONLY = frozenset(
    {"street_type", "hamlet", "point", "contacts", "service", "year", "repeat", "except_dates"}
    | {"month", "end_month", "cancelled_dates"}
)

_PARSERS: dict[str, Parser] = {
    **dict.fromkeys(("alt_id", "vat_number", "fiscal_code", "street_number"), cells.code),
    **dict.fromkeys(("min_duration", "max_duration"), parsers.minutes),
    **dict.fromkeys(("venue", "city", "street"), parsers.place_name),
    "status": parsers.status,
    "event_type": parsers.event_type,
    "menu": parsers.menu_key,
    "issue_datetime": parsers.instant,
    "stars": parsers.stars,
    "geometry": parsers.track,
    "distance": parsers.kilometres,
    "zip_code": cells.postcode,
    "latitude": coordinates.latitude,
    "longitude": coordinates.longitude,
    "altitude": parsers.metres,
}
_has_stars = readable_by(parsers.stars, share=0.2)
_is_all_stars = readable_by(parsers.stars, share=0.95)
_is_place = readable_by(parsers.place_name)
_is_link = readable_by(cells.url)
_is_point = readable_by(coordinates.point)
#: For the fields that share a heading with others, such as `categoria`, `stato` or `location`.
_FITS = {
    "venue": lambda sample: _is_place(sample) and not _is_point(sample),
    "city": lambda sample: _is_place(sample) and not all(map(str.isdigit, sample)),
    "country": statuses.may_be_countries,
    "status": statuses.may_be_statuses,
    "description": lambda sample: not _is_link(sample),
    "stars": lambda sample: _is_stars(sample),
    "categories": lambda sample: not (all(map(str.isdigit, sample)) or _is_stars(sample)),
}
_FITS_IF_READABLE = frozenset(
    {"point", "latitude", "longitude", "website", "service", "images"}
    | {"start_date", "end_date", "start_time", "end_time", "month", "end_month", "repeat"}
    | {"event_type", "hamlet", "rooms", "beds", "year", "altitude", "menu"}
)
#: For these, a heading with other values under it means something else.
_ONLY_IF_FITS = frozenset({"hamlet", "city", "country", "month", "end_month", "menu"})
#: A second heading for one of these is seldom the same fact.
_NO_STAND_INS = frozenset({"alt_id", "status", "latitude", "longitude", "point", "year", "stars"})
_JSON = frozenset({"media", "schedule", "other_venues", "geometry"})
_FIRST = ("alt_id", "name")


def _is_stars(sample: Sequence[str]) -> bool:
    """Where `3 stelle` is mixed with kinds of lodging, the stars are taken from the categories."""
    return _is_all_stars(sample) or (_has_stars(sample) and any(map(str.isdigit, sample)))


@dataclass(frozen=True, eq=False)
class Layout:
    name: str

    @cached_property
    def extension(self) -> Any:
        """`Restaurant` or `Accommodation`, whose row is its store's and a little more."""
        model = BY_NAME[self.name].model
        return model if issubclass(model, models.StoreExtension) else None

    @cached_property
    def model(self) -> Any:
        return models.Store if self.extension else BY_NAME[self.name].model

    @cached_property
    def is_scheduled(self) -> bool:
        """It has dates and venues, where the others have an address and a position."""
        return issubclass(self.model, models.Scheduled)

    @cached_property
    def columns(self) -> list[Column]:
        own = [*own_fields(self.model), *(own_fields(self.extension) if self.extension else ())]
        declared = [column for field in own if field.name in _FIRST for column in _of(field)]
        declared += [*_DATES, *_VENUE] if self.is_scheduled else ()
        declared += [*_PLACE, *_CONTACTS]
        declared += [column for field in own if field.name not in _FIRST for column in _of(field)]
        declared += [*_MORE, *(_SCHEDULED_MORE if self.is_scheduled else ()), _REFERENCE]
        names = {column.field for column in declared}
        return [self._with_headings(column, f"{column.field}_en" in names) for column in declared]

    @cached_property
    def exported(self) -> list[str]:
        return [column.field for column in self.columns if column.field not in READ_ONLY]

    def _with_headings(self, column: Column, is_translated: bool) -> Column:
        name = column.field.removesuffix("_en")
        headings = (name, *headings_of(self.name, name))
        if name != column.field:
            return replace(column, synonyms=_in_language(headings, ENGLISH))
        return replace(
            column,
            synonyms=(*headings[1:], *(_in_language(headings, ITALIAN) if is_translated else ())),
            pattern=PATTERNS.get(name, ""),
            # A shop with no sign goes by the next name that the file gives it.
            many=column.many or (name == "name" and self.model is models.Store),
            fits=readable_by(column.parse) if name in _FITS_IF_READABLE else _FITS.get(name),
            only_if_fits=name in _ONLY_IF_FITS,
            within=PLACE_OBJECTS
            if name in (*VENUE_CELLS, "hamlet", "point") and name != "venue"
            else (),
            has_stand_ins=name not in _NO_STAND_INS,
            is_json=name in _JSON,
        )


def _in_language(headings: Sequence[str], marks: Sequence[str]) -> list[str]:
    return [f"{heading} {mark}" for heading in headings for mark in marks]


def own_fields(model: Any) -> list[Any]:
    plain = (field for field in model._meta.concrete_fields if not field.is_relation)
    return [field for field in plain if field.editable and not field.primary_key]


def has_english(field: Any) -> bool:
    return (
        isinstance(field, fields.TranslatedField | fields.TermsField)
        or getattr(field, "usually", None) is fields.Usually.TRANSLATED
    )


def _of(field: Any, name: str = "", label: Any = None) -> Iterator[Column]:
    name, label = name or field.name, label or field.verbose_name
    is_terms = isinstance(field, fields.TermsField)
    limit = fields.MAX_TERM_LENGTH if is_terms else field.max_length or fields.MAX_TEXT_LENGTH
    column = Column(name, (), _PARSERS.get(name) or _parser(field), many=is_terms, label=label)
    yield replace(column, max_length=limit)
    if has_english(field):
        yield replace(
            column,
            field=f"{name}_en",
            parse=column.parse if is_terms else cells.text,
            max_length=limit,
            label=format_lazy(gettext_lazy("{} (English)"), label),
        )


def _parser(field: Any) -> Parser:
    match field:
        case fields.TermsField():
            return cells.list_of()
        case fields.FlexibleField():
            return parsers.flexible(field)
        case db.PositiveIntegerField() | db.PositiveBigIntegerField():
            return cells.count
        case db.IntegerField():
            return cells.integer
        case db.TimeField():
            return parsers.clock
    return cells.text


def _part(model: Any, names: dict[str, str], label: Any) -> list[Column]:
    return [
        column
        for name, cell in names.items()
        for column in _of(model._meta.get_field(name), cell, label if name == "label" else None)
    ]


def _other_venues(cell: str, style: Style) -> parsers.Verbatim:
    """A JSON list of objects, each with the cells that the first venue has in columns."""
    items = contacts.objects(cell, style)
    return parsers.Verbatim([dict(_venue_cells(item)) for item in items if item])


def _venue_cells(item: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    columns = {column.field: column for column in (*_VENUE, *_PLACE)}
    for name, value in item.items():
        if name not in VENUE_CELLS:
            raise CellError(_("There is no field %s.") % quoted(name))
        if text := str("" if value is None else value).strip():
            if len(text) > (limit := columns[name].max_length or 0):
                raise CellError(_("The text is longer than %d characters.") % limit)
            cell = StoredNumber(text) if isinstance(value, float) else text
            yield name, columns[name].parse(cell, Style())


def _column(name: str, parse: Parser, label: Any, **options: Any) -> Column:
    return Column(name, (), parse, label=label, **options)


_DATES = [
    _column("start_date", periods.period, gettext_lazy("start date")),
    _column("start_time", periods.hours, gettext_lazy("start time")),
    _column("end_date", periods.period, gettext_lazy("end date")),
    _column("end_time", periods.hours, gettext_lazy("end time")),
    _column("month", periods.month, gettext_lazy("month of the dates")),
    _column("end_month", periods.month, gettext_lazy("month of the end")),
    _column("year", cells.count, gettext_lazy("year of the dates")),
    _column("repeat", repeats.repeat, gettext_lazy("repeat rule")),
    _column("except_dates", periods.period, gettext_lazy("except on")),
    _column("cancelled_dates", periods.period, gettext_lazy("dates called off")),
]
_VENUE = list(_of(models.Venue._meta.get_field("name"), "venue", gettext_lazy("venue")))
_PLACE = [
    _column("street_type", cells.text, gettext_lazy("kind of street"), max_length=50),
    *_part(models.Address, ADDRESS_CELLS, gettext_lazy("label of the address")),
    _column("hamlet", parsers.place_name, gettext_lazy("hamlet"), max_length=255, many=True),
    *_part(models.Geolocation, POSITION_CELLS, gettext_lazy("label of the position")),
    _column("point", coordinates.point, gettext_lazy("latitude and longitude")),
]
_CONTACTS = [
    *(
        _column(name, contacts.PARSERS[name], models.Contact.Type(kind).label, many=True)
        for kind, name in contacts.CONTACT_COLUMNS.items()
        if name in contacts.PARSERS
    ),
    _column("contact_name", contacts.names, gettext_lazy("name of a contact"), many=True),
    _column("contacts", contacts.mixed, gettext_lazy("contacts of any type"), many=True),
]
_MORE = [
    _column("service", parsers.service, gettext_lazy("a service, as yes or no"), many=True),
    _column("images", contacts.images, gettext_lazy("links to images"), many=True, max_length=2000),
    _column("media", contacts.media, gettext_lazy("other media resources, as JSON")),
]
_SCHEDULED_MORE = [
    _column("schedule", schedules.parse, gettext_lazy("more dates and rules, as JSON")),
    _column("other_venues", _other_venues, gettext_lazy("other venues, as JSON")),
]
_REFERENCE = _column(REFERENCE, cells.text, gettext_lazy("reference from an export"))

LAYOUTS = {
    name: Layout(name)
    for name in ("events", "venues", "stores", "restaurants", "accommodations", "routes")
}


def importable_fields(resource: str) -> dict[str, str]:
    """Each field that a column can be read as, with its label in the active language."""
    return {column.field: capfirst(str(column.label)) for column in LAYOUTS[resource].columns}
