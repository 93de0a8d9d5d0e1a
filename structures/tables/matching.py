"""Which stored structure a line of a file speaks of."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from structures.models import Structure
from structures.slugs import words_of
from unpli.core.slugs import numbered, slug_of
from unpli.core.text import fold


class Register:
    """Finds a structure by its slug, else by the file's id, else by its name and place."""

    def __init__(self, stored: Iterable[Structure], reserved_slugs: Iterable[str]) -> None:
        self._by_slug: dict[str, Structure] = {}
        self._by_alt_id: dict[str, Structure] = {}
        self._by_place: dict[tuple[str, ...], Structure] = {}
        self._namesakes: dict[str, list[Structure]] = defaultdict(list)
        self._slugs = set(reserved_slugs)
        for structure in stored:
            self.add(structure)
            self._namesakes[_plain(structure.name)].append(structure)

    def add(self, structure: Structure) -> None:
        """It is given a slug if it has none."""
        if not structure.slug:
            stem = slug_of(words_of(structure.name), "structure")
            if stem in self._slugs:
                stem = slug_of(words_of(f"{structure.name} {structure.address}"), stem)
            structure.slug = numbered(stem, self._slugs)
        self._slugs.add(structure.slug)
        self._by_slug[structure.slug] = structure
        self._by_place.setdefault(_place(structure), structure)
        if structure.alt_id:
            self._by_alt_id[structure.alt_id] = structure

    def matches(self, wanted: Structure) -> Iterator[tuple[Structure, bool]]:
        """The structures that `wanted` may be, best first, and whether each is certain."""
        if wanted.slug:
            known = self._by_slug.get(wanted.slug)
        else:
            known = self._by_alt_id.get(wanted.alt_id)
        if known:
            yield known, True
        elif not wanted.slug:
            if (same := self._by_place.get(_place(wanted))) and _may_be(wanted, same):
                yield same, not wanted.alt_id
            for other in self._namesakes.get(_plain(wanted.name), ()):
                if _may_be(wanted, other):
                    yield other, False


def says_no_more(address: str, than: str) -> bool:
    """`Edolo` says no more than `Via Roma 1, Edolo`."""
    return _parts(address) <= _parts(than)


def _may_be(one: Structure, other: Structure) -> bool:
    """Nothing that both of them state tells them apart."""
    return (
        not (one.alt_id and other.alt_id)
        and len({one.province, other.province} - {""}) < 2
        and (says_no_more(one.address, other.address) or says_no_more(other.address, one.address))
    )


def _place(structure: Structure) -> tuple[str, ...]:
    return _plain(structure.name), structure.province, _plain(structure.address)


def _parts(address: str) -> set[str]:
    return {_plain(part) for part in address.split(",")} - {""}


def _plain(text: str) -> str:
    return " ".join(fold(text).split())
