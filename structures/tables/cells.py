"""Parsers of the words that people describe a structure with."""

import re
from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from structures.models import Season
from structures.models.structures import validate_slug
from unpli.core.provinces import province_code
from unpli.core.tables import CellError, cells
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style
from unpli.core.text import fold

_TYPES = {
    "house": r"house|\bcas[ae]\b|ostell|hostel|rifugi|baita|accantonament|colonia|foresteria"
    r"|cascina|casale|malga|oratorio|convento|edificio|albergo|hotel|chalet|lodge|\bhut\b",
    "land": r"\bland\b|terren|\bprat[oi]\b|\bcamp(o|i|eggi\w*|ing|site)\b|\btend[ae]|ground|field",
    "mixed": r"mixed|\bmist[aoe]\b|entramb|both",
}
_BASES = {
    "per_person_day": r"giorn|\bday|daily|\bdie\b|\bgg\b",
    "per_person_night": r"nott|night",
    "forfait": r"forfait|forfet|\bflat|\bfiss[oa]\b|a corpo|lump",
}
_SEASONS = {
    "winter": r"winter|invern\w+",
    "spring": r"spring|primaver\w+",
    "summer": r"summer|estate|estiv\w",
    "autumn": r"autumn|fall|autunn\w+",
    "all": r"tutto l'? ?anno|tutte( le stagioni)?|sempre|annuale|all( year)?([ -]round)?",
}
_UNITS = {
    "LC": r"l/?c|lupetti|coccinelle|branco|cerchio|cubs",
    "EG": r"e/?g|esploratori|esploratrici|guide|reparto|scouts|guides",
    "RS": r"r/?s|rovers?|scolte|clan|fuoco|noviziato|compagnia",
    "ALL": r"all|tutt[ei]( le (branche|unita))?|qualsiasi|any",
}
_BETWEEN_WORDS = re.compile(r"\b(e|ed|and|solo|only|branca)\b|[\W_]")


def slug(cell: str, style: Style) -> str:
    try:
        validate_slug(cell.lower())
    except ValidationError as error:
        raise CellError(f"{quoted(cell)}: {error.messages[0]}") from None
    return cell.lower()


def province(cell: str, style: Style) -> str:
    if (code := province_code(cell)) is None:
        raise CellError(_("%s is not a province.") % quoted(cell))
    return code


def structure_type(cell: str, style: Style) -> str:
    """`Casa per ferie` is a house, `Campeggio` is land, and `casa con terreno` is both."""
    if not (found := _mentioned(cell, _TYPES)):
        raise _not_one_of(cell, _TYPES)
    return found[0] if len(found) == 1 else "mixed"


def basis(cell: str, style: Style) -> str:
    if (found := basis_in(cell)) is None:
        raise _not_one_of(cell, _BASES)
    return found


def basis_in(text: str) -> str | None:
    """How a price is charged, if `text` says: `Prezzo a notte`."""
    found = _mentioned(text, _BASES)
    return found[0] if len(found) == 1 else None


def currency(cell: str, style: Style) -> str:
    return "EUR" if cell.lower() in ("€", "euro") else cell.upper()


def seasons(cell: str, style: Style) -> list[str]:
    found = _listed(cell, _SEASONS)
    return Season.values if "all" in found else found


def units(cell: str, style: Style) -> list[str]:
    return _listed(cell, _UNITS)


def capacity(cell: str, style: Style) -> int:
    return cells.count(re.sub(r"(?i) ?(posti( letto)?|letti|persone|pax|beds)$", "", cell), style)


def _mentioned(text: str, patterns: Mapping[str, str]) -> list[str]:
    words = fold(text).replace("_", " ")
    return [value for value, pattern in patterns.items() if re.search(pattern, words)]


def _listed(cell: str, patterns: Mapping[str, str]) -> list[str]:
    """Every word must be known: `da primavera ad autunno` is not a list of two seasons."""
    known = re.compile("|".join(rf"\b(?P<{value}>{p})\b" for value, p in patterns.items()))
    words = fold(cell)
    found = [str(match.lastgroup) for match in known.finditer(words)]
    if not found or _BETWEEN_WORDS.sub("", known.sub(" ", words)):
        raise _not_one_of(cell, patterns)
    return list(dict.fromkeys(found))


def _not_one_of(cell: str, values: Mapping[str, str]) -> CellError:
    message = _("%(cell)s is not one of: %(words)s.")
    return CellError(message % {"cell": quoted(cell), "words": ", ".join(values)})
