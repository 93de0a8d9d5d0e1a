"""What the OpenAPI document says of every route: its credentials, headers and errors."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import OpenApiParameter


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "tenants.authentication.SessionAuthentication"
    name = "session"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer", "description": "The token of any login route."}


class ApiSchema(AutoSchema):
    view: Any

    def get_tags(self) -> list[str]:
        return [self.view.schema_tag] if self.view.schema_tag else super().get_tags()

    def get_override_parameters(self) -> list[Any]:
        if self.view.min_role is None:
            return []
        is_conditional = self.method in ("PUT", "PATCH", "DELETE") and hasattr(self.view, "etag_of")
        if_match = OpenApiParameter(
            "If-Match", str, "header", description="A read's ETag: 412 if it has changed since."
        )
        return [
            *[if_match] * is_conditional,
            OpenApiParameter("X-Tenant-Id", int, "header", description="Picked by a superadmin."),
            OpenApiParameter("X-Domain-Id", int, "header", description="Picked by an admin."),
        ]

    def get_auth(self) -> list[dict[str, Any]]:
        schemes = [scheme for scheme in super().get_auth() if scheme]
        return schemes if self.view.needs_credentials() else [*schemes, {}]

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            for status, description in (("4XX", "Refused"), ("503", "Busy: see Retry-After")):
                content = {kind: {"schema": self._error()} for kind in self._error_media_types()}
                operation["responses"][status] = {"description": description, "content": content}
        return operation

    def _error_media_types(self) -> list[str]:
        renderers = self.view.get_renderers()
        return [each.media_type for each in renderers if each.format in ("json", "xml")]

    def _error(self) -> dict[str, Any]:
        schema = self.view.error_schema()
        component = ResolvedComponent(
            schema["title"], ResolvedComponent.SCHEMA, schema, schema["title"]
        )
        self.registry.register_on_missing(component)
        return component.ref


def simplify_any_json(result: Any, **kwargs: Any) -> Any:
    """The OpenAPI hook that mends "anything or null": `null` fits both, so `oneOf` refuses it."""
    if isinstance(result, dict) and {} in result.get("oneOf", ()):
        del result["oneOf"]
    if isinstance(result, dict | list):
        for item in result.values() if isinstance(result, dict) else result:
            simplify_any_json(item)
    return result
