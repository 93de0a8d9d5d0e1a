"""This API's refusals, and the shape that every failure takes."""

import math
import re
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions

from unpli.core.api.errors import Conflict, errors_by_field

#: The code and the message of each status, for failures that were not worded here.
_BY_STATUS = {
    400: ("VALIDATION_ERROR", _("The body is not valid JSON, or is too complex.")),
    401: ("UNAUTHORIZED", _("Sign in first: the access token is missing, wrong or expired.")),
    403: ("FORBIDDEN", _("Your role does not allow this.")),
    404: ("NOT_FOUND", _("There is no such record.")),
    405: ("METHOD_NOT_ALLOWED", _("This route does not take that method.")),
    409: ("CONFLICT", _("Another change was saved at the same moment. Try again.")),
    413: ("TOO_LARGE", _("The request is too large.")),
    415: ("UNSUPPORTED_MEDIA_TYPE", _("This route does not take that Content-Type.")),
    429: ("RATE_LIMITED", _("Too many requests. Try again in %(minutes)d min.")),
    503: ("UNAVAILABLE", _("The database is busy. Nothing was saved; try again shortly.")),
}

SCHEMA = {
    "title": "HaccpError",
    "type": "object",
    "required": ["success", "error", "message", "details"],
    "properties": {
        "success": {"type": "boolean"},
        "error": {"type": "string"},
        "message": {"type": "string"},
        "details": {"type": "object", "additionalProperties": {"type": "string"}},
        "validationErrors": {"type": "object", "additionalProperties": {"type": "string"}},
        "canProceed": {"type": "boolean"},
        "retryAfter": {"type": "integer"},
    },
}


class Refusal(exceptions.APIException):
    """A failure whose message is meant for the person."""

    error_code: str | None = None


class InvalidCredentials(Refusal):
    status_code = 401
    error_code = "INVALID_CREDENTIALS"
    default_detail = _("The e-mail or the password is wrong")


class Forbidden(Refusal):
    status_code = 403
    default_detail = _BY_STATUS[403][1]


class NoCompany(Refusal):
    status_code = 403
    default_detail = _("You are not on the staff of this company, or it is deactivated.")


class WrongState(Refusal):
    status_code = 409


class LastAdmin(WrongState, Conflict, ValidationError):
    """A 409 in every API, which may meet it by way of an account. Scripts catch Django's error."""

    def __init__(self, message: str) -> None:
        WrongState.__init__(self, message)
        ValidationError.__init__(self, {"role": message})


def camel(name: str) -> str:
    return re.sub(r"(?<=[a-z])_([a-z])", lambda match: match[1].upper(), name)


def describe(error: exceptions.APIException, throttled: Any = None) -> dict[str, Any]:
    """The body that answers `error`. `throttled` replaces the usual words of a 429."""
    code, message = _BY_STATUS.get(error.status_code, _BY_STATUS[400])
    body: dict[str, Any] = {"success": False, "error": code, "message": message, "details": {}}
    if isinstance(error, Refusal):
        body |= {"error": error.error_code or code, "message": error.detail}
    elif isinstance(error, exceptions.ValidationError):
        found = errors_by_field(error.detail).items()
        details = {camel(path): " ".join(messages) for path, messages in found}
        summary = ": ".join(next(iter(details.items())))
        body |= {"message": summary, "details": details, "validationErrors": details}
    elif isinstance(error, exceptions.Throttled):
        wait = int(getattr(error, "wait", 0))
        minutes = {"minutes": math.ceil(wait / 60)}
        body |= {"message": (throttled or message) % minutes, "retryAfter": wait}
    elif error.status_code in (400, 413, 415):
        # The parsers' own words are English, so only the place that they name is passed on.
        place = re.search(r"line (?P<line>\d+) column (?P<column>\d+)", str(error.detail))
        where = _("See line %(line)s, column %(column)s.") % place.groupdict() if place else message
        body["details"] = {"body": str(where)}
    return body | {"message": str(body["message"])}
