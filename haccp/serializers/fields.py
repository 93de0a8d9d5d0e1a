"""The fields of this API's bodies."""

from contextlib import suppress
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from haccp import vocabularies
from haccp.rules.temperatures import PLAUSIBLE
from haccp.validators import validate_not_future, validate_phone
from unpli.core.api import fields
from unpli.core.moments import FIRST_YEAR, LAST_YEAR, DateAlone, is_date_alone


class WordField(serializers.ChoiceField):
    """A word of a vocabulary, given by its id or its label."""

    def __init__(self, vocabulary: Any, **kwargs: Any) -> None:
        self.vocabulary = vocabulary
        super().__init__(vocabulary.values, **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        if data == "" and self.allow_blank:
            return ""
        if (word := vocabularies.find(self.vocabulary, data)) is None:
            raise serializers.ValidationError(vocabularies.refusal(self.vocabulary))
        return word


class WordsField(serializers.ListField):
    def __init__(self, vocabulary: Any, *, allow_empty: bool = False, **kwargs: Any) -> None:
        super().__init__(child=WordField(vocabulary), allow_empty=allow_empty, **kwargs)

    def to_internal_value(self, data: Any) -> list[Any]:
        try:
            return list(dict.fromkeys(super().to_internal_value(data)))
        except serializers.ValidationError as error:
            if isinstance(error.detail, dict):  # Every wrong word has the same message.
                raise serializers.ValidationError(next(iter(error.detail.values()))) from None
            raise


@extend_schema_field(OpenApiTypes.STR)
class ReferenceField(serializers.RelatedField):
    """The id of one of the company's rows or, during onboarding, the client's own name for it.

    Another company's id is answered exactly as an unknown one.
    """

    def __init__(
        self, model: Any, source: str | None = None, *, active: bool = False, **kwargs: Any
    ) -> None:
        self.model, self.active = model, active
        kwargs.setdefault("allow_null", kwargs.get("required") is False)
        super().__init__(queryset=model.objects.all(), source=source, **kwargs)

    def use_pk_only_optimization(self) -> bool:
        return True

    def to_representation(self, value: Any) -> str:
        return str(value.pk)

    def to_internal_value(self, data: Any) -> Any:
        row = self.context.get("references", {}).get((self.model, str(data)))
        with suppress(ValueError):
            row = row or self.model.objects.filter(pk=UUID(str(data))).first()
        if row is None:
            kind = self.model._meta.verbose_name
            raise serializers.ValidationError(_("Not found in this company: %s.") % kind)
        if self.active and not row.is_active:
            raise serializers.ValidationError(_("“%s” is deactivated.") % row)
        return row


def not_a_moment() -> str:
    message = _("Must be a date from %(first)d to %(last)d, as 2027-06-24 or 2027-06-24T21:00.")
    return message % {"first": FIRST_YEAR, "last": LAST_YEAR}


class MomentField(fields.MomentField):
    def to_internal_value(self, value: Any) -> datetime:
        try:
            return super().to_internal_value(value)
        except serializers.ValidationError:
            raise serializers.ValidationError(not_a_moment()) from None


class PastMomentField(MomentField):
    """When something was done: a date-time, or a `DateAlone`."""

    def to_internal_value(self, value: Any) -> datetime:
        validate_not_future(moment := super().to_internal_value(value))
        local = timezone.localtime(moment)
        return DateAlone.combine(local, local.timetz()) if is_date_alone(str(value)) else moment


class DayField(serializers.DateField):
    """A day. A date-time, which is what browsers send, stands for its local day."""

    def to_internal_value(self, value: Any) -> date:
        if value == "" and self.allow_null:
            return None  # type: ignore[return-value]
        return timezone.localdate(MomentField().to_internal_value(value))


class TemperatureField(fields.FiniteFloatField):
    """In °C. As text, it may have a decimal comma."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=PLAUSIBLE.low, max_value=PLAUSIBLE.high, **kwargs)

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, str):
            data = data.replace(",", ".").replace("−", "-")
        return round(super().to_internal_value(data), 3)


class EmailField(serializers.EmailField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=254, **kwargs)

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).lower()


def optional_text(max_length: int = 2000, **options: Any) -> fields.TextField:
    return fields.TextField(max_length=max_length, required=False, allow_blank=True, **options)


def phone() -> fields.TextField:
    return optional_text(30, validators=[validate_phone])
