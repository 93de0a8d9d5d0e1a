"""Partners' tokens. They work here and nowhere else."""

from typing import Any, NamedTuple

from django.contrib.auth.models import AnonymousUser
from drf_spectacular.extensions import OpenApiAuthenticationExtension

from tenants.authentication import BearerAuthentication
from tenants.credentials.secrets import digest_of
from tenants.models import ApiToken, Domain, Tenant
from unpli.core.bulk import select_rows


class Partner(NamedTuple):
    token_id: int
    tenant_id: int
    domain_id: int | None
    scopes: list[str]
    #: The name of its domain, or else of its tenant.
    owner_name: str


class TokenAuthentication(BearerAuthentication):
    """`request.auth` is the `Partner`. Three lookups by key cost less than one ORM query."""

    def identify(self, token: str) -> tuple[AnonymousUser, Partner] | None:
        columns = ["enabled", "id", "tenant_id", "domain_id", "scope"]
        found = select_rows(ApiToken, columns, "digest", [digest_of(token)])
        if not (found and found[0][0]):
            return None
        _, token_id, tenant_id, domain_id, scopes = found[0]
        owners = select_rows(Tenant, ["is_active", "name"], "id", [tenant_id])
        owners += select_rows(Domain, ["is_active", "name"], "id", [domain_id] if domain_id else [])
        if not all(is_active for is_active, _ in owners):
            return None
        return AnonymousUser(), Partner(token_id, tenant_id, domain_id, scopes, owners[-1][1])


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "publicToken"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer", "description": "Made at /api/api-tokens."}
