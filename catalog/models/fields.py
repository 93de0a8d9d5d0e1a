"""JSON columns that know their shape. The API, the back office and imports all check it here."""

import re
from collections.abc import Callable
from datetime import date
from enum import Enum, auto
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from catalog.dates.recurrence import Weekday
from unpli.core.geo import Point
from unpli.core.moments import FIRST_YEAR, LAST_YEAR
from unpli.core.text import clean, fold

LANGUAGES = ("it", "en")
MAX_TEXT_LENGTH = 50_000
MAX_TERM_LENGTH = 255
MAX_CAPTION_LENGTH = 1000
MAX_ITEMS = 1000


class ShapedField(models.JSONField):
    #: Its JSON schema, for the API reference.
    schema: ClassVar[dict[str, Any]] = {}

    def normalise(self, value: Any) -> Any:
        """`value` as it is stored. An error about one part of it is keyed by that part."""
        raise NotImplementedError

    def clean(self, value: Any, model_instance: Any) -> Any:
        try:
            return self.normalise(super().clean(value, model_instance))
        except ValidationError as error:
            raise ValidationError(error.messages) from None  # A form has no place for the keys.


def _each(values: dict[Any, Any], check: Callable[[Any], Any]) -> dict[Any, Any]:
    checked, errors = {}, {}
    for key, value in values.items():
        try:
            checked[key] = check(value)
        except ValidationError as error:
            errors[key] = error.messages
    if errors:
        raise ValidationError(errors)
    return checked


def _items(values: Any, check: Callable[[Any], Any]) -> list[Any]:
    if not isinstance(values, list) or len(values) > MAX_ITEMS:
        raise ValidationError(_("Must be a list of up to %d items.") % MAX_ITEMS)
    checked = _each(dict(enumerate(values)), check).values()
    return list({repr(item): item for item in checked}.values())


def _by_language(value: Any, check: Callable[[Any], Any]) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValidationError(_('Must have an Italian and an English part: {"it": …, "en": …}.'))
    errors = {key: _("Only it and en are stored.") for key in value if key not in LANGUAGES}
    for language in LANGUAGES:
        if value.get(language) is None:
            errors[language] = _("Both Italian and English are required.")
    if errors:
        raise ValidationError(errors)
    return _each({language: value[language] for language in LANGUAGES}, check)


def _text(value: Any, limit: int) -> str:
    if not isinstance(value, str) or not (text := clean(value).strip()):
        raise ValidationError(_("Must be a text that is not empty."))
    if len(text) > limit:
        raise ValidationError(_("Must be %d characters at most.") % limit)
    return text


def _language_schema(part: dict[str, Any]) -> dict[str, Any]:
    properties = dict.fromkeys(LANGUAGES, part)
    return {"type": "object", "required": list(LANGUAGES), "properties": properties}


class TranslatedField(ShapedField):
    """`{"it": "…", "en": "…"}`."""

    schema = _language_schema({"type": "string"})
    languages = LANGUAGES
    sort_language = "it"

    def normalise(self, value: Any) -> dict[str, str]:
        return _by_language(value, lambda text: _text(text, MAX_TEXT_LENGTH))


def no_terms() -> dict[str, list[str]]:
    return {language: [] for language in LANGUAGES}


class TermsField(ShapedField):
    """`{"it": […], "en": […]}`. A plain list goes for both languages."""

    schema = _language_schema({"type": "array", "items": {"type": "string"}})
    languages = LANGUAGES

    def normalise(self, value: Any) -> dict[str, list[str]]:
        if isinstance(value, list):
            return dict.fromkeys(LANGUAGES, self._terms(value))
        return _by_language(value, self._terms)

    def _terms(self, values: Any) -> list[str]:
        spellings: dict[str, str] = {}
        for term in _items(values, lambda term: _text(term, MAX_TERM_LENGTH)):
            spellings.setdefault(fold(term), term)
        return list(spellings.values())


class Usually(Enum):
    """What a flexible field tends to hold, and so how the back office and imports write it."""

    TEXT = auto()
    TRANSLATED = auto()
    LIST = auto()
    #: An object of names and plain values, such as `{"wheelchair": true}`.
    PAIRS = auto()


class LooseField(ShapedField):
    """An optional value that may have more than one shape."""

    def __init__(
        self, verbose_name: Any = None, usually: Usually = Usually.TEXT, **kwargs: Any
    ) -> None:
        self.usually = usually
        super().__init__(verbose_name, **{"null": True, "blank": True} | kwargs)


