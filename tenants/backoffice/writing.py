"""What surrounds a POST: clean text, one batch, and a message where the write is refused."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import IntegrityError, OperationalError
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect

from tenants.models.scoped import domain_id_of
from tenants.writes import in_turn, write_batch
from unpli.core.api.errors import Conflict, as_api_error
from unpli.core.api.fields import as_id
from unpli.core.text import clean

REFUSALS = (ValidationError, Conflict, IntegrityError, OperationalError)


def cleaned(data: QueryDict) -> QueryDict:
    """A form's values without control characters, and with the line ends that the API has."""
    result = QueryDict(mutable=True)
    for name, values in data.lists():
        result.setlist(clean(name), [clean(value).replace("\r\n", "\n") for value in values])
    return result


def in_one_batch(request: Any, respond: Callable[[], HttpResponse]) -> HttpResponse:
    def write() -> HttpResponse:
        for _name, uploads in request.FILES.lists():
            for upload in uploads:
                upload.seek(0)  # A turn may be taken twice.
        with write_batch():
            return respond()

    try:
        if not (tenant := request.workspace.tenant):
            return write()
        return in_turn(tenant.pk, _likely_domain_id(request), write)
    except REFUSALS as error:
        request.refusal = reasons_for(error)
    if request.resolver_match.url_name.endswith(("_add", "_change")):
        return respond()  # The form fails with `request.refusal`, and keeps what was typed.
    for reason in request.refusal:
        messages.error(request, reason)
    return redirect(request.get_full_path())


def _likely_domain_id(request: Any) -> int | None:
    if request.workspace.domain:
        return request.workspace.domain.pk
    if "domain" in request.POST:
        return as_id(request.POST["domain"])
    page = getattr(request.resolver_match.func, "model_admin", None)
    return domain_id_of(page and page.model, request.resolver_match.kwargs.get("object_id"))


def reasons_for(error: Exception) -> list[str]:
    """In the APIs' words. A bug is raised again."""
    if isinstance(error, ValidationError):
        return error.messages
    if (refusal := as_api_error(error)) is None:
        raise error
    return [str(refusal.detail)]
