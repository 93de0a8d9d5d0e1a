"""What a search needs to know of Italian. Every word here is folded."""

import re
from functools import lru_cache

import snowballstemmer

#: Articles, prepositions and conjunctions, whole and elided.
STOP_WORDS = frozenset(
    re.findall(
        r"\w+",
        """il lo la i gli le l un uno una  di d a ad da in con su per tra fra  e ed o
        del dello della dei degli delle dell  al allo alla ai agli alle all  col coi
        dal dallo dalla dai dagli dalle dall  nel nello nella nei negli nelle nell
        sul sullo sulla sui sugli sulle sull""",
    )
)

_SAINT = frozenset({"s", "ss", "san", "sant", "santa", "sante", "santi", "santo"})
_IRREGULAR = ({"uomo", "uomini"}, {"bue", "buoi"}, _SAINT)
_ENDING = re.compile(r"(.{2,}?)((?:(?<=[cg])h)?i?[aeio])")
#: Singular and plural. The stemmer leaves `uva` whole, and takes `bandiere` for a verb.
_PAIRS = ({"a", "e"}, {"o", "i"}, {"e", "i"}, {"a", "he"}, {"o", "hi"}, {"io", "i"}, {"ia", "ie"})


@lru_cache(4096)
def forms_of(word: str) -> frozenset[str]:
    """The word in either number: `fungo` gives `funghi`. Some of them may be no words at all."""
    if irregular := next((forms for forms in _IRREGULAR if word in forms), None):
        return frozenset(irregular)
    if not (word.isalpha() and (match := _ENDING.fullmatch(word))):
        return frozenset({word})
    root, own = match.groups()
    endings = ["a", "e", "i", "o"]
    if root[-1] in "cg":
        endings += ["he", "hi", *(("hia", "hie", "hio") if own[:2] == "hi" else ())]
    if own[0] == "i" or (own == "e" and root[-1] in "cg"):
        endings += ["ia", "ie", "io"]
    stem = snowballstemmer.stemmer("italian").stemWord  # A new one, as it is not thread-safe.
    return frozenset(
        root + ending
        for ending in endings
        if {own, ending} in _PAIRS or stem(root + ending) == stem(word)
    )


def slips_of(word: str, wildcard: str) -> set[str]:
    """What was meant, if one letter is extra, missing, wrong, or swapped with the next."""
    cuts = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    return {
        *(before + after[1:] for before, after in cuts if after),
        *(before + wildcard + after for before, after in cuts),
        *(before + wildcard + after[1:] for before, after in cuts if after),
        *(before + after[1] + after[0] + after[2:] for before, after in cuts if after[1:]),
    }