class FlexibleField(LooseField):
    """Any JSON: the E015 glossary names these fields, and leaves their inside open."""

    def normalise(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {clean(key): self.normalise(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self.normalise(item) for item in value]
        if isinstance(value, int | float) and not abs(value) < 2**63:
            raise ValidationError(_("A number in it is too large: send it as a text."))
        return clean(value) if isinstance(value, str) else value


class CaptionField(LooseField):
    """A short text: one for both languages, or `{"it": "…", "en": "…"}`."""

    schema = {"oneOf": [{"type": "string"}, TranslatedField.schema, {"type": "null"}]}

    def normalise(self, value: Any) -> str | dict[str, str]:
        return _caption(value)


def _caption(value: Any) -> str | dict[str, str]:
    if isinstance(value, dict):
        return _by_language(value, lambda text: _text(text, MAX_CAPTION_LENGTH))
    return _text(value, MAX_CAPTION_LENGTH)


class LineField(ShapedField):
    """A GeoJSON LineString or MultiLineString."""

    schema = {
        "type": "object",
        "required": ["type", "coordinates"],
        "properties": {
            "type": {"type": "string", "enum": ["LineString", "MultiLineString"]},
            "coordinates": {"type": "array", "items": {"type": "array", "items": {}}},
        },
    }

    def normalise(self, value: Any) -> dict[str, Any]:
        kind = value.get("type") if isinstance(value, dict) else None
        if kind not in ("LineString", "MultiLineString"):
            raise ValidationError(_("Must be a GeoJSON LineString or MultiLineString."))
        coordinates = value.get("coordinates")
        lines = [coordinates] if kind == "LineString" else coordinates
        if not (isinstance(lines, list) and lines and all(map(_is_line, lines))):
            raise ValidationError(
                _("A line needs two or more positions, each [longitude, latitude] in degrees.")
            )
        return {"type": kind, "coordinates": coordinates}


def _is_line(positions: Any) -> bool:
    return isinstance(positions, list) and len(positions) > 1 and all(map(_is_position, positions))


def _is_position(position: Any) -> bool:
    return (
        isinstance(position, list)
        and len(position) in (2, 3)
        and all(
            type(number) in (int, float) and abs(number) <= limit
            for number, limit in zip(position, (180, 90, 100_000), strict=False)
        )
    )


def lines_of(geometry: dict[str, Any]) -> list[list[Point]]:
    coordinates = geometry["coordinates"]
    lines = [coordinates] if geometry["type"] == "LineString" else coordinates
    return [[Point(position[1], position[0]) for position in line] for line in lines]


class ListField(ShapedField):
    schema = {"type": "array", "items": {"type": "string"}}

    def item(self, value: Any) -> Any:
        raise NotImplementedError

    def normalise(self, value: Any) -> list[Any]:
        return _items(value, self.item)


class WeekdaysField(ListField):
    def item(self, value: Any) -> str:
        try:
            return str(Weekday.parse(str(value)))
        except ValueError:
            raise ValidationError(_("Must be a day such as SU, 2MO or -1SA.")) from None


class MonthDaysField(ListField):
    schema = {"type": "array", "items": {"type": "integer", "minimum": -31, "maximum": 31}}

    def item(self, value: Any) -> int:
        if not 1 <= abs(number := _whole_number(value)) <= 31:
            raise ValidationError(_("Must be 1 to 31, or -1 to -31 to count from the end."))
        return number


class MonthsField(ListField):
    schema = {"type": "array", "items": {"type": "integer", "minimum": 1, "maximum": 12}}

    def item(self, value: Any) -> int:
        if not 1 <= (number := _whole_number(value)) <= 12:
            raise ValidationError(_("Must be a month from 1 to 12."))
        return number


def _whole_number(value: Any) -> int:
    """A small number, maybe sent as a text; 0 for anything else."""
    return int(value) if re.fullmatch(r" *[+-]?[0-9]{1,2} *", str(value)) else 0


class DaysField(ListField):
    schema = {"type": "array", "items": {"type": "string", "format": "date"}}

    def item(self, value: Any) -> str:
        return _day(value)


def _day(value: Any) -> str:
    try:
        return date.fromisoformat(str(value)).isoformat()
    except ValueError:
        raise ValidationError(_("Must be a date such as 2027-06-24.")) from None


class CancelledDatesField(ListField):
    """`[{"date": "2027-06-24", "reason": "Rain"}]`, in order. A bare date will do for an item."""

    schema = {
        "type": "array",
        "items": {
            "type": "object",
            "required": ["date"],
            "properties": {"date": DaysField.schema["items"], "reason": CaptionField.schema},
        },
    }

    def item(self, value: Any) -> dict[str, Any]:
        given = value if isinstance(value, dict) else {"date": value}
        if given.keys() - {"date", "reason"}:
            raise ValidationError(_("It takes a date and a reason, and nothing else."))
        day, reason = _day(given.get("date")), given.get("reason")
        if not FIRST_YEAR <= int(day[:4]) <= LAST_YEAR:
            raise ValidationError(_("Must be a date such as 2027-06-24."))
        is_given = any(reason.values()) if isinstance(reason, dict) else reason not in (None, "")
        return {"date": day} | ({"reason": _caption(reason)} if is_given else {})

    def normalise(self, value: Any) -> list[Any]:
        items = sorted(super().normalise(value), key=lambda item: item["date"])
        if len({item["date"] for item in items}) < len(items):
            raise ValidationError(_("A date is there twice, with two reasons."))
        return items


class UntilField(models.DateTimeField):
    """A last moment. The API takes and gives a date alone for the end of that day."""
