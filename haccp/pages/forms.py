"""The forms of the kitchen's records. The API's serializers check what they hold."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from haccp import vocabularies as words
from haccp.pages.base import Form
from haccp.rules.temperatures import STORAGE
from haccp.serializers.fields import DayField


def text(label: Any, max_length: int = 200, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=max_length, **options)


def day(label: Any, **options: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(label=label, widget=widget, **options)


def clock(label: Any, **options: Any) -> forms.TimeField:
    return forms.TimeField(label=label, widget=forms.TimeInput({"type": "time"}), **options)


def one_of(label: Any, vocabulary: Any, **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=vocabulary.choices, **options)


def some_of(label: Any, choices: Any, **options: Any) -> forms.MultipleChoiceField:
    widget = forms.CheckboxSelectMultiple
    return forms.MultipleChoiceField(label=label, choices=choices, widget=widget, **options)


def tick(label: Any, **options: Any) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False, **options)


def number(label: Any, **options: Any) -> forms.DecimalField:
    widget = forms.NumberInput({"step": "any"})
    return forms.DecimalField(label=label, required=False, widget=widget, **options)


def foods() -> list[tuple[str, str]]:
    return [(each, f"{each.label} ({STORAGE[each].limits})") for each in words.FoodCategory]


class PointForm(Form):
    name = text(_("Name"))
    point_type = one_of(_("Type"), words.PointType)
    categories = some_of(_("What it holds"), foods)
    target_temperature = text(_("Set to (°C)"))
    is_active = tick(_("In use"), initial=True)


class TaskForm(Form):
    name = text(_("Name"))
    frequency = one_of(_("How often"), words.Frequency)
    role = one_of(_("Who does it"), words.StaffRole, initial=words.StaffRole.EMPLOYEE)
    categories = some_of(_("Duties"), words.StaffCategory.choices, initial=["Cuochi"])
    is_active = tick(_("In use"), initial=True)


class StaffForm(Form):
    first_name = text(_("First name"))
    last_name = text(_("Last name"))
    email = forms.EmailField(label=_("E-mail"))
    role = one_of(_("Role"), words.StaffRole, initial=words.StaffRole.EMPLOYEE)
    categories = some_of(_("Duties"), words.StaffCategory.choices, initial=["Cuochi"])
    haccp_expiry = day(_("HACCP certificate valid until"), required=False)
    is_active = tick(_("On the staff"), initial=True)


class CalendarForm(Form):
    fiscal_year_start = day(_("First day"))
    fiscal_year_end = day(_("Last day"))
    open_weekdays = some_of(
        _("Open on"),
        [*words.Weekday.choices[1:], words.Weekday.choices[0]],
        initial=words.Weekday.values,
    )
    opens = clock(_("Opens at"), required=False)
    closes = clock(_("Closes at"), required=False)
    closure_dates = text(
        _("Closed on"),
        30_000,
        required=False,
        help_text=_("Dates such as 15/08/2027, with commas."),
    )

    def __init__(self, *args: Any, initial: Any = None, **kwargs: Any) -> None:
        if initial:
            services: Any = next(filter(None, initial["business_hours"].values()), [{}])
            closed = map(DayField().to_internal_value, initial["closure_dates"])
            initial |= {
                "opens": services[0].get("open"),
                "closes": services[-1].get("close"),
                "closure_dates": ", ".join(f"{each:%d/%m/%Y}" for each in closed),
            }
        super().__init__(*args, initial=initial, **kwargs)

    def clean_closure_dates(self) -> list[Any]:
        field = forms.DateField(input_formats=["%d/%m/%Y", "%d/%m/%y", "%Y-%m-%d"])
        return list(map(field.clean, self.cleaned_data["closure_dates"].replace(",", " ").split()))

    def clean(self) -> None:
        if bool(self.cleaned_data.get("opens")) != bool(self.cleaned_data.get("closes")):
            self.add_error("closes", _("Give both times, or neither."))

    @property
    def body(self) -> dict[str, Any]:
        body = super().body
        body["openWeekdays"] = sorted(body["openWeekdays"])
        opens, closes = body.pop("opens"), body.pop("closes")
        typed = [f"{each:%H:%M}" if each else None for each in (opens, closes)]
        # Hours that differ from day to day, set through the API, stay unless these change.
        if typed != [self.initial.get("opens"), self.initial.get("closes")]:
            services = [{"open": opens, "close": closes}] if opens else []
            body["businessHours"] = dict.fromkeys(body["openWeekdays"], services)
        return body


class LotForm(Form):
    name = text(_("Product"))
    lot = text(_("Lot"), required=False)
    supplier = text(_("Supplier"), required=False)
    quantity = number(_("Quantity"))
    unit = text(_("Unit"), initial="kg")
    allergens = some_of(_("Allergens"), words.Allergen.choices, required=False)
    received_date = day(_("Received"), initial=timezone.localdate)
    expiry_type = one_of(_("Kind of expiry"), words.ExpiryType)
    expiry_date = day(_("Expires"), required=False)
    status = one_of(_("Status"), words.ProductStatus)


class NamedForm(Form):
    """It has a `name` in two languages."""

    it = text(_("Name in Italian"))
    en = text(_("Name in English"), required=False)

    def __init__(self, *args: Any, initial: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, initial=initial and initial | initial.get("name", {}), **kwargs)

    @property
    def body(self) -> dict[str, Any]:
        body = super().body
        return body | {"name": {"it": body["it"], "en": body["en"]}}


class MenuForm(NamedForm):
    start_date = day(_("First day"))
    end_date = day(_("Last day"))


class DishForm(NamedForm):
    section = one_of(_("Section"), words.MenuSection)
    price = number(_("Price (€)"))
    product_ids = some_of(
        _("Products that go in"), (), required=False, help_text=_("Their allergens count too.")
    )
    declared_allergens = some_of(_("Other allergens"), words.Allergen.choices, required=False)
    no_allergens_confirmed = tick(_("I have checked: it has none of the 14 allergens"))
    thawed = tick(_("Made with thawed ingredients."))


class CorrectionForm(Form):
    temperature = text(_("Right value (°C)"))
    reason = text(_("Reason"), 2000)


class AmendmentForm(Form):
    subject_id = forms.ChoiceField(label=_("What was wrong"), required=False)
    start_date = day(_("First day"))
    end_date = day(_("Last day"))
    reason = text(_("Reason"), 2000)
