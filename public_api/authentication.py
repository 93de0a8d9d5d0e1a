"""Partners' tokens. They work here and nowhere else."""

from typing import Any, NamedTuple

import orjson
from django.contrib.auth.models import AnonymousUser
from drf_spectacular.extensions import OpenApiAuthenticationExtension

from catalog.documents.revisions import WHOLE_TENANT
from catalog.models.documents import LatestChange
from tenants.authentication import BearerAuthentication
from tenants.credentials.secrets import digest_of
from tenants.models import ApiToken, Domain, Tenant
from unpli.core.sql import Sql


class Partner(NamedTuple):
    token_id: int
    tenant_id: int
    domain_id: int | None
    scopes: list[str]
    #: The name of its domain, or else of its tenant.
    owner_name: str
    #: As `current_stamp`, for what the token reads.
    stamp: int | None = None


_PARTNER = f"""
    SELECT token.id, token.tenant_id, token.domain_id, token.scope,
        COALESCE(domain.name, tenant.name), latest.stamp
    FROM {ApiToken._meta.db_table} token
    JOIN {Tenant._meta.db_table} tenant ON tenant.id = token.tenant_id
    LEFT JOIN {Domain._meta.db_table} domain ON domain.id = token.domain_id
    LEFT JOIN {LatestChange._meta.db_table} latest ON latest.tenant_id = token.tenant_id
        AND latest.domain_id = COALESCE(token.domain_id, {WHOLE_TENANT})
    WHERE token.digest = %s AND token.enabled AND tenant.is_active
        AND COALESCE(domain.is_active, TRUE)
"""


class TokenAuthentication(BearerAuthentication):
    """`request.auth` is the `Partner`. A page that is kept needs no other query."""

    def identify(self, token: str) -> tuple[AnonymousUser, Partner] | None:
        for token_id, tenant_id, domain_id, scopes, *rest in Sql(_PARTNER, digest_of(token)).rows():
            partner = Partner(token_id, tenant_id, domain_id, orjson.loads(scopes), *rest)
            return AnonymousUser(), partner
        return None


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "publicToken"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer", "description": "Made at /api/api-tokens."}
