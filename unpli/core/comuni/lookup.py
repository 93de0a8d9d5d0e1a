"""From what a person typed to a comune, a province or a region."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache, lru_cache

from django.utils.translation import gettext as _

from unpli.core import comuni
from unpli.core.comuni import Comune, name_key
from unpli.core.provinces import province_code

MAX_CANDIDATES = 5
MAX_LENGTH = 100

#: In the order of their ISTAT codes.
_REGIONS = """Piemonte, Valle d'Aosta, Lombardia, Trentino-Alto Adige, Veneto,
    Friuli-Venezia Giulia, Liguria, Emilia-Romagna, Toscana, Umbria, Marche, Lazio, Abruzzo, Molise,
    Campania, Puglia, Basilicata, Calabria, Sicilia, Sardegna"""
_REGION_CODES = {f"{code:02}": name for code, name in enumerate(_REGIONS.split(","), 1)}
_WITH_PROVINCE = re.compile(r"(.+?) ?(?:[(,] ?([^(),]+)\)?| (?:- )?([A-Za-z]{2}))")


class UnknownPlace(ValueError):
    """Its message is in the active language, and names the `candidates`."""

    def __init__(self, message: str, candidates: Sequence[Comune] = ()) -> None:
        self.candidates = list(candidates[:MAX_CANDIDATES])
        if self.candidates:
            message += " " + _("Did you mean %s?") % ", ".join(map(label_of, self.candidates))
        super().__init__(message)


def label_of(comune: Comune) -> str:
    """`Castro (BG)`, which `comune_from` reads back."""
    return f"{comune.name} ({comune.province})"


def comune_from(text: str) -> Comune:
    """`Monza`, `cantu'`, `Castro (BG)`, or an ISTAT or cadastral code. Raises `UnknownPlace`."""
    text = " ".join(text.split())[:MAX_LENGTH]
    if coded := _by_code().get(text.zfill(6) if text.isdigit() else text.upper()):
        return coded
    name, province = split_province(text)
    found = comuni.named(name, province)
    if not name.isascii():  # Only an accent tells Paternò from Paterno.
        found = [each for each in found if each.name.lower() == name.lower()] or found
    if len(found) == 1:
        return found[0]
    if found:
        raise UnknownPlace(_("Several comuni are called “%s”.") % name, found)
    raise UnknownPlace(_("There is no comune “%s”.") % text, _like(name))


def province_from(text: str) -> str:
    """The code of `bg`, `Bergamo` or `Provincia di Bergamo`. Raises `UnknownPlace`."""
    if code := known_province(text):
        return code
    raise UnknownPlace(_("There is no province “%s”.") % text[:MAX_LENGTH])


def region_from(text: str) -> str:
    """The table's name for `lombardia`, `Südtirol` or ISTAT's `03`. Raises `UnknownPlace`."""
    if name := known_region(text):
        return name
    raise UnknownPlace(_("There is no region “%s”.") % text[:MAX_LENGTH])


def known_province(text: str) -> str:
    code = province_code(text.strip())
    return code if code and comuni.in_province(code) else ""


def known_region(text: str) -> str:
    name = _REGION_CODES.get(text.strip().zfill(2), text)
    return comuni.in_region(name)[0].region if comuni.is_region(name) else ""


def split_province(text: str) -> tuple[str, str]:
    """`Castro (BG)`, `Castro, Bergamo` and `castro bg` are all `Castro` and `BG`."""
    match = _WITH_PROVINCE.fullmatch(text)
    province = known_province(match[2] or match[3]) if match else ""
    # `Cameri (NO)` is not Camerino, and `Arena Po` is not in Prato.
    if match and province and (comuni.named(match[1], province) or not comuni.named(text)):
        return match[1], province
    return text, ""


@lru_cache(256)
def _like(name: str) -> list[Comune]:
    """Those that start so, or that it starts with (`Bergamo alta`), or else are spelt nearly so."""
    rest = re.sub(r"(?i)^s\b\.? ?", "", name)
    starts = (
        [name] if rest == name else [saint + rest for saint in ("San", "Santa", "Santo", "Sant")]
    )
    if found := [each for start in starts for each in comuni.starting_with(start)]:
        return list(dict.fromkeys(found))[:MAX_CANDIDATES]
    words = name.split()
    for count in range(len(words) - 1, 0, -1):
        if found := comuni.named(" ".join(words[:count])):
            return found + [each for each in _spelt_like(name, 0.9) if each not in found]
    return _spelt_like(name, 0.8)


def _spelt_like(name: str, likeness: float) -> list[Comune]:
    close = get_close_matches(name_key(name), _keys(), MAX_CANDIDATES, cutoff=likeness)
    return [each for key in close for each in comuni.named(key)]


@cache
def _keys() -> set[str]:
    return {name_key(each.name) for each in comuni.all_comuni()}


@cache
def _by_code() -> dict[str, Comune]:
    every = comuni.all_comuni()
    return {code: each for each in every for code in (each.istat_code, each.cadastral_code)}
