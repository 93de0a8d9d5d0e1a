"""Finding the models, routes, id fields and formats that the suite would otherwise miss."""

import re
from contextlib import suppress

from django.db.models import QuerySet

from tenants.models import ScopedModel, Tenant
from tenants.scoping import ALL_DOMAINS, ScopeError, entered, scope
from tests.isolation.samples import NORTH, Exempt, places
from tests.isolation.scene import PLUGS
from tests.routes import openapi

#: Each model that may have no scope, and why.
UNSCOPED = {
    **dict.fromkeys(
        ("tenants.Session", "tenants.RefreshToken", "tenants.PasswordReset", "knox.AuthToken"),
        "A credential is read to find the scope.",
    ),
    **dict.fromkeys(
        ("auth.Group", "auth.Permission", "contenttypes.ContentType"), "It holds no user's data."
    ),
    "tenants.KeptUpload": "It is read only by its sender, who may have no tenant.",
    "sessions.Session": "A credential of the back office.",
    "admin.LogEntry": "The back office keeps its history in the audit trail instead.",
    "catalog.DocumentFingerprint": "One row, about the code.",
}
ID_FIELD = re.compile(r"(?!alt_id$)(id|.+_ids?|.+Ids?)$")


def samples_of(route):
    plug = PLUGS.get(route.app)
    return plug.samples(route) if plug else None


def route_gaps(route):
    samples = samples_of(route)
    if isinstance(samples, Exempt):
        return
    if not samples:
        yield f"{route}: unknown to the suite"
        return
    operation = route.operation or {}
    tried = {
        tuple(key for key in path if isinstance(key, str))
        for sample in samples
        for path, _ in places(sample.body)
    }
    for content in operation.get("requestBody", {}).get("content", {}).values():
        for path in sorted(set(_id_fields(content["schema"])) - tried):
            yield f"{route}: no sample sends {'.'.join(path)}"
    asked = {query.get("format") for each in samples for query in (each.query, *each.variants)}
    for parameter in operation.get("parameters", ()):
        if parameter["name"] == "format":
            for name in set(parameter["schema"].get("enum", ())) - asked:
                yield f"{route}: no sample asks for {name}"


def _id_fields(schema, path=()):
    if "$ref" in schema:
        schema = openapi()["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    for key in ("allOf", "oneOf", "anyOf"):
        for inner in schema.get(key, ()):
            yield from _id_fields(inner, path)
    if schema.get("items"):
        yield from _id_fields(schema["items"], path)
    for name, inner in schema.get("properties", {}).items():
        if ID_FIELD.match(name):
            yield (*path, name)
        else:
            yield from _id_fields(inner, (*path, name))


def model_gaps(model, scene):
    label, table = model._meta.label, model._meta.db_table
    if label in UNSCOPED:
        return
    if not issubclass(model, ScopedModel):
        yield f"{label}: not scoped"
        return
    links = {field.name for field in model._meta.concrete_fields if field.is_relation}
    for owner in links & {"tenant", "domain", "company"} - model.owner_columns.keys():
        yield f"{label}: not scoped by its {owner}"
    owned = {
        name: {model._meta.pk.to_python(pk) for of, pk in home.keys if of == table}
        for name, home in scene.homes.items()
    }
    if model is not Tenant and not all(owned.values()):
        yield f"{label}: unknown to the suite, as no fill() makes one"
        return
    for manager in model._meta.managers:
        yield from _manager_gaps(manager.all(), owned, scene)


def _manager_gaps(rows: QuerySet, owned, scene):
    label, north = rows.model._meta.label, scene.homes[NORTH]
    with entered(None), suppress(ScopeError):
        rows.exists()
        yield f"{label}: answers with no scope"
    for domain in (ALL_DOMAINS, north.domain):
        with scope(north.tenant, domain):
            seen = set(rows.values_list("pk", flat=True))
        is_narrow = domain is not ALL_DOMAINS and "domain" in rows.model.owner_columns
        for name, home in scene.homes.items():
            is_in_scope = home is north if is_narrow else home.tenant == north.tenant
            if owned[name] and bool(seen & owned[name]) != is_in_scope:
                yield f"{label}: {'hides' if is_in_scope else 'shows'} the rows of {name}"
