"""Slugs in this API, where any punctuation parts words: `L/C 2027` gives `l-c-2027`."""

import re

from unpli.core.text import fold


def words_of(name: str) -> str:
    return re.sub(r"[\W_]+", " ", fold(name))
