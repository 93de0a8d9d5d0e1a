"""Phones, e-mail addresses and sites that content lists."""

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Labelled


class Contact(Labelled):
    class Type(models.TextChoices):
        PHONE = "phone", _("Phone")
        EMAIL = "email", _("E-mail")
        WWW = "www", _("Website")
        FAX = "fax", _("Fax")
        NAME = "name", _("Name")

    value = models.CharField(_("value"), max_length=2000)
    type = models.CharField(_("type"), max_length=5, choices=Type)

    class Meta:
        verbose_name = _("contact")
        verbose_name_plural = _("contacts")

    def __str__(self) -> str:
        return f"{self.label}: {self.value}" if self.label else self.value

    def clean(self) -> None:
        if self.type == self.Type.EMAIL and self.value:
            try:
                validate_email(self.value)
            except ValidationError as error:
                raise ValidationError({"value": error.messages}) from None
