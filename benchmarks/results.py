"""What a benchmark reports."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Result:
    #: Its name in the JSON output.
    key: str
    label: str
    value: float
    unit: str = "×"
    at_least: float | None = None
    at_most: float | None = None
    #: The measurements that `value` comes from, each named with its unit.
    figures: dict[str, float] = field(default_factory=dict)

    @property
    def target(self) -> str | None:
        if self.at_least is not None:
            return f"at least {self.at_least:g}{self.unit}"
        return None if self.at_most is None else f"at most {self.at_most:g}{self.unit}"

    @property
    def is_met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    def __str__(self) -> str:
        verdict = f" ({self.target}: {'met' if self.is_met else 'MISSED'})" if self.target else ""
        figures = ", ".join(f"{name} {round(value, 2):g}" for name, value in self.figures.items())
        line = f"{self.label}: {round(self.value, 2):g}{self.unit}{verdict}"
        return f"{line}\n    {figures}" if figures else line
