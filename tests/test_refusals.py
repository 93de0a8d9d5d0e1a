"""Bearers, limits and database errors are read and worded alike, whichever route meets them."""

from unittest.mock import patch
from uuid import uuid4

import pytest
from django.db import IntegrityError, transaction
from django.test import Client

from catalog.models import Contact, MediaResource
from tenants.models import Domain
from tenants.scoping import scope
from tests.world import PASSWORD, Api
from unpli.core.api.errors import as_api_error

PDF = "JVBERi0xLjQK"


@pytest.mark.parametrize("header", ["Bearer {}", "bearer {}", "BEARER  {} "])
def test_a_bearer_is_read_in_any_case(operator, settings, header):
    media = operator.create("/api/media-resources", binary_content=PDF)
    name = {"it": "Bozza", "en": "Draft"}
    operator.create("/api/events", name=name, status="draft", media_resource_ids=[media["id"]])
    settings.METRICS_TOKEN = operator.token
    client = Api(authorization=header.format(operator.token))
    assert Api().get(media["file_url"]).status_code == 404
    for path in ("/api/me", media["file_url"], "/metrics"):
        assert client.get(path).status_code == 200, path


@pytest.mark.parametrize("token", ["", "è", "a\0b", "a.b\0.c"])
def test_a_malformed_bearer_is_unauthenticated(db, token):
    for path in ("/api/me", "/api/public/events", "/api/conservation-points"):
        assert Api(token=token).get(path).status_code == 401, path


@pytest.mark.parametrize(("path", "field"), [("/cucina", "email"), ("/admin/login/", "username")])
def test_a_page_answers_a_throttled_sign_in_with_429(world, limits, path, field):
    def sign_in(password):
        return Client().post(path, {field: world.a.admin.email, "password": password})

    assert [sign_in("wrong").status_code for _ in range(5)] == [200] * 5
    refused = sign_in(PASSWORD)
    assert refused.status_code == 429
    assert 0 < int(refused["Retry-After"]) <= 60
    assert "Too many" in refused.text


def error_of(tenant, write):
    with scope(tenant), pytest.raises(IntegrityError) as caught, transaction.atomic():
        write()
    return caught.value


def test_a_value_that_another_request_took_is_a_conflict(world):
    error = error_of(world.a.tenant, lambda: Domain.objects.create(name="Nord", slug="north"))
    assert as_api_error(error).status_code == 409


@pytest.mark.parametrize(
    "write",
    [
        lambda: Contact.objects.create(type="phone", value=None),
        lambda: [MediaResource.objects.create(file_key=key) for key in [uuid4()] * 2],
        lambda: [Contact.objects.create(pk=7, type="phone", value="1") for _ in range(2)],
    ],
    ids=["a null", "a generated key", "an id"],
)
def test_what_only_a_bug_can_cause_is_raised_in_the_api_and_the_back_office(world, admin, write):
    error = error_of(world.a.tenant, write)
    browser = Client()
    browser.force_login(world.a.admin)
    with patch.object(Contact, "save", side_effect=error):
        with pytest.raises(IntegrityError):
            admin.post("/api/contacts", {"type": "phone", "value": "1"})
        with pytest.raises(IntegrityError):
            browser.post("/admin/catalog/contact/add/", {"type": "phone", "value": "1"})
