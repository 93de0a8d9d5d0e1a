"""What stands in for a released name, member or keyword. `unpli.old_imports` puts each in place."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from importlib import import_module
from itertools import takewhile
from pkgutil import resolve_name
from types import ModuleType
from typing import Any


class MovedWarning(DeprecationWarning):
    """A released name was used under its old path."""


def warn(old: str, new: str) -> None:
    """At the line that called the caller."""
    warnings.warn(f"{old} is now {new}.", MovedWarning, stacklevel=3)


@dataclass(eq=False)
class _StandIn:
    old: str
    new: str


class OldName(_StandIn):
    """An attribute of a module that stands for another."""

    def __get__(self, module: ModuleType, owner: type) -> Any:
        warn(self.old, self.new)
        return getattr(*self._place(module))

    def __set__(self, module: ModuleType, value: object) -> None:
        # Importing `package.site` sets `package.site`, which must not hide a name that moved.
        if not isinstance(value, ModuleType):
            setattr(*self._place(module), value)
            if (name := self.old.partition(":")[2]) in vars(module):
                vars(module)[name] = value  # The module still uses it.

    def __delete__(self, module: ModuleType) -> None:
        delattr(*self._place(module))

    def _place(self, module: ModuleType) -> tuple[ModuleType, str]:
        home, _, name = self.new.rpartition(":")
        return import_module(home) if home else module, name


class RetiredMember(_StandIn):
    """A method or a property that its class has lost, and `unpli.retired` keeps."""

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is not None:  # Frameworks look through every attribute of a class.
            warn(self.old, self.new)
        return resolve_name(self.new).__get__(instance, owner)

    def __set__(self, instance: object, value: object) -> None:
        warn(self.old, self.new)
        resolve_name(self.new).__set__(instance, value)


class RenamedMember(_StandIn):
    """A member under its old name. A subclass that overrides that name overrides the new one."""

    def add_to(self, owner: Any, name: str) -> None:
        self.owner, self.name = owner, name
        setattr(owner, name, self)
        earlier = vars(owner).get("__init_subclass__")

        def init_subclass(cls: Any, **kwargs: Any) -> None:
            inherited = super(owner, cls).__init_subclass__
            (earlier.__get__(None, cls) if earlier else inherited)(**kwargs)
            nearest = next(each for each in cls.__mro__ if {name, self.new} & vars(each).keys())
            if nearest is not owner and self.new not in vars(nearest):
                warn(f"{self.old}, which {cls.__qualname__} overrides,", self.new)
                setattr(cls, self.new, _Override(name))

        owner.__init_subclass__ = classmethod(init_subclass)

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is not None:
            warn(self.old, self.new)
        target = owner if instance is None else instance
        below = takewhile(lambda each: each is not self.owner, owner.__mro__)
        if overriders := [each for each in below if self.name in vars(each)]:
            # Only `super()` gets past an override, and the new name would lead back to it.
            target = super(overriders[-1], target)
        return getattr(target, self.new, self) if instance is None else getattr(target, self.new)

    def __set__(self, instance: object, value: object) -> None:
        warn(self.old, self.new)
        setattr(instance, self.new, value)

    def __delete__(self, instance: object) -> None:
        delattr(instance, self.new)


class _Override:
    """Under the new name, in a subclass that knows only the old."""

    def __init__(self, old: str) -> None:
        self.old = old

    def __get__(self, instance: object, owner: type) -> Any:
        return getattr(owner if instance is None else instance, self.old)

    def __set__(self, instance: object, value: object) -> None:
        setattr(instance, self.old, value)


def with_old_keyword(function: Callable[..., Any], old: str, new: str) -> Callable[..., Any]:
    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        if old in kwargs and new not in kwargs:
            warn(f"The argument `{old}` of {function.__qualname__}", f"`{new}`")
            kwargs[new] = kwargs.pop(old)
        return function(*args, **kwargs)

    # The release gate reads this.
    vars(call)["old_keywords"] = getattr(function, "old_keywords", {}) | {old: new}
    return call


def overrides(instance: object, base: type, *names: str) -> bool:
    """For a shortcut round a released member, which a subclass's own version must rule out."""
    return any(getattr(type(instance), name) is not getattr(base, name) for name in names)
