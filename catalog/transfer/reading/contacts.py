"""Parsers of contacts and pictures. A cell may hold several, each with a label: `Info: 0362…`."""

import re
from functools import partial
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from catalog.models import MediaResource
from catalog.transfer.reading.parsers import Verbatim, structure, validated
from unpli.core.tables import CellError, Row, cells
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Parser, Style

MAX_LABEL_LENGTH, MAX_VALUE_LENGTH = 255, 2000
#: The column for each type of contact.
CONTACT_COLUMNS = {
    "phone": "phone",
    "email": "email",
    "www": "website",
    "fax": "fax",
    "name": "contact_name",
}
MEDIA_FIELDS = (
    *("label", "name", "description", "type", "mime_type", "url", "thumbnail_url"),
    *("is_logo", "is_in_media_gallery", "credit", "alt"),
)

_PHONE_DIGITS = 8
_IN_PROSE = {
    "email": re.compile(r"[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+"),
    "website": re.compile(r"(?:https?://|www\.)[^\s,;]*[^\s,;.)]", re.IGNORECASE),
    "fax": re.compile(r"(?<=fax)[ .:]*\+?\d[\d ./]{5,16}\d", re.IGNORECASE),
    "phone": re.compile(r"\+?\d(?:[ ./-]?\d){6,12}(?!\d)"),
}
#: A landline with no leading 0. Under 3 only the districts count, as mobiles start with it too.
_WITHOUT_ZERO = re.compile(
    r"(?!80[03]|84[08]|89[29]|199|178)[124-9]\d{7,9}"
    r"|(?=\d{8,9}$)3(?:[0159]|2[1-4]|3[12]|4[1-6]|6[2-5]|7[1-7]|8[1-6])\d+"
)
#: Not after a label, nor where one link holds another, as in `?url=https://…`.
_NEXT_LINK = re.compile(
    r"(?<![:,\s])[,\s]++(?:[e/–-] )?(?=https?://|www\.)|(?<=[a-z]{3})(?=https?://)", re.IGNORECASE
)
_CAPTIONS = re.compile(r"\b(tel|telefono|cell|fax|e-?mail|mail|info|sito|web|e|o)\b", re.IGNORECASE)


class Detail(NamedTuple):
    label: str
    value: str

    def __str__(self) -> str:
        return f"{self.label}: {self.value}" if self.label else self.value


def _details(parse_value: Parser, between: str = "", separators: str = ",") -> Parser:
    """`between` is what else may stand between two values that have no label."""

    def parse_item(item: str, style: Style) -> tuple[Detail, ...]:
        label, _colon, text = item.rpartition(": ")
        if len(label) > MAX_LABEL_LENGTH or len(text) > MAX_VALUE_LENGTH - len("https://"):
            raise CellError(_("%s is too long for a contact.") % quoted(item))
        try:
            values = [parse_value(part, style) for part in re.split(between or "\n", text)]
        except CellError:
            values = [parse_value(text, style)]
        return tuple(Detail(label, value) for value in values)

    parse_items = cells.list_of(parse_item, separators)

    def parse(cell: str, style: Style) -> tuple[Detail, ...] | None:
        try:
            return _joined(parse_items(cell, style) or ())
        except CellError as error:
            raise CellError(str(error), _joined(error.value or ())) from None

    return parse


def _joined(groups: tuple[tuple[Detail, ...], ...]) -> tuple[Detail, ...] | None:
    return tuple(dict.fromkeys(detail for group in groups for detail in group)) or None


def _phone(cell: str, style: Style) -> str:
    if sum(map(str.isdigit, cell)) < 3 or "@" in cell or re.search(r"\d[eE]\+\d", cell):
        raise CellError(_("%s is not a phone number.") % quoted(cell))
    return cells.code(cell, style)


_WHOLE_PHONE = rf"(?:\d\D{{0,2}}){{{_PHONE_DIGITS}}}"
_plain_phones = _details(_phone)


def phones(cell: str, style: Style) -> tuple[Detail, ...] | None:
    """A dash or a slash parts two numbers only where both are whole: `0362/900123` is one."""
    if len(cell) > 2 * _PHONE_DIGITS and not cell.startswith("["):
        cell = re.sub(rf"({_WHOLE_PHONE}\d*) ?[-–/] ?(?=[+(]*{_WHOLE_PHONE})", r"\1;", cell)
    return _plain_phones(cell, style)


def restore_zeros(row: Row) -> None:
    """A spreadsheet takes `0362900123` for a number."""
    for name in ("phone", "fax"):
        for detail in row.get(name, ()):
            if _WITHOUT_ZERO.fullmatch(detail.value):
                whole = detail._replace(value=f"0{detail.value}")
                row[name] = tuple(dict.fromkeys(whole if d == detail else d for d in row[name]))
                message = _("%(cell)s seems to have lost its first 0, and was taken as %(value)s.")
                row.warn(name, message % {"cell": quoted(detail.value), "value": whole.value})


def _several_links(parse_list: Parser) -> Parser:
    """A comma may be part of a link, so it parts two only where a new one starts."""

    def parse(cell: str, style: Style) -> Any:
        has_one = cell.count("://") + cell.count("www.") - cell.count("://www.") < 2
        return parse_list(cell if has_one or cell[0] == "[" else _NEXT_LINK.sub(";", cell), style)

    return parse


emails = _details(cells.email, r"\s+(?:[-/] )?")
websites = _several_links(_details(cells.url, r"\s+(?:[-/] )?", separators=""))
names = _details(cells.text, separators="")
PARSERS = {"phone": phones, "email": emails, "website": websites, "fax": phones}


def mixed(cell: str, style: Style) -> tuple[tuple[str, Detail], ...]:
    """Each contact in `Anna 333 1234567, info@example.org`, with its column."""
    if len(cell) > MAX_VALUE_LENGTH:
        raise CellError(_("%s is too long for a contact.") % quoted(cell))
    found: list[tuple[str, Detail]] = []
    for column, pattern in _IN_PROSE.items():
        for text in pattern.findall(cell):
            found += [(column, each) for each in PARSERS[column](text.strip(" .:"), style) or ()]
        cell = pattern.sub(" ", cell)
    if rest := " ".join(_CAPTIONS.sub(" ", cell).split()).strip(" .,;:-–/|()"):
        found.append(("contact_name", Detail("", rest)))
    return tuple(found)


def media(cell: str, style: Style) -> Verbatim:
    """Media resources as the API writes them, each with a `url` and what else it has."""
    return Verbatim([_media_item(item) for item in objects(cell, style)])


def objects(cell: str, style: Style) -> list[dict[str, Any]]:
    items = structure(cell, style)
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise CellError(_("%s is not a JSON list of objects.") % quoted(cell))
    return items


def _media_item(item: dict[str, Any]) -> dict[str, Any]:
    if unknown := item.keys() - set(MEDIA_FIELDS):
        raise CellError(_("There is no field %s.") % quoted(min(unknown)))
    return {
        name: validated(partial(_checked, name), value)
        for name, value in item.items()
        if value not in (None, "", [], {})
    }


def _checked(name: str, value: Any) -> Any:
    field: Any = MediaResource._meta.get_field(name)
    return field.clean(value, None)


def _link(cell: str, style: Style) -> str:
    if "/" not in cell:  # `locandina.jpg` is a file on someone's computer, not a site.
        raise CellError(_("%s is not a web address.") % quoted(cell))
    return cells.url(cell, style)


images = _several_links(cells.list_of(_link, separators=""))
