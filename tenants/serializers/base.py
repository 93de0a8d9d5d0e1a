"""What the serializers of scoped rows share."""

from typing import Any

from django.contrib.auth.password_validation import validate_password
from rest_framework import serializers

from tenants.models import Domain
from tenants.scoping import current_scope
from unpli.core.api.fields import IdField, ModelSerializer
from unpli.core.api.form_input import FormInputMixin


class PasswordField(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(write_only=True, trim_whitespace=False, max_length=256, **kwargs)


class NewPasswordField(PasswordField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.validators.append(validate_password)


class DomainField(IdField):
    """The body's domain, which counts only when the scope has none of its own."""

    def __init__(self, **kwargs: Any) -> None:
        defaults: dict[str, Any] = {"source": "domain", "required": False, "allow_null": True}
        super().__init__(queryset=Domain.objects.all(), **defaults | kwargs)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        if current_scope().domain_id:
            raise serializers.SkipField
        return super().run_validation(data)


class DomainOwnedSerializer(FormInputMixin, ModelSerializer):
    tenant_id = serializers.IntegerField(read_only=True)
    domain_id = DomainField()
