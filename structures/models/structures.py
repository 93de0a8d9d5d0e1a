"""A structure, when it is open, and what it charges."""

from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from structures import pricing
from tenants.models import TenantOwned, Timestamped
from unpli.core.text import clean

MAX_PEOPLE = 100_000

validate_slug = RegexValidator(
    r"^[a-z0-9]+(-[a-z0-9]+)*\Z", _("Use lower-case letters and digits, joined by single hyphens.")
)
validate_province = RegexValidator(r"^[A-Za-z]{2}\Z", _("Use a two-letter code, such as BS."))
validate_currency = RegexValidator(r"^[A-Za-z]{3}\Z", _("Use a three-letter code, such as EUR."))


def validate_age_rules(rules: Any) -> None:
    if not (isinstance(rules, dict) and _is_storable(rules, depth_left=10)):
        raise ValidationError(_("Must be a JSON object of ordinary texts and numbers."))
    exempt = rules.get(pricing.EXEMPTION_RULE) or []
    if not (isinstance(exempt, list) and all(isinstance(group, str) for group in exempt)):
        raise ValidationError(_('%s must be a list such as ["leaders"].') % pricing.EXEMPTION_RULE)


def _is_storable(value: Any, depth_left: int) -> bool:
    """PostgreSQL holds no NUL, and gives `1e308` back as an integer too long to write out."""
    if isinstance(value, dict | list):
        items = [*value, *value.values()] if isinstance(value, dict) else value
        return depth_left > 0 and all(_is_storable(item, depth_left - 1) for item in items)
    return value == clean(value) if isinstance(value, str) else abs(value or 0) < 1e15


class CodeField(models.CharField):
    """A code that is stored in upper case, however it was typed."""

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        code = getattr(model_instance, self.attname).upper()
        setattr(model_instance, self.attname, code)
        return code


class Season(models.TextChoices):
    WINTER = "winter", _("Winter")
    SPRING = "spring", _("Spring")
    SUMMER = "summer", _("Summer")
    AUTUMN = "autumn", _("Autumn")

    @classmethod
    def of(cls, day: date) -> str:
        """Whole months: December to February is winter."""
        return cls.values[day.month % 12 // 3]


class Unit(models.TextChoices):
    """The branches of Italian scouting."""

    LC = "LC", _("Cubs (LC)")
    EG = "EG", _("Scouts and guides (EG)")
    RS = "RS", _("Rovers (RS)")
    ALL = "ALL", _("Every branch")


class Structure(TenantOwned, Timestamped):
    class Type(models.TextChoices):
        HOUSE = "house", _("House")
        LAND = "land", _("Camping ground")
        MIXED = "mixed", _("House with a ground")

    class Band(models.TextChoices):
        CHEAP = "cheap", _("Cheap")
        MEDIUM = "medium", _("Mid-priced")
        EXPENSIVE = "expensive", _("Expensive")

    name = models.CharField(_("name"), max_length=255)
    slug = models.CharField(_("slug"), max_length=255, validators=[validate_slug])
    type = models.CharField(_("type"), max_length=10, choices=Type)
    province = CodeField(_("province"), max_length=2, blank=True, validators=[validate_province])
    address = models.CharField(_("address"), max_length=1000, blank=True)
    latitude = models.FloatField(
        _("latitude"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-90), MaxValueValidator(90)],
    )
    longitude = models.FloatField(
        _("longitude"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-180), MaxValueValidator(180)],
    )
    #: Its id in the file that it was imported from.
    alt_id = models.CharField(max_length=255, blank=True, editable=False)

    class Meta:
        verbose_name = _("structure")
        verbose_name_plural = _("structures")
        constraints = [models.UniqueConstraint(fields=["tenant", "slug"], name="structure_slug")]

    def __str__(self) -> str:
        return self.name

    @property
    def prices(self) -> list[pricing.Price]:
        return [option.as_price() for option in self.cost_options.all()]

    @property
    def estimated_cost(self) -> Decimal | None:
        return pricing.estimated_cost(self.prices)

    @property
    def cost_band(self) -> str | None:
        limits = settings.COST_BAND_CHEAP_MAX, settings.COST_BAND_MEDIUM_MAX
        return pricing.cost_band(self.estimated_cost, *limits)

    @property
    def seasons(self) -> list[str]:
        return sorted({row.season for row in self.availabilities.all()})

    @property
    def units(self) -> list[str]:
        return sorted({unit for row in self.availabilities.all() for unit in row.units})


def people_field(label: Any, **options: Any) -> models.PositiveIntegerField:
    return models.PositiveIntegerField(label, validators=[MaxValueValidator(MAX_PEOPLE)], **options)


def money_field(label: Any, least: str = "0", **options: Any) -> models.DecimalField:
    validators = [MinValueValidator(Decimal(least))]
    return models.DecimalField(
        label, max_digits=12, decimal_places=2, validators=validators, **options
    )


class Availability(TenantOwned):
    structure = models.ForeignKey(
        Structure, models.CASCADE, related_name="availabilities", verbose_name=_("structure")
    )
    season = models.CharField(_("season"), max_length=10, choices=Season)
    units = models.JSONField(_("branches"))
    capacity_min = people_field(_("fewest people"), null=True, blank=True)
    capacity_max = people_field(_("most people"), null=True, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("availability")
        verbose_name_plural = _("availabilities")

    def __str__(self) -> str:
        return self.get_season_display()

    def clean(self) -> None:
        if self.capacity_max is not None and (self.capacity_min or 0) > self.capacity_max:
            raise ValidationError({"capacity_max": _("It cannot be less than the minimum.")})


class CostOption(TenantOwned):
    class Basis(models.TextChoices):
        PER_PERSON_DAY = "per_person_day", _("Per person and day")
        PER_PERSON_NIGHT = "per_person_night", _("Per person and night")
        FORFAIT = "forfait", _("Flat rate")

    structure = models.ForeignKey(
        Structure, models.CASCADE, related_name="cost_options", verbose_name=_("structure")
    )
    model = models.CharField(_("charged"), max_length=20, choices=Basis)
    amount = money_field(_("amount"), least="0.01")
    currency = CodeField(
        _("currency"),
        max_length=3,
        default=pricing.DEFAULT_CURRENCY,
        validators=[validate_currency],
    )
    deposit = money_field(pgettext_lazy("booking", "deposit"), null=True, blank=True)
    city_tax_per_night = money_field(_("city tax a night"), null=True, blank=True)
    utilities_flat = money_field(_("utilities"), null=True, blank=True)
    age_rules = models.JSONField(
        _("age rules"), null=True, blank=True, validators=[validate_age_rules]
    )

    class Meta:
        ordering = ["id"]
        verbose_name = _("cost option")
        verbose_name_plural = _("cost options")

    def __str__(self) -> str:
        return self.get_model_display()

    def as_price(self) -> pricing.Price:
        return pricing.Price(**{f.name: getattr(self, f.name) for f in fields(pricing.Price)})
