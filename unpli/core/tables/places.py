"""Towns as files spell them, read with the table of comuni. An unknown town is kept as typed."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from unpli.core import comuni
from unpli.core.geo import Point, distance_km
from unpli.core.provinces import province_code

#: No part of a comune is further than this from its centre, but for the islands below.
NEAR_KM = 40
_ARCHIPELAGOS = {"Lipari": 80, "Lampedusa e Linosa": 80}

_HAMLET = r"(?:fraz(?:ione)?|fr|loc(?:alit[aà]'?)?|borgata|contrada|c\.da)(?:\. ?| )"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?P<town>.+?)[ ,/–(-]+{_HAMLET}(?P<hamlet>[^()]+)\)?",
        rf"{_HAMLET}(?P<hamlet>.+?)(?: ?[,(]| [-–]) ?(?P<town>[^()]+)\)?",
    )
]
_PROVINCE = re.compile(r" ?\(([A-Za-z]{2})\)|(?:,| -)? ([A-Z]{2})$")
_TWO_NAMES = re.compile(r"([^(),]+?)(?: ?[,(]| [-–/]) ?([^(),]+)\)?")


class Town(NamedTuple):
    name: str
    hamlet: str = ""
    province: str = ""


@lru_cache(maxsize=4096)
def split_town(text: str) -> Town:
    """`Edolo (BS)`, `Edolo (Fraz. Cortenedolo)`, and `Cortenedolo - Edolo`."""
    name, province = " ".join(text[:300].split()), ""
    if (mark := _PROVINCE.search(name)) and mark.start() and is_province(mark[1] or mark[2]):
        name, province = name.replace(mark[0], "", 1).strip(), (mark[1] or mark[2]).upper()
    if not comuni.named(name):
        for form in _FORMS:
            if match := form.fullmatch(name):
                return Town(match["town"].strip(), match["hamlet"].strip(), province)
        if match := _TWO_NAMES.fullmatch(name):
            first, second = (part.strip() for part in match.groups())
            if (code := province_code(second)) and comuni.named(first, code):
                return Town(first, province=code)
            if bool(comuni.named(first)) != bool(comuni.named(second)):
                town, hamlet = (first, second) if comuni.named(first) else (second, first)
                return Town(town, hamlet, province)
    return Town(name if province else text, province=province)


@lru_cache(maxsize=4096)
def province_of(town: str) -> str:
    """Empty for an unknown town, and for a name that several share."""
    return found.province if (found := comuni.find(town)) else ""


def is_province(code: str) -> bool:
    return bool(_points_in(code.upper()))


def is_far(point: Point, town: str, province: str) -> bool:
    """Whether it cannot be in that town or, if the town is unknown, in that province."""
    code = province.upper() if is_province(province) else ""
    if province and not code:
        return False  # It is abroad.
    if towns := _placed(town, code):
        return all(distance_km(point, at) > km for at, km in towns)
    return bool(code) and all(distance_km(point, at) > km for at, km in _points_in(code))


def is_same_town(one: str, other: str) -> bool:
    """`Besana` may be `Besana in Brianza`, and `Bozen` is `Bolzano`. Both are `name_key`s."""
    if one == other:
        return True
    whole, short = _by_key()
    return any(
        whole.get(a, set()) & (whole.get(b) or short.get(b, set()))
        for a, b in ((one, other), (other, one))
    )


def _reach(comune: comuni.Comune) -> tuple[Point, int]:
    return comune.position, _ARCHIPELAGOS.get(comune.name, NEAR_KM)


@lru_cache(maxsize=4096)
def _placed(town: str, province: str) -> list[tuple[Point, int]]:
    found = comuni.named(town, province)
    return list(map(_reach, found)) if all(each.has_own_position for each in found) else []


@cache
def _province_points(code: str) -> list[tuple[Point, int]]:
    return list(map(_reach, comuni.in_province(code)))


def _points_in(code: str) -> list[tuple[Point, int]]:
    return _province_points(code) if re.fullmatch("[A-Z]{2}", code) else []


@cache
def _by_key() -> tuple[dict[str, set[str]], dict[str, set[str]]]:
    """The cadastral codes under each whole name, and under each name's first words."""
    whole: dict[str, set[str]] = {}
    short: dict[str, set[str]] = {}
    for each in comuni.all_comuni():
        for name in filter(None, (each.name, each.other_name)):
            whole.setdefault(comuni.name_key(name), set()).add(each.cadastral_code)
            for gap in re.finditer("[ -]", name):
                short.setdefault(comuni.name_key(name[: gap.start()]), set()).add(
                    each.cadastral_code
                )
    return whole, short
