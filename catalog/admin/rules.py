"""The forms of one date and of one repeat rule."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils.dates import MONTHS, WEEKDAYS_ABBR
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.admin import widgets
from catalog.admin.forms import RecordForm
from catalog.dates.recurrence import WEEKDAY_CODES, Weekday
from catalog.dates.words import day_in_words


class SpanForm(RecordForm):
    """An end with a time and no day is on the start's day or, past midnight, on the next."""

    def full_clean(self) -> None:
        if self.is_bound:
            self._fill_end_day()
        super().full_clean()

    def _fill_end_day(self) -> None:
        start_day, start_time = self["start_datetime"].data
        end_day, end_time = self["end_datetime"].data
        if start_day and end_time and not end_day:
            with suppress(ValueError, OverflowError):
                day = date.fromisoformat(start_day) + timedelta(end_time < (start_time or ""))
                self.data = self.data.copy()  # type: ignore[attr-defined]
                self.data[self.add_prefix("end_datetime_day")] = day.isoformat()  # type: ignore[index]


def month_day(number: int) -> str:
    return gettext("the last") if number == -1 else str(number)


class Days(forms.Field):
    """Dates, day first, with commas between them."""

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return ", ".join(f"{date.fromisoformat(day):%d/%m/%Y}" for day in value)

    def to_python(self, value: Any) -> list[str]:
        return [_day(text).isoformat() for text in re.findall(r"[^,;\s]+", value or "")]


def _day(text: str) -> date:
    refusal = gettext("“%s” is not a date. Write day, month and year, as in 13/06/2027.") % text
    formats = ["%d/%m/%Y", "%d/%m/%y", "%d.%m.%Y", "%d-%m-%Y", "%Y-%m-%d"]
    return forms.DateField(input_formats=formats, error_messages={"invalid": refusal}).clean(text)


class CancelledDates(forms.Field):
    """One a line: a date, day first, and maybe a reason."""

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        lines = (f"{date.fromisoformat(each['date']):%d/%m/%Y} {_reason(each)}" for each in value)
        return "\n".join(map(str.strip, lines))

    def to_python(self, value: Any) -> list[dict[str, str]]:
        lines = re.findall(
            r"^\s*((?:\d+[/.-]\d+[/.-]\d+[ ,;]*)+|\S+)[ :–-]*(.*)", value or "", re.M
        )
        return [
            {"date": day} | ({"reason": reason.strip()} if reason.strip() else {})
            for days, reason in lines
            for day in Days().to_python(days)
        ]


def _reason(item: dict[str, Any]) -> str:
    reason = item.get("reason", "")
    return " ".join((reason["it"] if isinstance(reason, dict) else reason).split())


def with_translations(typed: list[Any], stored: list[Any]) -> list[Any]:
    """A reason that was left as it is keeps its English."""
    known = {(item["date"], _reason(item)): item for item in stored}
    return [known.get((item["date"], _reason(item)), item) for item in typed]


def _picker(label: Any, **kwargs: Any) -> forms.Field:
    return forms.TypedMultipleChoiceField(
        label=label, required=False, widget=widgets.Picker, **kwargs
    )


class RuleForm(RecordForm):
    weekdays = forms.MultipleChoiceField(
        label=_("On these days"),
        help_text=_("With none, it follows the first date."),
        required=False,
        choices=list(zip(WEEKDAY_CODES, WEEKDAYS_ABBR.values(), strict=True)),
        widget=forms.CheckboxSelectMultiple({"class": "office-chips"}),
    )
    numbered_days = _picker(_("Or on these days of the month"))
    month_days = _picker(_("Only on these dates of the month"), coerce=int)
    months = _picker(_("Only in these months"), coerce=int, choices=list(MONTHS.items()))
    except_dates = Days(
        label=_("Except on"),
        required=False,
        widget=widgets.text_input(placeholder="25/12/2027, 01/01/2028"),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rule, fields = self.instance, self.fields
        stored = [Weekday.parse(day) for day in rule.weekdays]
        numbered = [day for day in stored if day.nth]
        usual = [Weekday(day, nth) for day in range(7) for nth in (1, 2, 3, 4, -1)]
        fields["numbered_days"].choices = [  # type: ignore[attr-defined]
            (str(day), day_in_words(day)) for day in dict.fromkeys(usual + numbered)
        ]
        fields["month_days"].choices = [  # type: ignore[attr-defined]
            (day, month_day(day)) for day in dict.fromkeys([*range(1, 32), -1, *rule.month_days])
        ]
        fields["interval"].help_text = _("2 is every other week, month or year.")
        self.initial["weekdays"] = [str(day) for day in stored if not day.nth]
        self.initial["numbered_days"] = list(map(str, numbered))
        self.initial["frequency"] = rule.frequency or rule.Frequency.WEEKLY

    @property
    def has_details(self) -> bool:
        """Whether the fields that are folded away have something to show."""
        names = ("start_time", "end_time", "duration", "month_days", "months", "except_dates")
        return any(self[name].value() or self[name].errors for name in names)

    def clean(self) -> Any:
        if "numbered_days" in self.changed_data and "weekdays" not in self.changed_data:
            self.changed_data.append("weekdays")
        if "weekdays" in self.cleaned_data:
            self.cleaned_data["weekdays"] += self.cleaned_data.get("numbered_days", [])
        return super().clean()
