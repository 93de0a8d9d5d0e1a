"""What every HACCP route shares: Italian, the error shape, the headers, the limits, the company."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpRequest
from django.utils import translation
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from haccp import errors, quotas
from haccp.access import Access, Permission, find_access, lock_company
from haccp.models import Company
from haccp.schema import HaccpSchema
from haccp.services import security
from haccp.vocabularies import SecurityEventType
from tenants.models import Role
from tenants.scoping import Scope
from tenants.views.base import ApiView
from unpli.core.api.query import Params, parse_query
from unpli.core.limits import Limit
from unpli.core.text import clean

LANGUAGE = "it"
VERSION = "v1"
HEADERS = {
    "API-Version": VERSION,
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; script-src 'self' 'unsafe-inline'",
    "Permissions-Policy": "geolocation=(), microphone=(), camera=()",
    "Strict-Transport-Security": "max-age=31536000; includeSubDomains",
    "X-XSS-Protection": "1; mode=block",
    # Django's middleware adds X-Content-Type-Options, X-Frame-Options and Referrer-Policy.
}


class HaccpView(ApiView):
    schema = HaccpSchema()
    min_role: Role | None = Role.GUEST
    needs_tenant = False
    batches_writes = False

    serializer_class: Any = None
    #: The serializer of the query string, where no filter set reads it.
    query_class: Any = None
    answer_class: Any = None
    status = 200
    quota = quotas.OTHER
    #: The words of a 429, if not the usual ones.
    throttled_message: Any = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        with translation.override(LANGUAGE):
            response = super().dispatch(request, *args, **kwargs)
        for name, value in (HEADERS | {"Content-Language": LANGUAGE}).items():
            response.setdefault(name, value)
        return response

    def check_access(self) -> None:
        if self.request.headers.get("API-Version", VERSION).lower() not in (VERSION, "1"):
            raise exceptions.ValidationError({"API-Version": _("Must be one of: %s.") % VERSION})
        super().check_access()

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        for name, values in request.query_params.lists():
            if any(value != clean(value) for value in values):  # The base would say so in English.
                raise exceptions.ValidationError({clean(name): _("It holds a control character.")})

    def required_permission(self, is_read: bool) -> Permission | None:
        return None

    def get_scope(self) -> Scope | None:
        return None

    # Limits

    def get_quota(self) -> quotas.Quota:
        return self.quota

    def get_limits(self) -> Sequence[Limit]:
        return self.get_quota().limits

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        if self.usage:
            self.usage = replace(self.usage, limit=self.get_quota().rate)
            wait = response.get("Retry-After", self.usage.seconds_left)
            self.headers["X-RateLimit-Retry-After"] = str(wait)
        return super().finalize_response(request, response, *args, **kwargs)

    # Requests and answers

    def query(self) -> Params:
        return parse_query(self.query_class, self.request.query_params)

    def get_answer_class(self) -> Any:
        return self.answer_class

    def get_status(self) -> int:
        return self.status

    def answer(self, **values: Any) -> Response:
        return Response(self.get_answer_class()(values).data, self.get_status())

    def error_response(self, error: exceptions.APIException) -> Response:
        return Response(errors.describe(error, self.throttled_message), error.status_code)

    def error_schema(self) -> dict[str, Any]:
        return errors.SCHEMA


class CompanyView(HaccpView):
    batches_writes = True
    read_permission = Permission.READ
    write_permission = Permission.MANAGE_SETTINGS

    access: Access
    company: Company

    def required_permission(self, is_read: bool) -> Permission:
        return self.read_permission if is_read else self.write_permission

    def check_access(self) -> None:
        super().check_access()
        access = find_access(self.request.user, self.request.auth.company_id)
        if access is None:
            raise errors.NoCompany
        self.access, self.company = access, access.company
        if not access.may(self.required_permission(self.request.method in SAFE_METHODS)):
            raise errors.Forbidden

    def get_scope(self) -> Scope:
        return self.access.scope

    def get_serializer_context(self) -> dict[str, Any]:
        return {"request": self.request, "access": getattr(self, "access", None)}

    def before_writing(self) -> None:
        self.company = lock_company()

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, errors.Forbidden):
            security.report(SecurityEventType.PERMISSION_VIOLATION, self.access, self.request)
        return super().handle_exception(exc)
