"""Every old key and value must be there again. New keys are free."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

Value: TypeAlias = "dict[str, Value] | list[Value] | str | int | float | bool | None"


@dataclass(frozen=True)
class Allowed:
    """Values that may differ. Both patterns are searched for, and the key must still exist."""

    request: str
    key: str
    reason: str


def differences(
    old: dict[str, Value], new: dict[str, Value], allowed: Sequence[Allowed] = ()
) -> list[str]:
    """Compare two sets of answers, each keyed by its request."""
    found = []
    for request, answer in old.items():
        free = [each.key for each in allowed if re.search(each.request, request)]
        changes = _changes(answer, new[request], "", free) if request in new else [": is gone"]
        found += [f"{request} {change}" for change in changes]
    return found


def _changes(old: Value, new: Value, path: str, free: list[str]) -> Iterator[str]:
    if any(re.search(pattern, path) for pattern in free):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from _changes(value, new[key], f"{path}.{key}", free)
            else:
                yield f"{path}.{key}: is gone"
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{path}: had {len(old)} items, has {len(new)}"
            return
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            yield from _changes(before, after, f"{path}[{index}]", free)
    elif old != new or isinstance(old, bool) != isinstance(new, bool):
        yield f"{path}: was {old!r:.100}, is {new!r:.100}"
