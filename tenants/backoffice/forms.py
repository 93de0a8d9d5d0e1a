"""The form of a scoped row."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from tenants.scoping import current_scope


class ScopedForm(forms.ModelForm):
    """What the person leaves alone stays exactly as it is stored."""

    #: Set by the page that builds the form.
    request: Any = None
    #: Why it cannot be saved, whatever its fields hold.
    refusals: Sequence[str] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.is_new = self.instance._state.adding
        if self.is_new:  # So that `clean()` and the constraints see whose row it will be.
            for column, owner in current_scope().bounds(type(self.instance)).items():
                if column != "id" and getattr(self.instance, column) is None:
                    setattr(self.instance, column, owner)

    @cached_property
    def changed_data(self) -> list[str]:
        return [bound.name for bound in self if _was_edited(bound)]

    def _post_clean(self) -> None:
        for column in () if self.is_new else self.instance._meta.concrete_fields:
            if column.name in self.cleaned_data.keys() - self.changed_data:
                self.cleaned_data[column.name] = getattr(self.instance, column.name)
        super()._post_clean()  # type: ignore[misc]
        self.clean_instance()

    def clean_instance(self) -> None:
        """The last checks, once `instance` has the form's values."""
        for reason in self.refusals:
            self.add_error(None, reason)

    def _get_validation_exclusions(self) -> set[str]:
        """Owners are not on the form, yet a name may be unique within one."""
        stamped = {
            column.removesuffix("_id")
            for column in self.instance.owner_columns.values()
            if column != "id" and getattr(self.instance, column) is not None
        }
        return super()._get_validation_exclusions() - stamped  # type: ignore[misc]

    def _update_errors(self, errors: ValidationError) -> None:
        """A model may object to a field that this form does not have."""
        by_field = getattr(errors, "error_dict", {})
        for name in by_field.keys() - {*self.fields, "__all__"}:
            by_field.setdefault("__all__", []).extend(by_field.pop(name))
        super()._update_errors(errors)  # type: ignore[misc]


def _was_edited(bound: Any) -> bool:
    shown = bound.field.prepare_value(bound.initial)
    return not _is_sent_back(bound.field.widget, shown, bound.data) and bound._has_changed()


def _is_sent_back(widget: Any, value: Any, data: Any) -> bool:
    """Whether `data` is what a browser makes of `value`: less its seconds, say, or line ends."""
    if isinstance(widget, forms.MultiWidget):
        values: Any = value if isinstance(value, list) else widget.decompress(value)
        return all(map(_is_sent_back, widget.widgets, values, data))
    if not isinstance(widget, forms.Textarea | forms.widgets.Input):
        return isinstance(widget, forms.SelectMultiple) and data == widget.format_value(value)
    line_end = "\n" if isinstance(widget, forms.Textarea) else ""
    text = re.sub(r"\r\n?|\n", line_end, str(widget.format_value(value) or ""))
    return isinstance(data, str) and data.strip() == text.strip()
