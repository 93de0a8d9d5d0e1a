"""Checks on single values, shared by the API, the pages and the back office."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

import phonenumbers
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from stdnum import luhn
from stdnum.it import iva

MIN_PASSWORD_LENGTH = 12
#: How far ahead a phone's clock may run.
CLOCK_SLACK = timedelta(minutes=5)


def validate_password(password: str) -> None:
    has_both = any(map(str.isalpha, password)) and any(map(str.isdigit, password))
    if len(password) < MIN_PASSWORD_LENGTH or not has_both:
        raise ValidationError(
            _("Use at least %d characters, with both letters and digits.") % MIN_PASSWORD_LENGTH
        )


def validate_phone(phone: str) -> None:
    with suppress(phonenumbers.NumberParseException):
        number = phonenumbers.parse(phone, "IT")
        if re.fullmatch(r"\+?[0-9 ()./-]+", phone) and phonenumbers.is_possible_number(number):
            return
    raise ValidationError(_("Not a phone number: write it as +39 0362 123456."))


def validate_vat_number(number: str) -> None:
    digits = iva.compact(number)
    if not (re.fullmatch(r"(?!0{7})[0-9]{11}", digits) and luhn.is_valid(digits)):
        raise ValidationError(
            _("Not an Italian VAT number: it needs 11 digits, the last being its check digit.")
        )


def validate_not_future(moment: datetime) -> None:
    if moment > timezone.now() + CLOCK_SLACK:
        raise ValidationError(_("It cannot be in the future."))
