"""Adding a field to a named tuple would break the programs that unpack it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, ClassVar, Self


class GrownTuple(tuple[Any, ...]):
    """The base of a frozen dataclass that was released as a named tuple, and still acts as one.

    As in `os.stat_result`, the tuple holds only `_fields`. Those that came later go by name.
    """

    _fields: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        # Equal to the plain tuple, it must hash as that does. `dataclass` keeps a class's own.
        cls.__hash__ = tuple.__hash__  # type: ignore[method-assign]

    def __ne__(self, other: object) -> bool:
        return not self == other  # A tuple's would overlook the later fields.

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        rest = [kwargs.get(name, getattr(cls, name, None)) for name in cls._fields[len(args) :]]
        return super().__new__(cls, (*args[: len(cls._fields)], *rest))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    @classmethod
    def _make(cls, values: Iterable[Any]) -> Self:
        return cls(*values)

    def _replace(self, **changes: Any) -> Self:
        return replace(self, **changes)  # type: ignore[type-var]

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self, strict=True))
