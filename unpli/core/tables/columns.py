"""The columns an import declares, and how a file's headings are matched to them."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import ceil

from django.utils.functional import Promise
from django.utils.translation import gettext as _

from unpli.core.tables import cells
from unpli.core.tables.documents import NAMING_KEYS
from unpli.core.tables.report import CellError, FileRefused
from unpli.core.tables.style import Parser, Style
from unpli.core.text import fold

MAX_HEADING_LENGTH = 120
#: A shapefile cuts its headings here, and tables made from one keep them so: `denominazi`.
SHAPEFILE_HEADING_LENGTH = 10

#: Between the two lines of a heading: `Data > Inizio`.
TIER = " > "

_LINKING_WORDS = frozenset(
    {"di", "d", "del", "dell", "della", "dello", "dei", "degli", "delle", "of", "the"}
)
_OTHER_VALUES, _BY_PATTERN = 3, 5
_ASIDE = re.compile(r"\([^)]*\)|\[[^\]]*\]")


@dataclass(frozen=True)
class Column:
    """A field that a file may carry.

    Its own name and its `synonyms`, best first, match whatever their case, accents, spacing,
    punctuation or word order. Failing those, `pattern` is searched in the heading in lower case
    without accents. With `many`, every heading that matches is read: tuples are joined, and of
    other values the first is kept. Where a heading can mean several fields, `fits` judges a sample
    of the cells under it, and a field that they do not fit is the last resort, or none with
    `only_if_fits` or by `pattern`. It may be a member of the objects in `within`, as in
    `venue.city`. With `has_stand_ins`, the next best heading serves in the rows where the best one
    is empty.
    """

    field: str
    synonyms: Sequence[str] = ()
    parse: Parser = cells.text
    required: bool = False
    pattern: str = ""
    many: bool = False
    max_length: int | None = None
    label: str | Promise = ""
    fits: Callable[[Sequence[str]], bool] | None = None
    only_if_fits: bool = False
    within: Sequence[str] = ()
    has_stand_ins: bool = False
    #: A JSON record's member of this name is one cell, and is not opened.
    is_json: bool = False


def readable_by(parse: Parser, share: float = 0.5) -> Callable[[Sequence[str]], bool]:
    """A `Column.fits` that asks for at least `share` of the cells to parse."""

    def is_readable(cell: str, style: Style) -> bool:
        try:
            parse(cell, style)
        except CellError as error:
            return error.value is not None
        return True

    def fits(sample: Sequence[str]) -> bool:
        style, needed = Style(sample), ceil(share * len(sample))
        readable = 0
        for seen, cell in enumerate(sample):
            if not 0 < needed - readable <= len(sample) - seen:
                break  # The other cells cannot change the answer.
            readable += is_readable(cell, style)
        return readable >= needed

    return fits


def synonyms(headings: str) -> tuple[str, ...]:
    """`synonyms("nome, titolo, nome evento")`, for tables of columns that read well."""
    return tuple(heading.strip() for heading in headings.split(","))


class Matcher:
    """Gives headings their fields. `filler` words may pad a heading: `titolo evento`."""

    def __init__(
        self,
        columns: Sequence[Column],
        overrides: Mapping[str, str | None],
        filler: Sequence[str] = (),
    ) -> None:
        self._columns = {column.field: column for column in columns}
        self._filler = frozenset(filler)
        self._overrides = {heading: field or None for heading, field in overrides.items()}
        self._patterns = [(re.compile(c.pattern), c.field) for c in columns if c.pattern]
        self._known: dict[str, list[tuple[int, str]]] = {}
        self._cut: dict[str, list[tuple[int, str]]] = {}
        #: Each verdict, with its sample so that the sample's id is not reused.
        self._fitting: dict[tuple[str, int], tuple[Sequence[str], bool]] = {}
        for column in columns:
            for rank, name in enumerate((column.field, *column.synonyms)):
                words = _words(name)
                for key in {"".join(words), " ".join(sorted(words))}:
                    self._known.setdefault(key, []).append((rank, column.field))
                if len(name) > SHAPEFILE_HEADING_LENGTH:
                    cut = _key(name[:SHAPEFILE_HEADING_LENGTH])
                    self._cut.setdefault(cut, []).append((len(name), column.field))
        for field in self._overrides.values():
            if field and field not in self._columns:
                raise FileRefused(
                    _("There is no field “%(field)s”. The fields are: %(fields)s.")
                    % {"field": field, "fields": ", ".join(self._columns)}
                )
        self._loose_overrides = {_key(heading): heading for heading in self._overrides}

    def match(
        self, headings: Sequence[str], samples: Sequence[Sequence[str]] = ()
    ) -> dict[int, str]:
        """The field of each position that has one, the best matches first.

        `samples` has some of the filled cells under each heading.
        """
        fields: dict[int, str] = {}
        for _rank, position, field in self._ranked(headings, samples):
            if position not in fields and (
                self._columns[field].many or field not in fields.values()
            ):
                fields[position] = field
        return fields

    def spares(
        self, headings: Sequence[str], samples: Sequence[Sequence[str]], fields: Mapping[int, str]
    ) -> dict[int, str]:
        """The positions that lost their field to a better one, and could stand in for it."""
        chosen = set(self._overrides.values())
        spares: dict[int, str] = {}
        for (misfit, looseness, *_rank), position, field in self._ranked(headings, samples):
            is_sound = misfit == 0 and looseness < _BY_PATTERN and field not in chosen
            if is_sound and position not in fields and self._columns[field].has_stand_ins:
                spares.setdefault(position, field)
        return spares

    def _ranked(
        self, headings: Sequence[str], samples: Sequence[Sequence[str]]
    ) -> list[tuple[tuple[int, ...], int, str]]:
        overridden = self.overridden(headings)
        candidates: list[tuple[tuple[int, ...], int, str]] = [
            ((-1, 0, 0), position, field)
            for position, heading in overridden.items()
            if (field := self._overrides[heading])
        ]
        for position, heading in enumerate(headings):
            if position not in overridden and 0 < len(heading) <= MAX_HEADING_LENGTH:
                for field, rank in self._best_ranks(heading).items():
                    misfit = self._misfit(field, samples[position]) if samples else 0
                    needs_fit = self._columns[field].only_if_fits or rank[0] == _BY_PATTERN
                    if misfit < _OTHER_VALUES or not needs_fit:
                        candidates.append(((misfit, *rank), position, field))
        return sorted(candidates)

    def overridden(self, headings: Sequence[str]) -> dict[int, str]:
        """For each position that an override names, the name it uses."""
        if not self._overrides:
            return {}
        named = {}
        for position, label in enumerate(labels(headings)):
            if label in self._overrides:
                named[position] = label
            elif (name := self._loose_overrides.get(_key(label))) and name not in headings:
                named[position] = name
        return named

    def _misfit(self, field: str, sample: Sequence[str]) -> int:
        """A filled column is preferred to one of zeros or nothing, and that to other values."""
        if not sample or list(sample) == ["0"]:
            return 2 - len(sample)
        key = (field, id(sample))
        if key not in self._fitting:
            fits = self._columns[field].fits
            self._fitting[key] = (sample, not fits or fits(sample))
        return 0 if self._fitting[key][1] else _OTHER_VALUES

    def _best_ranks(self, heading: str) -> dict[str, tuple[int, ...]]:
        """Each field once, however many ways the heading matches it: judging cells is slow."""
        return {field: rank for rank, field in sorted(self._candidates(heading), reverse=True)}

    def _candidates(self, heading: str) -> Iterator[tuple[tuple[int, ...], str]]:
        yield from self._by_words(heading)
        if TIER in heading:
            for rank, field in self._by_words(heading.rpartition(TIER)[2]):
                yield (4, *rank), field
        yield from self._as_member(heading)
        if len(heading) == SHAPEFILE_HEADING_LENGTH:
            for place, field in sorted(self._cut.get(_key(heading), ()))[:1]:
                yield (4, place), field
        folded = fold(heading)
        for place, (pattern, field) in enumerate(self._patterns):
            if pattern.search(folded):
                yield (_BY_PATTERN, place, "tot" not in folded), field

    def _as_member(self, heading: str) -> Iterator[tuple[tuple[int, ...], str]]:
        """`categories.name` is its owner's field, and `venue.city` its member's."""
        owner, _dot, member = heading.rpartition(".")
        if owner and member and " " not in heading:
            inside = _key(owner.rpartition(".")[2])
            if _key(member) in (*NAMING_KEYS, "src", inside, inside.removesuffix("s")):
                yield from (((1, *rank), field) for rank, field in self._by_words(owner))
            for rank, field in self._by_words(member):
                if inside in self._columns[field].within:
                    yield (2, *rank), field

    def _by_words(self, heading: str) -> Iterator[tuple[tuple[int, ...], str]]:
        bare = _words(_ASIDE.sub(" ", heading))
        unnumbered = _words(re.sub(r"(?<=\D)\d\W*$", "", " ".join(bare)))
        essential = [word for word in unnumbered if word not in self._filler]
        for looseness, words in enumerate((_words(heading), bare, unnumbered, essential)):
            for key in ("".join(words), " ".join(sorted(words))) if words else ():
                for rank, field in self._known.get(key, ()):
                    yield (looseness, rank), field


def labels(headings: Sequence[str]) -> list[str]:
    """Headings made unique, so that a report and an override can name each: `Data #2`."""
    seen: dict[str, int] = {}
    unique = []
    for heading in headings:
        label = " ".join(heading.split())
        seen[label] = seen.get(label, 0) + 1
        unique.append(f"{label} #{seen[label]}" if label and seen[label] > 1 else label)
    return unique


def _key(heading: str) -> str:
    return "".join(_words(heading[:MAX_HEADING_LENGTH]))


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading)
    return [word for word in re.findall(r"[^\W_]+", fold(spaced)) if word not in _LINKING_WORDS]
