"""`/ws/<channel>`: who may listen, to what, and for how long."""

import asyncio
import logging
import time
from contextlib import suppress
from io import BytesIO
from typing import Any
from uuid import UUID, uuid4

from channels.consumer import get_handler_name
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.routing import URLRouter
from django.core.handlers.asgi import ASGIRequest
from django.db import Error as DatabaseError
from django.urls import re_path
from django.utils import translation
from django.utils.translation import gettext as _
from redis import RedisError
from rest_framework import exceptions

from haccp import errors, quotas
from haccp.access import Access, find_access
from haccp.live import presence
from haccp.live.messages import ACCESS_GROUP, CHANNELS, grant, group
from haccp.models import Company, StaffMember
from tenants.credentials import sessions
from tenants.models import Domain, Session, Tenant, User
from unpli.core import live
from unpli.core.api.errors import Unavailable, as_api_error, refusal_headers
from unpli.core.api.renderers import JSONRenderer
from unpli.core.bearer import bearer_token

logger = logging.getLogger(__name__)

SUBPROTOCOL = "bearer"
SESSION_ENDED, MEMBERSHIP_ENDED = 4401, 4403
TRY_AGAIN = 1013


async def in_thread(function: Any, *args: Any) -> Any:
    # Not on the one shared thread: a socket that waits for a lock would hold up all the others.
    return await database_sync_to_async(function, thread_sensitive=False)(*args)


class Listener(AsyncWebsocketConsumer):
    """A socket that only listens. Subclasses say what it hears."""

    session: Session
    access: Access
    groups: list[str]
    is_open = is_answered = False
    #: When its access was last checked, by `time.monotonic`.
    checked_at = 0.0

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        try:
            await super().__call__(scope, receive, send)
        except RedisError:
            if self.is_answered:
                logger.warning("Redis is out of reach, so a socket is closed.")
                await self.disconnect(TRY_AGAIN)
                with suppress(RuntimeError, OSError):  # It may be closed already.
                    await self.close(TRY_AGAIN)
            else:
                self.base_send = send
                await self._refuse(Unavailable())

    async def dispatch(self, message: dict[str, Any]) -> None:
        # The stock method changes thread for every message, to tidy database connections.
        await getattr(self, get_handler_name(message))(message)

    async def connect(self) -> None:
        self.name = self.scope["url_route"]["kwargs"]["channel"]
        # Joined first, so that a revocation during the checks below is not missed.
        await self._join(ACCESS_GROUP)
        self.checked_at = time.monotonic()
        if refusal := await in_thread(self._admit):
            await self._refuse(refusal)
            return
        await self._join(group(self.name, self.access.company.id))
        await self.accept(SUBPROTOCOL if SUBPROTOCOL in self._protocols() else None)
        self.is_open = self.is_answered = True
        self.heartbeat = asyncio.create_task(self._beat())
        await self.opened()

    async def disconnect(self, code: int) -> None:
        if self.is_open:
            self.is_open = False
            if self.heartbeat is not asyncio.current_task():
                self.heartbeat.cancel()
            await self.closed()

    async def opened(self) -> None:
        pass

    async def still_open(self) -> None:
        pass

    async def closed(self) -> None:
        pass

    # Admission

    def _admit(self) -> exceptions.APIException | None:
        """Why the socket may not open, if it may not."""
        with translation.override("it"):
            try:
                self.check(ASGIRequest({**self.scope, "method": "GET"}, BytesIO()))
            except Exception as error:
                if (refusal := as_api_error(error)) is None:
                    raise
                return refusal
        return None

    def check(self, request: ASGIRequest) -> None:
        session = sessions.from_bearer(self._token(request))
        for limit in quotas.SOCKETS.limits:
            limit.enforce(request, f"user {session.user_id}" if session else None)
        if session is None:
            raise exceptions.NotAuthenticated
        access = find_access(session.user, id_in(request, "companyId") or session.company_id)
        if access is None:
            raise errors.NoCompany
        self.session, self.access = session, access

    def _protocols(self) -> list[str]:
        offered = ",".join(self.scope.get("subprotocols") or ())
        return [each.strip() for each in offered.split(",")]

    def _token(self, request: ASGIRequest) -> str:
        """Never from the URL, which proxies and browsers keep in their logs."""
        if (token := bearer_token(request)) is not None:
            return token
        first, *others = self._protocols()
        return others[0] if first == SUBPROTOCOL and others else ""

    async def _refuse(self, refusal: exceptions.APIException) -> None:
        self.is_answered = True
        named = {"Content-Type": "application/json"} | refusal_headers(refusal)
        headers = [(name.lower().encode(), value.encode()) for name, value in named.items()]
        start = {"status": refusal.status_code, "headers": headers}
        await self.base_send({"type": "websocket.http.response.start", **start})
        with translation.override("it"):
            content = JSONRenderer().render(errors.describe(refusal))
        await self.base_send({"type": "websocket.http.response.body", "body": content})

    async def _join(self, name: str) -> None:
        self.groups = list({*self.groups, name})  # Channels leaves these when the socket closes.
        await self.channel_layer.group_add(name, self.channel_name)

    # Staying admitted

    async def grants_changed(self, message: dict[str, Any]) -> None:
        if self.is_open and not self._grants().isdisjoint(message["grants"]):
            await self._verify()

    def _grants(self) -> set[str]:
        user, company, member = self.access.user, self.access.company, self.access.member
        return {
            *(grant(Session, self.session.pk), grant(User, user.pk), grant(Domain, user.domain_id)),
            *(grant(Tenant, company.tenant_id), grant(Company, company.pk)),
            grant(StaffMember, member and member.pk),
        }

    async def _beat(self) -> None:
        """Sessions also end unannounced, by running out; and a layer forgets idle groups.

        It goes round the layer, and outlives any failure: nothing may stop the checks.
        """
        while self.is_open:
            await asyncio.sleep(presence.HEARTBEAT.total_seconds())
            try:
                await self.tick({})
            except (RedisError, DatabaseError) as error:
                logger.warning("A socket's heartbeat failed: %s", error)

    async def tick(self, message: dict[str, Any]) -> None:
        if self.is_open and await self._verify():
            await self.still_open()
            for name in self.groups:
                await self._join(name)

    async def may_hear(self) -> bool:
        """Word of a sign-out is lost while Redis is down, so after that the database is asked."""
        return self.is_open and (not live.may_have_missed(self.checked_at) or await self._verify())

    async def _verify(self) -> bool:
        self.checked_at = time.monotonic()
        if code := await in_thread(self._reason_to_close):
            await self.disconnect(code)
            await self.close(code)
        return not code

    def _reason_to_close(self) -> int | None:
        if (session := sessions.live_session(pk=self.session.pk)) is None:
            return SESSION_ENDED
        if (access := find_access(session.user, self.access.company.id)) is None:
            return MEMBERSHIP_ENDED
        self.access = access
        return None


