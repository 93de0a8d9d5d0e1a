"""What an import tells the person who brought the file."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

from django.utils.translation import gettext as _

MAX_MESSAGES = 1000


class FileRefused(Exception):
    """The file as a whole cannot be imported; the message says why."""


class CellError(ValueError):
    """A cell cannot be read, or, when `value` is given, was read with a doubt."""

    def __init__(self, message: str, value: Any = None) -> None:
        super().__init__(message)
        self.value = value


@dataclass(frozen=True)
class Message:
    line: int | None
    column: str | None
    message: str

    def __str__(self) -> str:
        place = [_("line %d") % self.line] if self.line else []
        if self.column:
            place.append(_("column “%s”") % self.column)
        return f"{', '.join(place)}: {self.message}" if place else self.message


@dataclass(frozen=True)
class Previewed:
    """An event as it was understood, in words."""

    line: int
    name: str
    dates: str
    #: Its status unless it is published, or that its dates are doubtful.
    note: str

    def __str__(self) -> str:
        return f"{self.name}{f' [{self.note}]' if self.note else ''}: {self.dates}"


@dataclass
class Report:
    """Counts are rows. `columns` maps each heading to its field, or to None if unused."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0
    skipped: int = 0
    columns: dict[str, str | None] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    errors: list[Message] = field(default_factory=list)
    #: A few of the cells under each heading, for a preview.
    samples: dict[str, list[str]] = field(default_factory=dict)
    saved: bool = False
    #: The first rows of a file of events.
    preview: list[Previewed] = field(default_factory=list)

    def warn(self, line: int | None, column: str | None, message: str) -> None:
        self.warnings.append(Message(line, column, message))

    def skip(self, line: int | None, column: str | None, message: str) -> None:
        """Count one row that cannot be a record."""
        self.skipped += 1
        self.errors.append(Message(line, column, message))

    @property
    def unused(self) -> dict[str, list[str]]:
        """Each column that has content and was not read, with a few of its cells."""
        return {
            heading: [shortened(cell) for cell in cells]
            for heading, cells in self.samples.items()
            if cells and not self.columns.get(heading)
        }

    def as_dict(self) -> dict[str, Any]:
        return {
            "created": self.created,
            "updated": self.updated,
            "unchanged": self.unchanged,
            "skipped": self.skipped,
            "columns": self.columns,
            "unused": self.unused,
            "warnings": [asdict(message) for message in in_order(self.warnings)],
            "errors": [asdict(message) for message in in_order(self.errors)],
            **({"preview": list(map(asdict, self.preview))} if self.preview else {}),
        }


def in_order(messages: list[Message], limit: int = MAX_MESSAGES) -> list[Message]:
    """The first messages by line, and a last one that counts the rest.

    One that comes on every row is left out first, so that it cannot hide the others.
    """
    seen = Counter[tuple[str | None, str]]()

    def repeats(message: Message) -> int:
        seen[message.column, message.message] += 1
        return seen[message.column, message.message]

    by_line = sorted(messages, key=lambda message: message.line or 0)
    kept = set(map(id, sorted(by_line, key=repeats)[:limit]))
    shown = [message for message in by_line if id(message) in kept]
    if len(messages) > limit:
        shown.append(Message(None, None, _("… and %d more.") % (len(messages) - limit)))
    return shown


def shortened(text: str) -> str:
    """A cell as a report shows it: on one line, and short."""
    text = " ".join(text[:200].split())
    return f"{text[:57]}…" if len(text) > 60 else text


def quoted(text: str) -> str:
    return f"“{shortened(text)}”"
