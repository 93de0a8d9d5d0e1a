"""Text as people type it: cleaned for storage, folded for comparison."""

import re
import unicodedata

COMBINING_MARKS = "[\u0300-\u036f]"

_COMBINING_MARKS = re.compile(COMBINING_MARKS)
_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def fold(text: str) -> str:
    """Drop case and accents, so that `CITTÀ` and `citta` compare equal."""
    if text.isascii():
        return text.lower()
    bare = _COMBINING_MARKS.sub("", unicodedata.normalize("NFKD", text))
    return bare.lower().replace("’", "'")


def clean(text: str) -> str:
    """Remove the characters that XML or PostgreSQL cannot hold."""
    return text if text.isprintable() else _FORBIDDEN_IN_XML.sub(_replacement, text)


def _replacement(match: re.Match[str]) -> str:
    # Word and Excel write a soft line break as a vertical tab or a form feed.
    return "\n" if match[0] in "\x0b\x0c" else ""