class ChangesListener(Listener):
    def check(self, request: ASGIRequest) -> None:
        super().check(request)
        self.only = id_in(request, CHANNELS[self.name].parameter)

    async def deliver(self, message: dict[str, Any]) -> None:
        for keys, text in message["frames"] if await self.may_hear() else ():
            if self.only is None or str(self.only) in keys:
                await self.send(text)


class PresenceListener(Listener):
    async def opened(self) -> None:
        self.id = uuid4()
        await self.send(await in_thread(presence.stay, self.access, self.id))

    async def still_open(self) -> None:
        await in_thread(presence.stay, self.access, self.id)

    async def closed(self) -> None:
        await in_thread(presence.leave, self.access.company, self.id)

    async def deliver(self, message: dict[str, Any]) -> None:
        if await self.may_hear() and message["sender"] != self.id.hex:
            await self.send(message["text"])


class UnknownChannel(Listener):
    def check(self, request: ASGIRequest) -> None:
        raise exceptions.NotFound


def id_in(request: ASGIRequest, parameter: str) -> UUID | None:
    if not (text := request.GET.get(parameter)):
        return None
    with suppress(ValueError):
        return UUID(text)
    raise exceptions.ValidationError({parameter: _("Must be a valid UUID.")})


application = URLRouter(
    [
        re_path(r"^(api/v1/)?ws/(?P<channel>presence)/?$", PresenceListener.as_asgi()),
        re_path(rf"^(api/v1/)?ws/(?P<channel>{'|'.join(CHANNELS)})/?$", ChangesListener.as_asgi()),
        re_path(r"(?P<channel>.*)", UnknownChannel.as_asgi()),
    ]
)
