"""The form field for each kind of column. The model's own field then checks what it gives."""

from datetime import datetime, time
from typing import Any

from django import forms
from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.admin import notation, widgets
from catalog.models import fields as columns
from unpli.core.moments import FIRST_YEAR, LAST_YEAR, parse_moment

END_OF_DAY = time(23, 59, 59)
#: The texts that need more than one line.
ROWS = {"description": 5, "abstract": 2, "more_info": 2, "opening_times": 2, "direction": 3}


class Bilingual(forms.Field):
    """A missing English part is filled from the Italian."""

    def to_python(self, value: Any) -> Any:
        italian, english = map(self.in_one_language, value or (None, None))
        if english and not italian:
            raise forms.ValidationError(gettext("Write the Italian too."))
        return {"it": italian, "en": english or italian} if italian else self.nothing()

    def in_one_language(self, typed: Any) -> Any:
        return (typed or "").strip()

    def nothing(self) -> Any:
        return None


class Terms(Bilingual):
    def in_one_language(self, typed: Any) -> list[str]:
        return [term for term in typed or () if term.strip()]

    def nothing(self) -> Any:
        return columns.no_terms()


class Lines(forms.Field):
    """A list or an object, one entry a line."""

    def __init__(self, read: Any, write: Any, **kwargs: Any) -> None:
        self.read, self.write = read, write
        super().__init__(widget=widgets.text_input(2), **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return self.write(value) if isinstance(value, list | dict) else value

    def to_python(self, value: Any) -> Any:
        return self.read(value or "") or None


class Moment(forms.Field):
    """A day and, if it matters, a time. As in the API, an end with no time is that day's last."""

    def __init__(self, is_end: bool = False, **kwargs: Any) -> None:
        self.is_end = is_end
        day, clock = widgets.day_input(), widgets.clock_input()
        clock.attrs["aria-label"] = _("Time")
        super().__init__(widget=widgets.Pair({"day": day, "time": clock}, self._split), **kwargs)

    def _split(self, moment: datetime) -> list[Any]:
        local = timezone.localtime(moment)
        is_implied = local.time() == (END_OF_DAY if self.is_end else time.min)
        return [local.date(), None if is_implied else local.time()]

    def to_python(self, value: Any) -> datetime | None:
        typed_day, typed_clock = value or (None, None)
        day = forms.DateField(required=False).clean(typed_day)
        clock = forms.TimeField(required=False).clean(typed_clock)
        if day is None and clock is None:
            return None
        if day is None:
            raise forms.ValidationError(gettext("Give the day too."))
        text = str(day) if clock is None else f"{day}T{clock}"
        try:
            return parse_moment(text, timezone.get_default_timezone(), end_of_day=self.is_end)
        except ValueError:
            message = gettext("The year must be between %(first)d and %(last)d.")
            years = {"first": FIRST_YEAR, "last": LAST_YEAR}
            raise forms.ValidationError(message % years) from None


def field_for(column: Any, value: Any = None) -> forms.Field | None:
    """The field that edits `column` when it holds `value`, unless the theme's own will do."""
    options = {"label": capfirst(column.verbose_name), "required": not column.blank}
    match column:
        case columns.TranslatedField():
            return _translated(column, options)
        case columns.TermsField():
            pickers = widgets.Languages(widgets.TermPicker(), widgets.TermPicker())
            return Terms(widget=pickers, **options)
        case columns.LooseField():
            return _flexible(column, value, options)
        case models.DateTimeField():
            is_end = column.name == "end_datetime" or isinstance(column, columns.UntilField)
            return Moment(is_end, **options)
        case models.TimeField():
            return forms.TimeField(widget=widgets.clock_input(), **options)
    return None


def _translated(column: Any, options: dict[str, Any]) -> forms.Field:
    inputs = (widgets.text_input(ROWS.get(column.name, 1)) for _language in columns.LANGUAGES)
    return Bilingual(widget=widgets.Languages(*inputs), **options)


def _flexible(column: Any, value: Any, options: dict[str, Any]) -> forms.Field:
    """The usual inputs if they can hold `value` whole. JSON is for what the API put there."""
    is_empty = value in forms.Field.empty_values
    match column.usually:
        case columns.Usually.TRANSLATED if is_empty or _is_translated(value):
            return _translated(column, options)
        case columns.Usually.LIST if is_empty or notation.is_plain_list(value):
            hint = _("One a line.")
            return Lines(notation.read_list, notation.write_list, help_text=hint, **options)
        case columns.Usually.PAIRS if is_empty or notation.is_plain_pairs(value):
            hint = _("One a line, as “name: value”.")
            return Lines(notation.read_pairs, notation.write_pairs, help_text=hint, **options)
    if is_empty or isinstance(value, str):
        widget = widgets.text_input(3 if "\n" in str(value) else 1)
        return forms.CharField(widget=widget, empty_value=None, **options)
    if type(value) is int:
        return forms.IntegerField(widget=widgets.text_input(1), **options)
    hint = _("Another program stored this in a shape of its own, so it is shown as JSON.")
    return forms.JSONField(widget=widgets.text_input(3), help_text=hint, **options)


def _is_translated(value: Any) -> bool:
    return (
        isinstance(value, dict)
        and value.keys() == set(columns.LANGUAGES)
        and all(isinstance(text, str) and text.strip() for text in value.values())
    )
