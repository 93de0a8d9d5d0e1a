"""Searching by comune, province and region, on all three APIs."""

import pytest
from django.utils import translation

from catalog.admin.dashboard.readiness import Gap, unready
from catalog.models import Event
from tenants.scoping import scope
from tests.catalog.samples import both, event
from tests.world import partner
from unpli.core import comuni
from unpli.core.comuni.lookup import UnknownPlace, comune_from, label_of, region_from

MONZA = comune_from("Monza").position


def event_in(api, position=None, **address):
    venue = {"name": both("Piazza"), "address_id": api.create("/api/addresses", **address)["id"]}
    if position:
        at = api.create("/api/geolocations", y_coord=position[0], x_coord=position[1])
        venue["geolocation_id"] = at["id"]
    return event(api, venue_ids=[api.create("/api/venues", **venue)["id"]])["id"]


@pytest.mark.parametrize(
    ("label", "spellings"),
    [
        ("Monza (MB)", [" MONZA ", "108033", "f704", "Monza MB"]),
        ("Cantù (CO)", ["cantu'", "Cantu", "13041"]),
        ("Castro (BG)", ["castro bg", "Castro, Bergamo", "Castro - BG"]),
        ("Bolzano (BZ)", ["Bozen"]),
        ("Paternò (CT)", ["paternò"]),
    ],
)
def test_a_comune_is_read_as_people_type_it(label, spellings):
    assert {label_of(comune_from(text)) for text in [label, *spellings]} == {label}


def test_every_comune_is_read_back_from_its_label():
    assert [each for each in comuni.all_comuni() if comune_from(label_of(each)) != each] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Castro", "Several comuni are called “Castro”. Did you mean Castro (BG), Castro (LE)?"),
        ("Monza (BG)", "There is no comune “Monza (BG)”. Did you mean Monza (MB)"),
        ("Vimercatte", "There is no comune “Vimercatte”. Did you mean Vimercate (MB)"),
        ("Carate", "Carate Brianza (MB)"),
        ("Bergamo alta", "Did you mean Bergamo (BG)?"),
        ("Como centro storico", "Did you mean Como (CO)?"),
        ("Cesano Madermo", "Cesano Maderno (MB)"),
        ("S. Pellegrino", "San Pellegrino Terme (BG)"),
        ("s margherita lig", "Santa Margherita Ligure (GE)"),
        ("999999", "There is no comune “999999”."),
        ("", "There is no comune “”."),
    ],
)
def test_an_unknown_comune_is_named_with_its_candidates(text, message):
    with translation.override("en"), pytest.raises(UnknownPlace) as refusal:
        comune_from(text)
    assert message in str(refusal.value)


def test_the_regions_have_istats_codes():
    names = [region_from(str(code)) for code in range(1, 21)]
    assert set(names) == {each.region for each in comuni.all_comuni()}
    assert (names[2], names[19]) == ("Lombardia", "Sardegna")


def test_near_finds_towns_too_and_coordinates_do_not(operator, find, world):
    bergamo, lissone = event_in(operator, city="Bergamo"), event_in(operator, city="LISSONE")
    monza = event_in(operator, MONZA, city="Monza")
    event_in(operator, (41.9, 12.5), city="Monza")
    event_in(operator, city="Monza", country="Svizzera")
    assert find(near="monza") == [lissone, monza]
    assert find(near="monza", radius=1) == [monza]
    assert find(lat=MONZA.lat, lon=MONZA.lon) == find(bbox="45,9,46,10") == [monza]

    def nearest(**params):
        return partner(world.a.tenant).ids("/api/public/events", sort="distance", **params)

    assert nearest(near="Monza", radius=50) == [monza, lissone, bergamo]
    assert nearest(lat=MONZA.lat, lon=MONZA.lon)[2:4] == [bergamo, lissone]
    with scope(world.a.tenant):
        assert unready(Event.objects.filter(pk=lissone), [Gap.POSITION]).exists()


def test_a_comune_whose_position_is_unknown_finds_its_own(operator, find, world):
    own = event_in(operator, city="Bagno di Romagna")
    event_in(operator, comune_from("Bagno di Romagna").position, city="Meldola")
    assert find(near="Bagno di Romagna") == [own]
    assert own not in find(near="Meldola")
    query = {"near": "Bagno di Romagna", "sort": "distance"}
    assert partner(world.a.tenant).ids("/api/public/events", **query) == [own]


def test_province_and_region_follow_from_any_part_of_an_address(operator, find):
    by_town = event_in(operator, city="Clusone")
    by_name = event_in(operator, city="Una frazione", province="Bergamo")
    by_position = event_in(operator, (45.8, 10.06), city="Castro")
    moved = event_in(operator, city="Carate Brianza", province="MI")
    by_region = event_in(operator, region="LOMBARDIA")
    olbia = event_in(operator, city="Olbia", province="OT")
    event_in(operator, city="Castro")
    bergamo = [by_town, by_name, by_position]
    assert find(province="bg") == find(province="BERGAMO", region="3") == bergamo
    assert find(province="Monza e Brianza,OT") == [moved, olbia]
    assert find(region="lombardia") == [*bergamo, moved, by_region]
    assert find(region="Sardegna,Südtirol") == find(province="SS") == [olbia]
    assert find(province="BG", region="Veneto") == []


def test_a_bad_place_is_refused_by_name(operator, find):
    assert find(near="Atlantide", province="XX", region="Padania") == {"near", "province", "region"}
    assert find(near="Monza", lat=45, lon=9) == {"near"}
    assert "from near" in operator.get("/api/events", {"radius": 5}).json()["message"]
    assert find(near="Monza", radius=51) == {"radius"}
    assert "Padania" in operator.get("/api/events", {"region": "Lazio,Padania"}).json()["message"]


def test_an_address_is_still_filtered_by_part_of_its_own_province(operator):
    address = operator.create("/api/addresses", province="Canton Ticino", region="Insubria")
    assert operator.ids("/api/addresses", province="tici", region="insu") == [address["id"]]
