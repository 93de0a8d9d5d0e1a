"""Parsers of texts, numbers and codes. Each takes a cell that is not empty, and its style."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from urllib.parse import urlsplit

import orjson
from django.core.exceptions import ValidationError
from django.core.validators import URLValidator, validate_email
from django.utils.translation import gettext as _

from unpli.core.tables.grids import Listed, StoredNumber
from unpli.core.tables.report import CellError, quoted
from unpli.core.tables.style import Parser, Style
from unpli.core.text import fold

_NUMBER = re.compile(
    r"(?:€|eur[o]?)? ?([+-]?) ?€? ?(\d[\d.,' ]{0,30}?|[.,]\d{1,30})(e[+-]?\d{1,2})?"
    r" ?(?:€|eur[o]?|%|km|mq?|[°º]? ?[cf]|[°º])?"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*")
_BOOLEANS = {
    **dict.fromkeys(["si", "si'", "s", "yes", "y", "true", "t", "vero", "v", "x", "1", "✓"], True),
    **dict.fromkeys(["no", "n", "false", "falso", "f", "0"], False),
}
_validate_url = URLValidator(schemes=["http", "https"])


def text(cell: str, style: Style) -> str:
    return ", ".join(cell.items) if isinstance(cell, Listed) else str(cell)


def number(cell: str, style: Style) -> Decimal:
    """An amount, which may have thousands marks: `1.234,50 €`, `1,234.50`."""
    value, doubtful = _read_number(cell, style.decimal_mark)
    if doubtful:
        raise CellError(
            _("%(cell)s can be read in two ways, and was taken as %(value)s.")
            % {"cell": quoted(cell), "value": format(value.normalize(), "f")},
            value,
        )
    return value


def measure(cell: str, style: Style) -> float:
    """A quantity that stays under a thousand, so that any mark in it is decimal: `4,125 °C`."""
    return float(_read_number(cell, "," if cell.rfind(",") > cell.rfind(".") else ".")[0])


def integer(cell: str, style: Style) -> int:
    value = _read_number(cell, style.decimal_mark or ("." if "," in cell else ","))[0]
    if value != value.to_integral_value() or abs(value) >= 2**31:
        raise CellError(_("%s is not a whole number of a usual size.") % quoted(cell))
    return int(value)


def count(cell: str, style: Style) -> int:
    value = integer(cell, style)
    if value < 0:
        raise CellError(_("%s cannot be negative.") % quoted(cell))
    return value


def boolean(cell: str, style: Style) -> bool:
    if (value := _BOOLEANS.get(fold(cell))) is None:
        raise CellError(_("%s is neither yes nor no.") % quoted(cell))
    return value


def code(cell: str, style: Style) -> str:
    """An identifier, without the `.0` that a spreadsheet adds to one made of digits."""
    return cell[:-2] if re.fullmatch(r"\d+[.,]0", cell) else str(cell)


def postcode(cell: str, style: Style) -> str:
    """An Italian postcode regains its leading zeros; a foreign one stays as it is."""
    if match := re.fullmatch(r"(?:I-)?(\d{2,5})(?:[.,]0{1,2})?", cell):
        return match[1].zfill(5)
    if re.fullmatch(r"\d\d[.,'’\s]\d{3}", cell):
        return cell[:2] + cell[3:]
    if re.fullmatch(r"(?=.*\d)[A-Za-z\d][A-Za-z\d -]{3,9}", cell) and not cell.isdigit():
        return str(cell)
    raise CellError(_("%s is not a postcode.") % quoted(cell))


def url(cell: str, style: Style) -> str:
    address = str(cell) if "://" in cell else f"https://{cell}"
    try:
        _validate_url(address)
        if urlsplit(address).username is None:
            return address
    except (ValidationError, ValueError):
        pass
    raise CellError(_("%s is not a web address.") % quoted(cell))


def email(cell: str, style: Style) -> str:
    address = cell.removeprefix("mailto:")
    try:
        validate_email(address)
    except ValidationError:
        raise CellError(_("%s is not an e-mail address.") % quoted(cell)) from None
    return address


def json(cell: str, style: Style) -> Any:
    try:
        return orjson.loads(str(cell))
    except orjson.JSONDecodeError:
        raise CellError(_("%s is not valid JSON.") % quoted(cell)) from None


def choice(meanings: Mapping[str, Any]) -> Parser:
    """One of some words, whatever its case and accents: `choice({"bozza": "draft"})`."""
    folded = {fold(word): value for word, value in meanings.items()}
    one_for_each = {value: word for word, value in reversed(list(meanings.items()))}
    shown = ", ".join(word for word, value in meanings.items() if one_for_each[value] == word)

    def parse(cell: str, style: Style) -> Any:
        if (word := " ".join(fold(cell).split())) not in folded:
            raise CellError(
                _("%(cell)s is not one of: %(words)s.") % {"cell": quoted(cell), "words": shown}
            )
        return folded[word]

    return parse


def list_of(parse_item: Parser = text, separators: str = ",") -> Parser:
    """A tuple of the items between `;`, `|` or line ends, else `separators`; or a JSON array."""

    def parse(cell: str, style: Style) -> tuple[Any, ...] | None:
        values, problems = [], []
        for item in _split(cell, separators):
            try:
                values.append(parse_item(item, style))
            except CellError as error:
                problems.append(str(error))
        if problems:
            raise CellError(" ".join(problems[:3]), tuple(values) or None)
        return tuple(dict.fromkeys(values)) or None

    return parse


def join_list(items: list[str]) -> str:
    """The cell that `list_of` reads back as these items."""
    if any(re.search(r"[;|,\n\[]", item) for item in items):
        return orjson.dumps(items).decode()
    return "; ".join(items)


def _split(cell: str, separators: str) -> list[str]:
    items = None
    if cell.startswith("["):
        try:
            values = orjson.loads(str(cell))
        except (orjson.JSONDecodeError, RecursionError):
            pass
        else:
            if any(isinstance(item, dict | list) for item in values):
                raise CellError(_("%s is not a list of texts.") % quoted(cell))
            items = [str(item) for item in values if item is not None]
    if items is None:
        items = re.split(r"[;|\n]", cell)
        if len(items) == 1 and separators:
            items = re.split(f"[{re.escape(separators)}]", cell)
    return [item.strip() for item in items if item.strip()]


def _read_number(cell: str, decimal_mark: str | None) -> tuple[Decimal, bool]:
    """The number, and whether its one mark could be either kind with nothing to tell."""
    if isinstance(cell, StoredNumber):
        return Decimal(cell), False
    plain = " ".join(cell.lower().replace("−", "-").replace("’", "'").split())
    if match := _NUMBER.fullmatch(plain):
        sign, digits, exponent = match[1], match[2], match[3] or ""
        if _GROUPED.fullmatch(digits) and not exponent:
            marks = re.findall(r"\D", digits)
            doubtful = decimal_mark is None and marks in (["."], [","])
            if marks == [decimal_mark or ","]:
                return Decimal(sign + digits.replace(",", ".")), doubtful
            return Decimal(sign + re.sub(r"\D", "", digits)), doubtful
        parts = re.fullmatch(r"(.*?)(?:([.,])(\d*))?", digits)
        assert parts
        whole, mark, fraction = parts[1] or "0", parts[2], parts[3] or "0"
        if whole.isdecimal() or (_GROUPED.fullmatch(whole) and mark and mark not in whole):
            whole = re.sub(r"\D", "", whole)
            return Decimal(sign + whole + (f".{fraction}" if mark else "") + exponent), False
    raise CellError(_("%s is not a number.") % quoted(cell))
