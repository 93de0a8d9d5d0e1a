"""The pages that need no sign-in share one limit."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from unpli.core.api.errors import as_refusal
from unpli.core.limits import Limit, LimitExceeded

LIMIT = Limit("agenda", "300/m")


def limited(view: Callable[..., Any]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def answer(request: HttpRequest, *args: Any, **path: Any) -> HttpResponse:
        try:
            LIMIT.enforce(request)
        except LimitExceeded as refusal:
            message = {"message": _("Too many requests. Try again in a minute.")}
            return as_refusal(render(request, "unpli/error.html", message), refusal)
        return view(request, *args, **path)

    return answer
