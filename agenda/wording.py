"""Titles and dates as people write them."""

import re
from datetime import date, timedelta
from functools import lru_cache

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from catalog.dates.timetable import Span
from catalog.formats import facts
from unpli.core import comuni

_SMALL = re.compile(
    "il|lo|la|i|gli|le|l|un|uno|una|di|d|a|ad|da|in|con|su|per|tra|fra|e|ed|o|col|of|the|and"
    "|(de|a|da|ne|su)(l|ll|llo|lla|lle|i|gli)|de"
)
_KEPT_IN_CAPITALS = re.compile(
    r"(?=..)L?X{0,3}(IX|IV|V?I{0,3})|[B-DF-HJ-NP-TV-XZ]{2,}"
    r"|ACLI|AIDO|ANA|ANPI|ARCI|ASD|APS|AVIS|CAI|CRI|CSI|DOC|DOCG|DOP|IGP|ODV|UNPLI"
)
#: Their apostrophe stands for a lost syllable, and not for an accent.
_SHORTENED = {"ca", "co", "da", "de", "di", "fa", "mo", "po", "va"}
_ACCENTED = dict(zip("aeiou", "àèìòù", strict=True))
_WORD = re.compile(r"([^\W\d_]+)(['’](?!\w))?")


@lru_cache(4096)
def ordinary_case(title: str) -> str:
    """`FESTA DELL'UNITA'` is `Festa dell'Unità`. A title with any small letter stays as it is."""
    if not title.isupper():
        return title

    def word(match: re.Match[str]) -> str:
        before, small = title[: match.start()], match[1].lower()
        is_initial = len(small) == 1 and title.startswith(".", match.end())
        if is_initial or (_KEPT_IN_CAPITALS.fullmatch(match[1]) and not match[2]):
            return match[0]
        if re.search(r"\w['’]$", before) and small == "s":
            return small
        is_inside = re.search(r"[\w,'’] *$", before) and match.end() < len(title)
        spelt = _with_accent(match, is_quoted=bool(re.search(r"(^|\s)['‘]", before)))
        return spelt if is_inside and _SMALL.fullmatch(small) else spelt.capitalize()

    return _WORD.sub(word, title)


def sentence_case(text: str) -> str:
    """For a text in capitals that is longer than a title. An address in it stays as it is."""
    if not text.isupper():
        return text
    pieces = re.split(r"(\S*(?:://|WWW\.|@)\S*)", text)
    pieces[::2] = [_WORD.sub(_with_accent, piece) for piece in pieces[::2]]
    return re.sub(r"(^\W*|[.!?]\s+|\n\s*)(\w)", lambda m: m[1] + m[2].upper(), "".join(pieces))


def _with_accent(match: re.Match[str], is_quoted: bool = False) -> str:
    small = match[1].lower()
    if match[2] and small[-1] in _ACCENTED and small not in _SHORTENED and not is_quoted:
        return small[:-1] + _ACCENTED[small[-1]]
    return match[0].lower()


def town_name(city: str) -> str:
    """`CANTU'` is `Cantù`."""
    named = comuni.named(city) if city.isupper() else None
    return named[0].name if named else ordinary_case(city)


def day_text(day: date, pattern: str = "l j F Y") -> str:
    """Django capitalises Italian months and weekdays, which Italian does not."""
    return _day_text(date(day.year, day.month, day.day), pattern, get_language())


@lru_cache(4096)  # A list names a few days many times over.
def _day_text(day: date, pattern: str, language: str) -> str:
    text = date_format(day, pattern)
    return text.lower() if language == "it" else text


def is_all_day(span: Span) -> bool:
    """Files often say so as 00:00 to 23:59."""
    return [f"{timezone.localtime(each):%H:%M}" for each in span] == ["00:00", "23:59"]


def span_text(span: Span, pattern: str = "l j F Y") -> str:
    start, finish = timezone.localtime(span.start), timezone.localtime(span.finish)
    first, last = day_text(start, pattern), day_text(finish, pattern)
    if is_all_day(span):
        return " – ".join(dict.fromkeys([first, last]))
    opening = f"{first}, {start:%H:%M}"
    if finish == start:
        return opening
    if finish.time() == facts.END_OF_DAY:
        is_one_day = finish.date() == start.date()
        return _("%(start)s onwards") % {"start": opening} if is_one_day else f"{opening} – {last}"
    is_same_night = finish - start < timedelta(hours=24)
    return f"{opening} – {'' if is_same_night else f'{last}, '}{finish:%H:%M}"


def brief_span_text(span: Span) -> str:
    """For a card: a run of several days has no hours."""
    if span.finish - span.start < timedelta(hours=24):
        return span_text(span, "D j M")
    start, finish = timezone.localtime(span.start), timezone.localtime(span.finish)
    is_long = finish - start > timedelta(days=180)
    return " – ".join(day_text(each, "j M Y" if is_long else "D j M") for each in (start, finish))


def duration_text(minutes: int) -> str:
    parts = zip(divmod(minutes, 60), ("h", "min"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count)
