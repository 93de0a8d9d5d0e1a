"""Every form of every model, with every input filled: all is stored, and an error loses nothing."""

import re
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from catalog import models
from catalog.services.media import stored_file
from haccp.models import Menu
from tenants.backoffice import site
from tenants.models import DomainLogo, KeptUpload, Tenant, User
from tenants.scoping import all_tenants, scope
from tests.agenda.pages import menu_of
from tests.catalog.samples import both
from tests.isolation.scene import rolled_back
from tests.office.filling import controls_of, html_of, mistake_in, poster, value_for
from tests.office.pages import Office, errors_of, values_of
from tests.office.test_every_page import fill, first_row
from tests.world import make_world

pytestmark = pytest.mark.django_db

PAGES = [page for page in site._registry.values() if not page.read_only]
#: Inputs that exclude each other. A form is filled up to three times, each without one of these.
LEFT_OUT = (
    r"(.*-)?(count|duration)|remove_\w+|whole_federation|store|schedule",
    r"(.*-)?(until_\w+|end_time)|remove_\w+|whole_federation|store|schedule",
    r"(.*-)?(until_\w+|end_time)|track|logo|manages_domain",
)
#: For the last filling: the inputs that give way to another, if the form has that one.
GIVE_WAY = {
    "whole_federation": r"domain",
    "schedule": r"(dates|recurrences|event_occurrences)-.*",
    "store": r"store-.*",
}
TRIED_ELSEWHERE = {"remove_logo"}  # In test_people.py.


@pytest.fixture(scope="module")
def filled(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), rolled_back():
        world = make_world()
        fill(world.a)
        yield world


def is_left_out(name, controls, variant, model):
    is_parent = name == getattr(model, "parent_link", None) == "schedule"
    is_extension = issubclass(model, models.StoreExtension)
    if is_parent or (name == "store" and not is_extension):
        return False
    rivals = [each for key, each in GIVE_WAY.items() if key in controls and variant == 2]
    return any(re.fullmatch(each, name) for each in (LEFT_OUT[variant], *rivals))


def width_of(content):
    return Image.open(BytesIO(content)).width


def is_stored(name, value, row, turn):
    """For the inputs that a form does not show again. `None` for any other."""
    width = width_of(poster(turn))
    match name:
        case "add-phone" | "add-email" | "add-www":
            return row.contacts.filter(type=name[4:], value=value[0]).exists()
        case "add-picture":
            return width_of(stored_file(row.media_resources.latest("pk").pk)[0]) == width
        case "file":
            return width_of(stored_file(row.pk)[0]) == width
        case "logo":
            return width_of(DomainLogo.objects.get(of=row).content) == width
        case "track":
            return row.geometry["coordinates"] == [
                [lon, float(f"45.{turn + 1}")] for lon in (9.1, 9.2)
            ]
        case "remove_track":
            return row.geometry is None
        case "new_password":
            return row.check_password(value[0])
        case "renew":
            return row.digest != row.digest_before
        case _ if name.startswith("store-add-"):
            return is_stored(name.removeprefix("store-"), value, row.store, turn)
    return None


def plain(texts):
    with suppress(InvalidOperation):
        return [Decimal(text) for text in texts]
    return texts


def assert_read_back(office, page, row, typed, turn):
    opened = office.page(page.url("change", row.pk).removeprefix("/admin/"))
    shown = values_of(opened) | {e.name: [e.value] for e in opened.xpath("//select[@disabled]")}
    if "new_venue-name_it" in typed:
        venue = office.values(f"catalog/venue/{(new := row.venues.latest('pk').pk)}/change/")
        shown |= {f"new_venue-{name}": value for name, value in venue.items()}
        shown["venues"].remove(str(new))
    for links, added in (("contacts", "add-phone"), ("media_resources", "add-picture")):
        for prefix in ("", "store-"):
            if prefix + added in typed:
                shown[prefix + links] = sorted(shown[prefix + links], key=int)[:1]
    if "store" in typed and "store" not in shown:
        shown["store"] = [str(row.store_id)]
    for name in (parent for parent in ("itinerary", "schedule") if parent not in shown):
        shown[name] = [str(getattr(row, f"{name}_id", ""))]
    if "company" in typed:
        shown["company"] = [str(row.company_id)]
    wrong = {}
    for name, value in typed.items():
        stored = is_stored(name, value, row, turn)
        if not (stored or (stored is None and plain(shown.get(name, [])) == plain(value))):
            wrong[name] = (value, shown.get(name))
    assert wrong == {}


