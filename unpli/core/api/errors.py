"""Failures as API errors. Each API then words them in its own shape."""

import logging
import re
from collections.abc import Iterator
from typing import Any, TypeVar

from django.apps import apps
from django.core import exceptions as django_errors
from django.db import IntegrityError, InterfaceError, OperationalError
from django.db.models import ProtectedError, RestrictedError
from django.http import Http404, HttpResponseBase
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions
from rest_framework.serializers import as_serializer_error

logger = logging.getLogger(__name__)

Path = tuple[str | int, ...]
R = TypeVar("R", bound=HttpResponseBase)

#: A unique or a foreign key, as PostgreSQL and SQLite report them.
_RACE_CODES = {"23505", "23503", "SQLITE_CONSTRAINT_UNIQUE", "SQLITE_CONSTRAINT_FOREIGNKEY"}
_REPEATED_COLUMN = re.compile(r"\((\w+)\)=|failed: \w+\.(\w+)$")


class Conflict(exceptions.APIException):
    status_code = 409
    default_detail = "The request conflicts with the stored data."
    default_code = "conflict"


class PreconditionFailed(exceptions.APIException):
    status_code = 412
    default_detail = "The record has changed since it was read. Read it again before writing."
    default_code = "precondition_failed"


class TooLarge(exceptions.APIException):
    status_code = 413
    default_detail = "The request is too large."
    default_code = "too_large"


class Unavailable(exceptions.APIException):
    status_code = 503
    default_detail = _(
        "The database is busy or out of reach. Nothing was saved; try again shortly."
    )
    default_code = "unavailable"
    wait = 5


def as_api_error(error: Exception) -> exceptions.APIException | None:
    """The answer that `error` calls for, or `None` if it is a bug."""
    match error:
        case exceptions.APIException():
            return error
        case Http404():
            return exceptions.NotFound()
        case django_errors.PermissionDenied():
            return exceptions.PermissionDenied()
        case django_errors.ValidationError():
            return exceptions.ValidationError(as_serializer_error(error))
        case django_errors.SuspiciousOperation():
            return exceptions.ParseError(str(error))
        case ProtectedError() | RestrictedError():
            kinds = sorted({str(row._meta.verbose_name_plural) for row in error.args[1]})
            return Conflict(_("It cannot be deleted while it has %s.") % ", ".join(kinds))
        case IntegrityError() if _may_be_a_lost_race(error):
            logger.error("Write refused by a constraint", exc_info=error)
            return Conflict(
                _("Nothing was saved: it conflicts with a record that is already there.")
            )
        case OperationalError() | InterfaceError():
            logger.error("Database unavailable", exc_info=error)
            return Unavailable()
    return None


def _may_be_a_lost_race(error: IntegrityError) -> bool:
    """Whether another request can have taken a value, or deleted a row, after validation.

    Nobody else can cause a null, a failed check, or the repeat of a key that we generate.
    """
    cause = error.__cause__
    code = getattr(cause, "sqlstate", None) or getattr(cause, "sqlite_errorname", None)
    generated = {
        field.column
        for model in apps.get_models()
        for field in model._meta.fields
        if field.unique
        and (field.auto_created or (callable(field.default) and field.has_default()))
    }
    repeated = _REPEATED_COLUMN.search(str(error))
    return code in _RACE_CODES and not (repeated and repeated[repeated.lastindex or 0] in generated)


def refusal_headers(error: exceptions.APIException) -> dict[str, str]:
    """`Retry-After`, for a 429 or a 503."""
    wait = getattr(error, "wait", None)
    return {"Retry-After": str(int(wait))} if wait else {}


def with_retry_after(response: R, error: exceptions.APIException) -> R:
    for name, value in refusal_headers(error).items():
        response[name] = value
    return response


def as_refusal(page: R, error: exceptions.APIException | None) -> R:
    """Give a page the 429 or 503 of `error`. A form that shows any other keeps its status."""
    if error and refusal_headers(error):
        page.status_code = error.status_code
        with_retry_after(page, error)
    return page


def error_paths(detail: Any, path: Path = ()) -> Iterator[tuple[Path, exceptions.ErrorDetail]]:
    """Each message of a validation error, with the keys and indexes that lead to its field."""
    if isinstance(detail, dict):
        for key, item in detail.items():
            yield from error_paths(item, path if key == "non_field_errors" else (*path, key))
    elif isinstance(detail, list):
        for index, item in enumerate(detail):
            yield from error_paths(item, path if isinstance(item, str) else (*path, index))
    else:
        yield path, detail


def errors_by_field(detail: Any) -> dict[str, list[str]]:
    """The messages of a validation error, keyed by dotted path such as `venue_ids.0`."""
    errors: dict[str, list[str]] = {}
    for path, message in error_paths(detail):
        errors.setdefault(".".join(map(str, path)) or "body", []).append(str(message))
    return errors
