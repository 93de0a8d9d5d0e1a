import re
from datetime import datetime, timedelta

from django.utils import timezone

from catalog.models import Store
from tests.catalog.samples import both, event, timed, venue_at
from tests.office.pages import Office
from tests.world import Api, partner


def test_publishing_in_bulk_keeps_to_the_domain(world, operator, admin):
    ours, theirs = (event(api, status="draft")["id"] for api in (operator, Api(world.a.south_user)))
    office, token = Office(world.a.north_user), partner(world.a.tenant)
    office.act("catalog/event/", "publish", ours, theirs)
    assert token.ids("/api/public/events") == [ours]
    office.act("catalog/event/", "unpublish", ours)
    assert token.ids("/api/public/events") == []
    assert world.a.north_user.email in office.text(f"catalog/event/{ours}/history/")


def test_duplicating_makes_a_draft_a_year_later(world, operator):
    made = timed(operator, "2026-06-24T21:00")
    Office(world.a.north_user).act("catalog/event/", "duplicate", made["id"])
    original, copy = operator.read("/api/events")["data"]
    assert (original, copy["status"]) == (made, "draft")
    assert copy["schedules"][0]["start_datetime"].startswith("2027-06-2")


def test_a_tokens_secret_is_shown_once(world):
    office = Office(world.a.north_user)
    shown = office.submit("tenants/apitoken/add/", {"name": "Sito", "scope": ["events:read"]})
    secret = re.search(r"Bearer ([\w-]+)", shown.text)[1]
    assert Api(token=secret).get("/api/public/events").status_code == 200
    assert secret not in office.text("tenants/apitoken/")


def test_the_home_page_lists_what_is_not_ready(world, operator):
    pk = event(operator)["id"]
    home = Office(world.a.north_user).page("")
    assert "No date" in home.text_content()
    assert f"/admin/catalog/event/{pk}/change/" in home.xpath("//a/@href")


def test_a_list_keeps_what_lacks_something(world, operator):
    address = operator.create("/api/addresses", street="Via Roma", city="Besana")["id"]
    venue_at(operator, 45.7, 9.2, name=both("Completa"), address_id=address, categories=["Ville"])
    venue_at(operator, 45.7, 9.2, name=both("Sperduta"), categories=["Ville"])
    listed = Office(world.a.north_user).text("catalog/venue/", missing="any")
    assert ("Sperduta" in listed, "Completa" in listed) == (True, False)


def test_a_store_can_be_picked_on_a_form_that_was_opened_a_while_ago(world, operator, monkeypatch):
    store, office = operator.create("/api/stores", name=both("Osteria")), Office(world.a.north_user)
    values = office.values("catalog/restaurant/add/") | {"store": store["id"]}
    later = timezone.now() + timedelta(minutes=5)
    monkeypatch.setattr(Store._meta.get_field("issue_datetime"), "get_default", lambda: later)
    assert office.post("/admin/catalog/restaurant/add/", values).status_code == 302
    office.save("catalog/store/add/", {"name_it": "Forno"})
    issued = operator.read("/api/stores")["data"][-1]["issue_datetime"]
    assert abs(datetime.fromisoformat(issued) - later) < timedelta(seconds=1)
