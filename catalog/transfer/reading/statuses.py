"""A record's status: from its own column, and what the other cells say against it."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from catalog.models import Status
from unpli.core.tables import CellError, Row
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style
from unpli.core.text import fold

_WORDS = {
    Status.PUBLISHED: "pubblicat* pubblic* confermat* confirmed attiv* active apert* open "
    "programmat* approvat* autorizzat* validat* definitiv* in_programma in_corso in_attivita "
    "in_esercizio si si' s x ok 1 ver* true yes publish public scheduled",
    Status.DRAFT: "bozza no n 0 fals* false pending private privat* nascost* provvisori* forse "
    "in_forse incert* in_attesa in_attesa_di_conferma da_confermare da_definire da_verificare "
    "da_approvare non_confermat* non_pubblicat* non_pubblicare da_non_pubblicare tentative tbc",
    Status.CANCELLED: "annullat* cancellat* canceled",
    Status.POSTPONED: "rinviat* rimandat* posticipat* sospes*",
    Status.ARCHIVED: "archiviat* cessat* chius* conclus* closed",
}
_MEANINGS = {
    word.replace("*", ending).replace("_", " "): each.value
    for each, words in _WORDS.items()
    for word in (each.value, *words.split())
    for ending in "oa"
}
_CALLED_OFF = re.compile(
    r"\b(?:(?:annullat|cancellat|rinviat|rimandat|posticipat)[oa]|cancell?ed|postponed)\b"
)
#: Also ordinary words, as in `Ponte sospeso`, so they count only where they stand alone.
_SET_OFF = re.compile(r"(?:^|[(\[:–-]) ?(?:sospes|chius|cessat)[oa] ?(?:$|[)\]:–-])")
#: Of those words. Looking for these first is faster, and nearly every text has none.
_STEMS = ("annull", "cancel", "rinvi", "rimand", "post", "sospes", "chius", "cessat")
#: What makes it a possibility, or denies it.
_UNSURE = re.compile(
    r"\b(?:se|caso|non|mai|forse|eventual\w+|probabil\w+|sara|verra|viene|potr\w+|puo|if|not)\b|\?"
)
_SUBJECT = re.compile(r"^(?:evento|manifestazione|event) ")
_COUNTRY = re.compile(
    r"[a-z]{2}|ita|che|smr|vat|fra|aut|svn|deu|itali[ae]n?|italy|repubblica .*"
    r"|(citta del )?vaticano|san marino|sloveni[aj]+"
    r"|svizzera|switzerland|schweiz|suisse|francia|france|austria|osterreich"
    r"|germania|germany|deutschland|croazia|croatia|spagna|spain|portogallo|portugal|malta|grecia"
    r"|greece|albania|belgio|belgium|paesi bassi|olanda|netherlands|regno unito|united kingdom"
    r"|(principato di )?monaco|liechtenstein|polonia|poland|romania|ungheria|hungary|usa"
    r"|stati uniti.*|united states|canada|argentina|brasile|brazil|australia"
)
#: A notice comes at the start of a text.
_NOTICE_LENGTH = 255
_TEXTS = ("name", "more_info", "abstract", "description")


def status(cell: str, style: Style) -> str:
    words = _SUBJECT.sub("", " ".join(fold(cell[:_NOTICE_LENGTH]).split()).strip(".!"))
    if words in _MEANINGS:
        return _MEANINGS[words]
    first = _MEANINGS.get(re.split(r"\W", words, maxsplit=1)[0])
    if first in (Status.CANCELLED, Status.POSTPONED) and not _UNSURE.search(words):
        message = _("%(cell)s was read as the status “%(status)s”; the rest is not kept.")
        raise CellError(message % {"cell": quoted(cell), "status": Status(first).label}, first)
    message = _("%s is not a status: write pubblicato, bozza, annullato, rinviato or archiviato.")
    raise CellError(message % quoted(cell))


def may_be_statuses(sample: Sequence[str]) -> bool:
    """`Stato` is a status unless it names countries, as a doubt must not publish a record."""
    return 2 * sum(_is_country(cell) and not _is_status(cell) for cell in sample) < len(sample)


def may_be_countries(sample: Sequence[str]) -> bool:
    return 2 * sum(map(_is_country, sample)) > len(sample) or not any(map(_is_status, sample))


def _is_country(cell: str) -> bool:
    return bool(_COUNTRY.fullmatch(fold(cell[:60])))


def _is_status(cell: str) -> bool:
    try:
        return bool(status(cell, Style()))
    except CellError as error:
        return error.value is not None


def hold_if_unread(row: Row) -> None:
    if "status" in row.unreadable and "status" not in row:
        row["status"] = Status.DRAFT.value
        row.add_to_warning("status", _("The record is kept as a draft."))


def warn_of_notices(row: Row, is_event: bool) -> None:
    """`Concerto - ANNULLATO` changes no status: a note may call off only a part, or one date."""
    if row.get("status", Status.PUBLISHED) != Status.PUBLISHED:
        return
    for name in _TEXTS if is_event else _TEXTS[:1]:
        if isinstance(text := row.get(name), str) and _is_notice(text[:_NOTICE_LENGTH].lower()):
            message = _("%s says that it is off, but its status does not: add a column “Stato”.")
            if "status" in row.table.headings:
                message = _("%s says that it is off, but its status does not.")
            row.warn(name, message % quoted(text))
            return


def _is_notice(text: str) -> bool:
    if not any(map(text.__contains__, _STEMS)):
        return False
    if not _CALLED_OFF.search(text):
        return bool(_SET_OFF.search(text))
    sentences = re.split(r"[.;!\n]", fold(text))
    return any(_CALLED_OFF.search(each) and not _UNSURE.search(each) for each in sentences)
