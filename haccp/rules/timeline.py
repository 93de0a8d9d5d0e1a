"""What one record was on each day."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Generic, TypeVar

from haccp.rules.calendar import DAY, Span

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Version(Generic[T]):
    value: T
    #: The days that it decides: none, if it was replaced on the day that it was made.
    held: Span
    #: Those, and the day on which it was replaced.
    seen: Span

    def within(self, held: Span, seen: Span) -> "Version[T]":
        return Version(self.value, self.held & held, self.seen & seen)


@dataclass
class Timeline(Generic[T]):
    """Its versions are in order of time. On a day that has none, the record did not exist."""

    versions: list[Version[T]] = field(default_factory=list)

    def change(self, day: date, value: T | None) -> None:
        """From `day` on the record is `value`, or is deleted."""
        self._replace(Span(day), value, seen_until=day)

    def amend(self, span: Span, value: T | None) -> None:
        """During `span` the record was `value`, or did not exist, whatever was said before."""
        self._replace(span, value, seen_until=span.first - DAY)

    def _replace(self, span: Span, value: T | None, seen_until: date) -> None:
        before, after = [], []
        if span.first > date.min:
            earlier = Span(last=span.first - DAY)
            before = [each.within(earlier, Span(last=seen_until)) for each in self.versions]
        if span.last < date.max:
            later = Span(span.last + DAY)
            after = [each.within(later, later) for each in self.versions]
        new = [] if value is None else [Version(value, span, span)]
        self.versions = [each for each in (*before, *new, *after) if each.seen]

    def map(self, convert: Callable[[T], U]) -> "Timeline[U]":
        return Timeline([Version(convert(e.value), e.held, e.seen) for e in self.versions])

    def on(self, day: date) -> T | None:
        return next((each.value for each in self.versions if day in each.held), None)

    def nearest(self, day: date) -> T:
        """As it was last seen by `day`, or else as it first was."""
        begun = (each for each in reversed(self.versions) if each.seen.first <= day)
        return next(begun, self.versions[0]).value

    def during(self, span: Span) -> list[Version[T]]:
        return [each for each in self.versions if each.seen & span]
