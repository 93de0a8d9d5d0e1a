"""How this API's routes appear in the OpenAPI document."""

from typing import Any

from rest_framework.permissions import SAFE_METHODS

from tenants.schema import ApiSchema


class HaccpSchema(ApiSchema):
    """Names get a prefix, as the other APIs have their own `Login` and `Product`."""

    def is_excluded(self) -> bool:
        return self.path.startswith("/api/v1/")  # Every route is listed once, not with its alias.

    def get_operation_id(self) -> str:
        return f"haccp_{super().get_operation_id()}"

    def get_serializer_name(self, serializer: Any, direction: Any) -> str:
        return f"Haccp{super().get_serializer_name(serializer, direction)}"

    def get_description(self) -> str:  # type: ignore[override]
        permission = self.view.required_permission(self.method in SAFE_METHODS)
        needs = f"Needs the `{permission}` permission." if permission else ""
        return f"{super().get_description()}\n\n{needs}".strip()

    def get_override_parameters(self) -> list[Any]:
        return [self.view.query_class] if self.view.query_class else []

    def get_request_serializer(self) -> Any:
        return self.view.serializer_class

    def get_response_serializers(self) -> Any:
        return {self.view.get_status(): self.view.get_answer_class()}
