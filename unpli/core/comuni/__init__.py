"""Italy's comuni, from ISTAT's list and GeoNames' positions. The table is read on first use."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from unpli.core.geo import Point
from unpli.core.text import fold

TABLE = Path(__file__).with_name("comuni.csv")

#: The provinces that Sardinia restored, and those under which the table lists their comuni.
_RESTORED = {"OT": ("SS",), "OG": ("NU",), "VS": ("SU",), "CI": ("SU",), "CA": ("CA", "SU")}


@dataclass(frozen=True, slots=True)
class Comune:
    #: The key: unlike the ISTAT code, it survives a change of province.
    cadastral_code: str
    istat_code: str
    name: str
    other_name: str
    province: str
    region: str
    is_capital: bool
    position: Point
    #: If false, `position` is only the centre of the province.
    has_own_position: bool


@cache
def all_comuni() -> tuple[Comune, ...]:
    with TABLE.open(encoding="utf-8", newline="") as file:
        _headings, *rows = csv.reader(file)
    return tuple(map(_comune, rows))


def named(name: str, province: str = "") -> list[Comune]:
    """The comuni of this name in either language, whatever its case, accents or punctuation."""
    found = _by_name().get(name_key(name), [])
    return [each for each in found if not province or each.province in _listed_under(province)]


def find(name: str, province: str = "") -> Comune | None:
    """`None` for an unknown name, and for one that several comuni share."""
    found = named(name, province)
    return found[0] if len(found) == 1 else None


def starting_with(text: str) -> list[Comune]:
    """The shortest names first."""
    start = name_key(text)
    keys = sorted((key for key in _by_name() if start and key.startswith(start)), key=len)
    return list(dict.fromkeys(each for key in keys for each in _by_name()[key]))


@lru_cache(256)
def in_province(code: str) -> list[Comune]:
    """For a restored province of Sardinia, all those of the province that it was part of."""
    return [each for each in all_comuni() if each.province in _listed_under(code)]


@lru_cache(256)
def in_region(name: str) -> list[Comune]:
    """`Lombardia`; for a bilingual region, either of its names."""
    wanted = _regions().get(name_key(name))
    return [each for each in all_comuni() if each.region == wanted]


def is_region(name: str) -> bool:
    return name_key(name) in _regions()


@lru_cache(32)
def provinces_of(region: str) -> list[str]:
    codes = {each.province for each in in_region(region)}
    return sorted(codes | {code for code, under in _RESTORED.items() if under[0] in codes})


def is_italy(country: str) -> bool:
    return fold(country).strip() in ("italia", "italy", "it", "italien", "ita")


def name_key(name: str) -> str:
    return re.sub(r"[\W_]+", "", fold(name).replace("ß", "ss"))


def _comune(row: list[str]) -> Comune:
    cadastral, istat, name, other, province, region, capital, lat, lon, own = row
    position = Point(float(lat), float(lon))
    return Comune(
        cadastral, istat, name, other, province, region, capital == "1", position, own == "1"
    )


def _listed_under(province: str) -> tuple[str, ...]:
    return _RESTORED.get(province.upper(), (province.upper(),))


def _keys(names: Iterable[str]) -> set[str]:
    return set(map(name_key, names)) - {""}


@cache
def _by_name() -> dict[str, list[Comune]]:
    index: dict[str, list[Comune]] = {}
    for each in all_comuni():
        for key in _keys([each.name, each.other_name, each.name + each.other_name]):
            index.setdefault(key, []).append(each)
    return index


@cache
def _regions() -> dict[str, str]:
    regions = {each.region for each in all_comuni()}
    return {key: each for each in regions for key in _keys([each, *each.split("/")])}