def send(office, path, turn, variant, has_mistake, page, row_of):
    """Fill in the form and save it. Returns what was typed."""
    opened = office.page(path)
    controls, counts = controls_of(opened)
    values = values_of(opened)
    kept = {n: c for n, c in controls.items() if not is_left_out(n, controls, variant, page.model)}
    typed = {name: value_for(name, each, turn, row_of) for name, each in kept.items()}
    typed |= {"role": ["user"]} if page.model is User else {}
    for total, count in counts.items():
        if any(name.startswith(total.removesuffix("TOTAL_FORMS")) for name in typed):
            values[total] = count
    if has_mistake:
        name, bad = mistake_in(kept)
        refused = office.post(f"/admin/{path}", values | typed | {name: bad})
        assert refused.status_code == 200
        again = values_of(html_of(refused))
        texts = {n: v for n, v in typed.items() if isinstance(v, list) and n != name}
        assert {n: again.get(n) for n in texts} == texts
        answer = office.resubmit(refused, {name: typed[name]} if name in typed else {})
    else:
        answer = office.post(f"/admin/{path}", values | typed)
    if "adminform" in (answer.context or {}):
        pytest.fail(f"{path}: {errors_of(answer)}")
    return typed, controls


@pytest.mark.parametrize("has_mistake", [False, True], ids=["at once", "after an error"])
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.opts.label)
def test_every_input_is_stored(filled, page, has_mistake):
    world, office, model = filled, Office(filled.superadmin), page.model
    offered, tried = set(), set()

    def row_of(linked):
        if linked is models.Store and issubclass(model, models.StoreExtension):
            return models.Store.objects.create(name=both("Libero"), domain=world.a.north)
        if linked is Menu:
            return menu_of(world.a.tenant)
        if linked is models.Schedule:
            start = "2040-01-01T10:00Z"
            return linked.objects.create(name="Libero", start_datetime=start, domain=world.a.north)
        return first_row(linked, world.a.tenant, world.a.north)

    for variant in range(len(LEFT_OUT)):
        if offered and offered - tried <= TRIED_ELSEWHERE:
            break
        with rolled_back(), all_tenants() if model is Tenant else scope(world.a.tenant):
            row = first_row(model, world.a.tenant)
            can_add = office.get(page.url("add")).status_code == 200
            for turn in (0, 1) if can_add else (1,):
                before = set(model.objects.values_list("pk", flat=True))
                url = page.url("change", row.pk) if turn else page.url("add")
                arguments = (turn, variant, has_mistake, page, row_of)
                digest = getattr(row, "digest", None)
                typed, controls = send(office, url.removeprefix("/admin/"), *arguments)
                row = (
                    model.objects.filter(pk=row.pk)
                    if turn
                    else model.objects.exclude(pk__in=before)
                ).get()
                row.digest_before = digest
                assert_read_back(office, page, row, typed, turn)
                offered |= {re.sub(r"-\d+-", "-", name) for name in controls}
                tried |= {re.sub(r"-\d+-", "-", name) for name in typed}
    assert offered - tried <= TRIED_ELSEWHERE


def test_a_kept_file_is_its_senders_alone_and_is_not_lost_in_silence(filled):
    office, other = Office(filled.a.north_user), Office(filled.a.south_user)
    path = "catalog/event/add/"
    refused = office.submit(path, {"add-picture": SimpleUploadedFile("a.png", poster(0))})
    assert "no longer here" in errors_of(other.resubmit(refused, {"name_it": "Festa"}))
    twice = office.resubmit(refused, {})
    assert ("a.png" in twice.text, KeptUpload.objects.count()) == (True, 1)
    KeptUpload.objects.all().delete()
    assert "no longer here" in errors_of(office.resubmit(twice, {"name_it": "Festa"}))
    damaged = office.submit(path, {"add-picture": SimpleUploadedFile("b.png", b"text")})
    assert "add-picture-kept" not in damaged.text
