"""What every import shares: one transaction, a progress bar and a management command."""

import json
import time
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from django.core.management.base import BaseCommand, CommandError, OutputWrapper
from django.db import transaction
from django.utils import translation

from unpli.core.tables.report import FileRefused, Report, in_order

PRINTED_MESSAGES = 50


def _no_progress(done: int, total: int) -> None:
    pass


@dataclass(frozen=True)
class ImportOptions:
    dry_run: bool = False
    strict: bool = False
    overrides: dict[str, str | None] = field(default_factory=dict)
    progress: Callable[[int, int], None] = _no_progress


@contextmanager
def all_or_nothing(report: Report, options: ImportOptions) -> Iterator[None]:
    """One transaction, undone after a dry run or a strict one with errors."""
    with transaction.atomic():
        yield
        keep = not (options.dry_run or (options.strict and report.errors))
        if not keep:
            transaction.set_rollback(True)
    report.saved = keep


def parse_override(text: str) -> tuple[str, str | None]:
    """`COLUMN=field`, or `COLUMN=` to ignore a column."""
    heading, equals, name = text.rpartition("=")
    if not equals or not heading.strip():
        raise ArgumentTypeError(f"“{text}” is not COLUMN=field.")
    return heading.strip(), name.strip() or None


class ProgressBar:
    """Drawn on a terminal once the work has lasted a second, and erased at its end."""

    WIDTH = 30

    def __init__(self, stream: OutputWrapper) -> None:
        self._stream = stream
        self._next_drawing = time.monotonic() + 1
        self._drawn = False

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() >= self._next_drawing and self._stream.isatty():
            bar = "#" * (self.WIDTH * done // max(total, 1))
            self._draw(f"[{bar:<{self.WIDTH}}] {done:,} of {total:,} rows")
            self._next_drawing, self._drawn = time.monotonic() + 0.1, True

    def erase(self) -> None:
        if self._drawn:
            self._draw("")

    def _draw(self, text: str) -> None:
        self._stream.write(f"\r\x1b[K{text}", style_func=str, ending="")
        self._stream.flush()


class ImportCommand(BaseCommand):
    """`FILE [--dry-run] [--strict] [--json] [--map COLUMN=field]`; subclasses add `run_import`."""

    def run_import(self, file: IO[bytes], options: ImportOptions, **arguments: Any) -> Report:
        raise NotImplementedError

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="FILE", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="report, and write nothing")
        parser.add_argument(
            "--strict", action="store_true", help="write nothing if any row has an error"
        )
        parser.add_argument("--json", action="store_true", help="print the report as JSON")
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            type=parse_override,
            metavar="COLUMN=field",
            help="read a column as this field, or not at all with COLUMN=; may be repeated",
        )

    @translation.override("en")
    def handle(self, *args: Any, **arguments: Any) -> None:
        bar = ProgressBar(self.stderr)
        options = ImportOptions(
            arguments["dry_run"], arguments["strict"], dict(arguments["map"]), bar
        )
        try:
            file = Path(arguments["path"]).open("rb")  # noqa: SIM115
        except OSError as error:
            raise CommandError(f"Cannot open {arguments['path']}: {error.strerror}.") from None
        try:
            with file:
                report = self.run_import(file, options, **arguments)
        except FileRefused as refusal:
            if arguments["json"]:
                refused = Report()
                refused.skip(None, None, str(refusal))
                self._print_json(refused.as_dict() | {"skipped": 0})
            raise CommandError(str(refusal)) from None
        finally:
            bar.erase()
        if arguments["json"]:
            self._print_json(report.as_dict())
        else:
            self._print(report, options)
        if options.strict and report.errors:
            raise CommandError("Nothing was written: --strict is set and some rows have errors.")

    def _print_json(self, report: dict[str, Any]) -> None:
        self.stdout.write(json.dumps(report, ensure_ascii=False, indent=2))

    def _print(self, report: Report, options: ImportOptions) -> None:
        used = {heading: name for heading, name in report.columns.items() if name}
        for heading, name in used.items():
            self.stdout.write(f"{heading:>{max(map(len, used))}} -> {name}")
        if unused := [heading for heading in report.columns if heading not in used]:
            self.stdout.write(f"Not used: {', '.join(unused)}")
        for heading, cells in report.unused.items():
            self.stdout.write(f"  {heading}: {' | '.join(cells)}")
        if report.preview:
            self.stdout.write("The first events, as they were understood:")
        for event in report.preview:
            self.stdout.write(f"  line {event.line}: {event}")
        for message in in_order(report.warnings, PRINTED_MESSAGES):
            self.stdout.write(self.style.WARNING(f"Warning: {message}"))
        for message in in_order(report.errors, PRINTED_MESSAGES):
            self.stdout.write(self.style.ERROR(f"Error: {message}"))
        self.stdout.write(
            f"{report.created} created, {report.updated} updated, "
            f"{report.unchanged} unchanged, {report.skipped} skipped."
            + (" Dry run: nothing was written." if options.dry_run else "")
        )
