"""A page is kept until anything in its scope changes, and is never stale."""

import gzip

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.catalog.samples import event, timed
from tests.world import Api, partner
from unpli.core.memo import Memo

PAGE = "/api/public/events"


def queries(api, **params):
    with CaptureQueriesContext(connection) as statements:
        api.read(PAGE, **params)
    return len(statements)


def test_a_repeated_page_is_one_query_until_its_scope_is_written(world, operator):
    event(operator)
    whole, north = partner(world.a.tenant), partner(world.a.tenant, world.a.north)
    assert min(queries(whole), queries(north)) > 1
    assert queries(whole) == queries(north) == 1
    event(Api(world.a.south_user))
    assert queries(north) == 1
    assert (len(whole.ids(PAGE)), len(north.ids(PAGE))) == (2, 1)


def test_a_domain_sees_a_move_and_an_edit_of_what_it_shares(world, admin):
    north, south = (partner(world.a.tenant, each) for each in (world.a.north, world.a.south))
    contact = admin.create("/api/contacts", type="phone", value="0362 1")["id"]
    made = event(admin, domain_id=world.a.north.pk, contact_ids=[contact])["id"]
    assert (north.ids(PAGE), south.ids(PAGE)) == ([made], [])
    admin.change(f"/api/contacts/{contact}", value="0362 2")
    assert north.read(PAGE)["data"][0]["contacts"][0]["value"] == "0362 2"
    admin.change(f"/api/events/{made}", domain_id=world.a.south.pk)
    assert (north.ids(PAGE), south.ids(PAGE)) == ([], [made])


def test_a_kept_page_keeps_its_headers_and_its_checks(world, operator):
    event(operator, description={"it": "parole " * 200, "en": "words"})
    token = partner(world.a.tenant)
    first, again = token.get(PAGE), token.get(PAGE)
    assert first.content == again.content
    assert all(first[name] == again[name] for name in ("ETag", "Content-Type", "Vary"))
    assert token.get(PAGE, headers={"If-None-Match": first["ETag"]}).status_code == 304
    for _ in range(2):
        packed = token.get(PAGE, headers={"Accept-Encoding": "gzip"})
        assert gzip.decompress(packed.content) == first.content
        assert {"Authorization", "Accept-Encoding"} <= set(packed["Vary"].split(", "))
    assert partner(world.a.tenant, scopes=["venues:read"]).get(PAGE).status_code == 403
    assert partner(world.b.tenant).ids(PAGE) == []


@pytest.mark.parametrize("params", [{"sort": "next_date"}, {"period": "last_24h"}])
def test_what_follows_the_clock_is_not_kept(world, operator, params):
    soon, later = (timed(operator, f"2040-06-0{day}T19:00")["id"] for day in (1, 5))
    token = partner(world.a.tenant)
    assert token.ids(PAGE, **params) == [soon, later]
    with time_machine.travel("2040-06-03"):
        assert token.ids(PAGE, **params) == ([later, soon] if "sort" in params else [])


def test_the_memo_is_bounded(settings):
    settings.READ_CACHE_MB = 1
    memo = Memo(share=0.5)
    for key in range(10):
        memo.keep(key, "page", 100_000)
    memo.keep("huge", "page", 2**20)
    assert [key for key in (*range(10), "huge") if memo.get(key)] == [5, 6, 7, 8, 9]


def test_a_kept_page_is_counted_and_refused_like_any_other(world, admin, limits, settings):
    settings.API_RATE_LIMIT = "3/m"
    token = partner(world.a.tenant)
    answers = [token.get(PAGE) for _ in range(4)]
    assert [(each.status_code, each["X-RateLimit-Remaining"]) for each in answers] == [
        *((200, "2"), (200, "1"), (200, "0"), (429, "0"))
    ]


@pytest.mark.parametrize(
    ("edit", "status"), [({"enabled": False}, 401), ({"scope": ["venues:read"]}, 403)]
)
def test_a_changed_token_loses_its_kept_pages(admin, edit, status):
    made = admin.create("/api/api-tokens", name="Partner", scope=["events:read"])
    (token := Api(token=made["token"])).read(PAGE)
    admin.change(f"/api/api-tokens/{made['id']}", **edit)
    assert token.get(PAGE).status_code == status
