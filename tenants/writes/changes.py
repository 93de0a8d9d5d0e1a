"""What a batch did to one row."""

from dataclasses import dataclass
from typing import Any

from tenants.writes.rows import Row


@dataclass(frozen=True, slots=True)
class Change:
    model: Any
    pk: Any
    before: Row | None
    after: Row | None
    #: INSERT, UPDATE, DELETE, or what `name_action` said.
    action: str

    @property
    def row(self) -> Row:
        """The row as it was last seen."""
        return self.after or self.before or {}
