"""Searching by words: what a text asks of a `TextFacet`, and how well one answers it.

It is all `LIKE`, which both databases answer alike, and from their trigram indexes.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from os.path import commonprefix

from django.db import connection

from unpli.core.italian import STOP_WORDS, forms_of, slips_of
from unpli.core.sql import Sql
from unpli.core.text import fold

#: A shorter word is one slip away from too many others.
TYPO_LENGTHS = range(4, 25)
#: With more words than this, no typo is looked for.
TYPO_WORDS = 8

#: In a pattern, any one character. No stored or sought word has it.
_ANY = "\0"
_NAME = "SUBSTR(text, 1, name_length)"


def words_in(text: str) -> list[str]:
    return re.findall(r"\w+", text)


def signs_in(text: str) -> list[str]:
    return re.findall(r"[^\w\s]", text)


class Word:
    """A word that is sought. Its patterns have a space where a stored word must begin or end."""

    def __init__(self, typed: str) -> None:
        self.typed = typed
        self.whole = [f" {form} " for form in sorted(forms_of(typed))]
        self.exact = [typed, *(form for form in self.whole if typed not in form)]
        self.root = commonprefix([typed, *forms_of(typed)])  # noqa: RUF071 (these are no paths)

    @cached_property
    def mistyped(self) -> list[str]:
        if len(self.typed) not in TYPO_LENGTHS or not self.typed.isalpha():
            return []
        slips = slips_of(self.typed, _ANY)
        if len(self.typed) > 5:  # Long enough to be in the other number as well.
            slips = {re.sub("[aeio]$", _ANY, slip) for slip in slips}
        return [f" {slip} " for slip in sorted(slips)]

    @property
    def may_be_stop_word(self) -> bool:
        """As `dela` may."""
        slips = "|".join(self.mistyped).replace(_ANY, ".")
        return bool(slips) and any(re.fullmatch(slips, f" {each} ") for each in STOP_WORDS)


class Phrase:
    def __init__(self, text: str, has_typo: bool = False) -> None:
        words = words_in(text := fold(text))
        # What would be skipped is sought after all, if there is nothing else.
        sought = [word for word in words if word not in STOP_WORDS] or words or signs_in(text)
        self.words = [Word(each) for each in dict.fromkeys(sought) if each != _ANY]
        self.has_typo = has_typo and len(self.words) <= TYPO_WORDS

    def conditions(self, uses_index: bool) -> Iterator[Sql]:
        needed = [word.exact for word in self.words]
        if self.has_typo:
            needed = [word.exact + word.mistyped for word in self._unskippable()]
            exact = (_has("text", word.exact) for word in self.words)
            misses = (Sql("CASE WHEN %s THEN 0 ELSE 1 END", each) for each in exact)
            yield Sql("%s <= 1", Sql.joined(" + ", misses))
        yield from (_has("text", patterns) for patterns in needed)
        # PostgreSQL finds its own index.
        if uses_index and connection.vendor == "sqlite" and (trigrams := _trigram_query(needed)):
            yield Sql("document_id IN (SELECT rowid FROM catalog_trigram(%s))", trigrams)

    def relevance(self) -> Sql:
        """Lower is better: by where the words are, and then by how little else the name says."""
        places = Sql.joined(" + ", map(self._place_of, self.words))
        return Sql("(%s) * 100000 + COALESCE(name_length, 0)", places)

    def _unskippable(self) -> list[Word]:
        return [word for word in self.words if not word.may_be_stop_word] or self.words

    def _place_of(self, word: Word) -> Sql:
        """In the name as typed, in another form, or within a word; then elsewhere, likewise."""
        typed = f" {word.typed} "
        whole = dict.fromkeys([typed, *word.whole, *(word.mistyped if self.has_typo else ())])
        elsewhere = Sql("CASE WHEN %s THEN 3 ELSE 4 END", _has("text", whole))
        in_name = (_has(_NAME, patterns) for patterns in ([typed], whole, [word.typed]))
        place = Sql(
            "CASE WHEN %s THEN 0 WHEN %s THEN 1 WHEN %s THEN 2 ELSE %s END", *in_name, elsewhere
        )
        if self.has_typo:
            return place
        # Most names are ruled out by one pattern.
        return Sql("CASE WHEN %s THEN %s ELSE %s END", _has(_NAME, [word.root]), place, elsewhere)


def _has(column: str, patterns: Iterable[str]) -> Sql:
    escaped = (re.sub("[%_!]", r"!\g<0>", each).replace(_ANY, "_") for each in patterns)
    likes = (Sql(f"{column} LIKE %s ESCAPE '!'", f"%{each}%") for each in escaped)
    return Sql("(%s)", Sql.joined(" OR ", likes))


def _trigram_query(needed: list[list[str]]) -> str:
    """For FTS5. A word is left out if one of its patterns is too short to have a trigram."""
    words = ([_trigrams(pattern) for pattern in patterns] for patterns in needed)
    return " AND ".join(f"({' OR '.join(each)})" for each in words if all(each))


def _trigrams(pattern: str) -> str:
    found = {pattern[at : at + 3] for at in range(len(pattern) - 2)}
    return " ".join(f'"{each}"' for each in sorted(found) if _ANY not in each)
