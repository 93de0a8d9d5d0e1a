"""Lists and named values as lines of text, for people who should never see JSON."""

import re
from typing import Any

from django.utils.translation import gettext as _

from unpli.core.text import fold

_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})([.,][0-9]{1,2})?")
_YES_OR_NO = {"yes": True, "si": True, "true": True, "no": False, "false": False}


def read_list(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def write_list(items: list[Any]) -> str:
    return "\n".join(map(str, items))


def read_pairs(text: str) -> dict[str, Any]:
    """From lines such as `parking: 2`. A name by itself means yes."""
    lines = (line.partition(":") for line in read_list(text))
    return {name.strip(): _read_value(value.strip() or "yes") for name, _colon, value in lines}


def _read_value(text: str) -> Any:
    if number := _NUMBER.fullmatch(text):
        return float(text.replace(",", ".")) if number[2] else int(text)
    return _YES_OR_NO.get(fold(text), text)


def write_pairs(pairs: dict[str, Any]) -> str:
    return "\n".join(f"{name}: {_write_value(value)}" for name, value in pairs.items())


def _write_value(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return str(value)


def is_plain_list(value: Any) -> bool:
    """Whether it would come back the same from its lines."""
    return isinstance(value, list) and read_list(write_list(value)) == value


def is_plain_pairs(value: Any) -> bool:
    return isinstance(value, dict) and read_pairs(write_pairs(value)) == value
