"""Partners' tokens. They work here and nowhere else."""

from dataclasses import dataclass
from typing import Any

import orjson
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest
from drf_spectacular.extensions import OpenApiAuthenticationExtension

from catalog.documents.revisions import WHOLE_TENANT
from catalog.models.documents import LatestChange
from tenants.authentication import BearerAuthentication
from tenants.credentials.secrets import digest_of
from tenants.models import ApiToken, Domain, Tenant
from unpli.core.limits import client_network
from unpli.core.sql import Sql
from unpli.core.tuples import GrownTuple


@dataclass(frozen=True)
class Partner(GrownTuple):
    _fields = ("token_id", "tenant_id", "domain_id", "scopes", "owner_name")

    token_id: int
    tenant_id: int
    domain_id: int | None
    scopes: list[str]
    #: The name of its domain, or else of its tenant.
    owner_name: str
    #: As `current_stamp`, for what the token reads.
    stamp: int | None = None


# Subqueries, because PostgreSQL takes longer to plan joins than to answer either.
_PARTNER = f"""
    SELECT id, tenant_id, domain_id, scope,
        (SELECT name FROM {Tenant._meta.db_table} WHERE id = token.tenant_id AND is_active),
        (SELECT name FROM {Domain._meta.db_table} WHERE id = token.domain_id AND is_active),
        (SELECT stamp FROM {LatestChange._meta.db_table} WHERE tenant_id = token.tenant_id
            AND domain_id = COALESCE(token.domain_id, {WHOLE_TENANT}))
    FROM {ApiToken._meta.db_table} token WHERE digest = %s AND enabled
"""


def find_partner(token: str) -> Partner | None:
    for pk, tenant_id, domain_id, scopes, *names, stamp in Sql(_PARTNER, digest_of(token)).rows():
        if None not in (owners := names if domain_id else names[:1]):
            return Partner(pk, tenant_id, domain_id, orjson.loads(scopes), owners[-1], stamp)
    return None


def limit_key(request: HttpRequest, partner: Partner | None) -> str:
    """By address too, because a token may sit in a page that many visitors open."""
    return f"token {partner.token_id if partner else 'none'} {client_network(request)}"


class TokenAuthentication(BearerAuthentication):
    """`request.auth` is the `Partner`."""

    def identify(self, token: str) -> tuple[AnonymousUser, Partner] | None:
        return (AnonymousUser(), partner) if (partner := find_partner(token)) else None


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "publicToken"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer", "description": "Made at /api/api-tokens."}
