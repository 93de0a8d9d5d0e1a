"""Who is calling, and what scope that gives them."""

from typing import Any

from rest_framework import authentication, exceptions
from rest_framework.request import Request

from tenants.credentials import sessions
from tenants.models import Domain, Role, Session, Tenant, User
from tenants.scoping import ALL_DOMAINS, Scope, all_tenants, scope
from tenants.writes.actor import act_as
from unpli.core.api.fields import as_id
from unpli.core.bearer import bearer_token


class BearerAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        if (token := bearer_token(request)) is None:
            return None
        if not (found := self.identify(token)):
            raise exceptions.AuthenticationFailed("Unauthenticated.")
        return found

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"

    def identify(self, token: str) -> tuple[Any, Any] | None:
        """The request's `user` and `auth`, if the token is good."""
        raise NotImplementedError


class SessionAuthentication(BearerAuthentication):
    """A knox token or an access token. `request.auth` is the `Session`."""

    def identify(self, token: str) -> tuple[User, Session] | None:
        if (session := sessions.from_bearer(token)) is None:
            return None
        act_as(session.user)
        return session.user, session


def scope_for(user: User, tenant_id: Any = None, domain_id: Any = None) -> Scope | None:
    """Where `user` works, given the tenant and domain they ask for.

    Only a superadmin picks a tenant, and has no scope until they do. Only admins pick a domain.
    """
    tenant = user.tenant_id
    if tenant is None:
        if not tenant_id:
            return None
        with all_tenants():
            tenant = _existing(Tenant, tenant_id, "tenant context unavailable: no such tenant.")
    if not user.is_at_least(Role.ADMIN):
        return Scope(tenant, user.domain_id or ALL_DOMAINS)
    if not domain_id:
        return Scope(tenant)
    with scope(tenant):
        return Scope(
            tenant, _existing(Domain, domain_id, "domain context unavailable: no such domain.")
        )


def _existing(model: Any, wanted: Any, message: str) -> int:
    pk = as_id(wanted)
    if pk is None or not model.objects.filter(pk=pk).exists():
        raise exceptions.PermissionDenied(message)
    return pk
