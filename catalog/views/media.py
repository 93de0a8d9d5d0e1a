"""The files of media resources, at URLs that do not expire."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseNotModified
from django.views.decorators.http import require_safe

from catalog.models import Document, MediaFile, MediaResource
from catalog.resources import BY_MODEL
from catalog.services.media import DIGESTS, mime_type_of
from tenants.authentication import scope_for
from tenants.credentials import sessions
from tenants.models import Role
from tenants.scoping import all_tenants, entered
from unpli.core.api.etags import matches
from unpli.core.bearer import bearer_token


@require_safe
def media_file(request: HttpRequest, key: UUID, column: str = "content") -> HttpResponse:
    with all_tenants():
        media = MediaResource.objects.filter(file_key=key, tenant__is_active=True).first()
        digest = media and getattr(media, DIGESTS[column])
        if not (media and digest and (_is_public(media) or _is_editor(request, media))):
            raise Http404
        # Revalidated on each use, so that unpublishing or replacing it takes effect at once.
        headers = {"ETag": f'"{digest}"', "Cache-Control": "private, no-cache"}
        if matches(request.headers.get("If-None-Match", ""), digest):
            return HttpResponseNotModified(headers=headers)
        content = bytes(MediaFile.objects.values_list(column, flat=True).get(media=media))
    return HttpResponse(content, mime_type_of(content), headers=headers)


def _is_public(media: MediaResource) -> bool:
    key = BY_MODEL[MediaResource].key(media.pk)
    return Document.objects.filter(pk=key, is_public=True).exists()


def _is_editor(request: HttpRequest, media: MediaResource) -> bool:
    """A draft's file is for those who can open the draft, by the API or the back office."""
    session = sessions.from_bearer(bearer_token(request) or "")
    user: Any = session.user if session else request.user
    if not (user.is_authenticated and user.is_at_least(Role.USER)):
        return False
    with entered(scope_for(user, media.tenant_id)):
        return MediaResource.objects.filter(pk=media.pk).exists()
