"""The view that every API route inherits: authenticate, count, authorise, scope, write once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import orjson
from django.conf import settings
from django.http import HttpRequest
from rest_framework import exceptions, generics, permissions
from rest_framework.request import Request
from rest_framework.response import Response

from tenants import scoping
from tenants.authentication import SessionAuthentication, scope_for
from tenants.credentials import devices
from tenants.credentials.passwords import find_user
from tenants.models import Role, User
from tenants.writes import write_batch
from unpli.core.api.errors import as_api_error, with_retry_after
from unpli.core.limits import Limit, LimitExceeded, Usage, client_network
from unpli.core.text import clean


class ApiView(generics.GenericAPIView):
    """Each API subclasses it once, to give its errors their shape."""

    authentication_classes: Sequence[Any] = [SessionAuthentication]
    permission_classes: Sequence[Any] = []
    #: The least role that may call it; `None` opens it to anyone.
    min_role: Role | None = Role.USER
    #: False where a superadmin needs no `X-Tenant-Id`.
    needs_tenant = True
    #: False where the handler opens its own batches: sign-in, and imports.
    batches_writes = True
    #: True where the body's `email` says whose known device is counted, in place of the address.
    is_sign_in = False
    #: Its heading in the API reference, if not the first word of its path.
    schema_tag: str | None = None

    request: Any
    usage: Usage | None = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """As REST framework's, which has no hook around the handler for `respond` to use."""
        self.args, self.kwargs = args, kwargs
        self.request = self.initialize_request(request, *args, **kwargs)
        self.headers = self.default_response_headers
        try:
            self.initial(self.request, *args, **kwargs)
            response = self.respond(self.request, *args, **kwargs)
        except Exception as error:
            response = self.handle_exception(error)
        self.response = self.finalize_response(self.request, response, *args, **kwargs)
        return self.response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self.format_kwarg = None
        request.accepted_renderer, request.accepted_media_type = self.perform_content_negotiation(
            request
        )
        try:
            self.perform_authentication(request)
        except exceptions.APIException:
            self.check_limits()  # A bad token is counted too, against its address.
            raise
        self.check_limits()
        self.check_access()
        if scope := self.get_scope():
            scoping.activate(scope)
        self.check_permissions(request)
        _refuse_control_characters(request, kwargs)

    def respond(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        """Call the method's handler: for a write, in one batch."""
        method = str(request.method).lower()
        if method not in self.http_method_names or not (handler := getattr(self, method, None)):
            return self.http_method_not_allowed(request, *args, **kwargs)
        if not self.batches_writes or request.method in permissions.SAFE_METHODS:
            return handler(request, *args, **kwargs)
        request.data  # noqa: B018 - a slow upload must not hold the write lock

        def write() -> Any:
            self.before_writing()
            return handler(request, *args, **kwargs)

        return self.in_transaction(write)

    def in_transaction(self, write: Callable[[], Any]) -> Any:
        with write_batch():
            return write()

    def before_writing(self) -> None:
        """Runs first in a write's transaction: the place for locks and preconditions."""

    def validated(self, data: Any = None) -> dict[str, Any]:
        """The request's body, or `data`, once the view's serializer accepts it."""
        serializer = self.get_serializer(data=self.request.data if data is None else data)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    # Limits

    def get_limits(self) -> Sequence[Limit]:
        """The first one is reported in the headers, unless another is exceeded."""
        return [Limit("api", settings.API_RATE_LIMIT)]

    def get_limit_key(self) -> str:
        if (user := self.request.user).is_authenticated:
            return f"user {user.pk}"
        return self._known_device() or client_network(self.request)

    def _known_device(self) -> str | None:
        if not (self.is_sign_in and devices.COOKIE in self.request.COOKIES):
            return None
        with suppress(ValueError, AttributeError):  # The handler reports a bad body.
            email = orjson.loads(self.request.body).get("email")
            return devices.limit_key(self.request, find_user(clean(str(email))))
        return None

    def check_limits(self) -> None:
        try:
            for limit in self.get_limits():
                usage = limit.enforce(self.request, self.get_limit_key())
                self.usage = self.usage or usage
        except LimitExceeded as refusal:
            self.usage = refusal.usage
            raise

    # Access

    def needs_credentials(self) -> bool:
        return self.min_role is not None

    def check_access(self) -> None:
        if self.min_role is not None:
            self.require_role(self.min_role)

    def require_role(self, role: Role) -> None:
        if not isinstance(self.request.user, User):
            raise exceptions.NotAuthenticated("Unauthenticated.")
        if not self.request.user.is_at_least(role):
            raise exceptions.PermissionDenied("This action is unauthorized.")

    def get_scope(self) -> scoping.Scope | None:
        if not isinstance(user := self.request.user, User):
            return None
        headers = self.request.headers
        scope = scope_for(user, headers.get("X-Tenant-Id"), headers.get("X-Domain-Id"))
        if scope is None and self.needs_tenant:
            raise exceptions.PermissionDenied("tenant context unavailable: send X-Tenant-Id.")
        return scope

    # Answers

    def error_response(self, error: exceptions.APIException) -> Response:
        raise NotImplementedError

    def error_schema(self) -> dict[str, Any]:
        """The JSON schema of what `error_response` sends, with a `title` to file it under."""
        raise NotImplementedError

    def handle_exception(self, exc: Exception) -> Response:
        if (error := as_api_error(exc)) is None:
            raise exc
        response = self.error_response(error)
        response.exception = True
        if response.status_code == 401:
            response["WWW-Authenticate"] = "Bearer"
        return with_retry_after(response, error)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        if self.usage:
            self.headers.update(self.usage.headers())
        return super().finalize_response(request, response, *args, **kwargs)


def _refuse_control_characters(request: Request, path_arguments: dict[str, Any]) -> None:
    if any(isinstance(value, str) and value != clean(value) for value in path_arguments.values()):
        raise exceptions.NotFound
    for name, values in request.query_params.lists():
        if any(value != clean(value) for value in values):
            raise exceptions.ValidationError({clean(name): ["Control characters are not allowed."]})
