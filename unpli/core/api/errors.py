"""Failures as API errors. Each API then words them in its own shape."""

import logging
from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_errors
from django.db import IntegrityError, InterfaceError, OperationalError
from django.db.models import ProtectedError, RestrictedError
from django.http import Http404
from rest_framework import exceptions
from rest_framework.serializers import as_serializer_error

logger = logging.getLogger(__name__)

Path = tuple[str | int, ...]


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
    default_detail = "The database is busy or out of reach. Nothing was saved; try again shortly."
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
            return Conflict(f"It cannot be deleted while it has {', '.join(kinds)}.")
        case IntegrityError():
            # Validation passed, so another request got there first.
            logger.warning("Write refused by a constraint", exc_info=error)
            return Conflict("Another change was saved at the same moment. Try again.")
        case OperationalError() | InterfaceError():
            logger.error("Database unavailable", exc_info=error)
            return Unavailable()
    return None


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
