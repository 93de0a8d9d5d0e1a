import random
from decimal import Decimal

import pytest

from structures.models import CostOption, Structure
from tenants.scoping import scope
from tests.structures.planner import STRUCTURES, SUMMER, faults, price
from unpli.core.geo import Point, distance_km

SEARCH = f"{STRUCTURES}/search"
FAR = {"latitude": 46.2542, "longitude": 10.5071}
NEAR = {"latitude": 45.6, "longitude": 10.2}


def bulk(world, places):
    with scope(world.a.tenant):
        return Structure.objects.bulk_create(
            Structure(name=f"N{n}", slug=f"n{n}", type="land", latitude=lat, longitude=lon)
            for n, (lat, lon) in enumerate(places)
        )


def test_the_answer_and_its_defaults(keeper, anonymous):
    rows = [
        {"season": "winter", "units": ["RS", "LC"]},
        {"season": "summer", "units": ["LC", "EG"]},
    ]
    house = keeper.structure("Casa", rows, [price(10, city_tax_per_night=1.5)], **FAR)
    assert anonymous.read(SEARCH) == {
        "items": [
            {name: house[name] for name in ("id", "slug", "name", "province", "type", "address")}
            | FAR
            | {"distance_km": 77.749, "estimated_cost": 11.5, "cost_band": "medium"}
            | {"seasons": ["summer", "winter"], "units": ["EG", "LC", "RS"]}
        ],
        "page": 1,
        "page_size": 20,
        "total": 1,
        "sort": "created_at",
        "order": "desc",
        "base_coords": {"lat": 45.5966, "lon": 10.1655},
    }


def test_text_province_type_and_distance(keeper):
    keeper.structure("Città dei Ragazzi", province="BS", **FAR)
    keeper.structure("Prato", type="land", address="Via della CITTÀ 100%", **NEAR)
    keeper.structure("Ignota", latitude=45.6)
    assert keeper.found(q="città") == ["Prato", "Città dei Ragazzi"]
    assert keeper.found(q="%") == keeper.found(type="land") == ["Prato"]
    assert keeper.found(province="bs") == ["Città dei Ragazzi"]
    assert keeper.found(max_km=77.749) == ["Prato", "Città dei Ragazzi"]
    assert keeper.found(max_km=77.748) == ["Prato"]
    assert len(keeper.found(max_km=30_000)) == 2


def test_season_and_unit_hold_on_one_row(keeper):
    rows = [{"season": "winter", "units": ["LC"]}, {"season": "summer", "units": ["EG", "RS"]}]
    keeper.structure("Split", rows)
    keeper.structure("Open", [SUMMER, SUMMER])
    keeper.structure("Shut")
    assert keeper.found(season="summer") == keeper.found(unit="LC") == ["Open", "Split"]
    assert keeper.found(season="summer", unit="LC") == keeper.found(unit="ALL") == ["Open"]
    assert keeper.found(season="winter", unit="EG") == []


def test_bands_include_their_upper_limit(keeper, settings):
    for name, amounts in {"A": [8], "B": [8, 8.01], "C": [15], "D": [15.01], "E": []}.items():
        keeper.structure(name, prices=map(price, amounts))
    bands = ("cheap", "medium", "expensive")
    assert [keeper.found(cost_band=band) for band in bands] == [["A"], ["C", "B"], ["D"]]
    settings.COST_BAND_CHEAP_MAX = Decimal(15)
    assert keeper.found(cost_band="cheap") == ["C", "B", "A"]


def test_the_band_filter_agrees_with_the_band_shown(world, keeper):
    chance = random.Random(1)
    with scope(world.a.tenant):
        CostOption.objects.bulk_create(
            CostOption(
                structure=structure,
                model="forfait",
                amount=limit - Decimal(chance.randint(108, 112)) / 100,
                city_tax_per_night=Decimal("1.1"),
            )
            for structure in bulk(world, [(None, None)] * 90)
            for limit in [chance.choice([8, 15])] * chance.randint(1, 4)
        )
    everything = keeper.read(SEARCH, page_size=100)["items"]
    for band in ("cheap", "medium", "expensive"):
        shown = [item["name"] for item in everything if item["cost_band"] == band]
        assert keeper.found(cost_band=band, page_size=100) == shown != []


def test_sorting(keeper):
    for name, place in {"beta": FAR, "Èremo": {}, "Alfa": NEAR, "Zeta": FAR, "èlite": {}}.items():
        keeper.structure(name, **place)
    assert keeper.found(sort="Name", order="ASC") == ["Alfa", "beta", "Zeta", "èlite", "Èremo"]
    assert keeper.found(sort="name") == ["Èremo", "èlite", "Zeta", "beta", "Alfa"]
    assert keeper.found(sort="distance", order="asc") == ["Alfa", "beta", "Zeta", "Èremo", "èlite"]
    assert keeper.found(sort="distance") == ["beta", "Zeta", "Alfa", "Èremo", "èlite"]
    assert keeper.found(order="asc") == ["beta", "Èremo", "Alfa", "Zeta", "èlite"]


@pytest.mark.parametrize("base", [Point(45.5, 9.2), Point(0, 0), Point(90, -180)])
def test_distances_from_the_groups_own_base_are_haversine(world, keeper, base):
    chance = random.Random(2)
    places = [(chance.uniform(-90, 90), chance.uniform(-180, 180)) for _ in range(60)]
    places += [base, (1e-200, 5e-324), (-90, 0), (0, 180)]
    bulk(world, places)
    answer = keeper.read(SEARCH, sort="distance", order="asc", page_size=100, **base._asdict())
    assert answer["base_coords"] == base._asdict()
    expected = sorted(round(distance_km(base, Point(*place)), 3) for place in places)
    assert [item["distance_km"] for item in answer["items"]] == expected


def test_pages_never_overlap_and_cost_the_same(world, keeper, django_assert_max_num_queries):
    bulk(world, [(45, 9)] * 25)
    pages = [keeper.found(sort="distance", page=page, page_size=10) for page in (1, 2, 3, 10**15)]
    assert [name for page in pages for name in page] == [f"N{n}" for n in range(25)]
    with django_assert_max_num_queries(8) as queries:
        assert keeper.read(SEARCH, sort="distance", page_size=24)["total"] == 25
    assert any("LIMIT 24" in query["sql"] for query in queries)


@pytest.mark.parametrize(
    "query",
    [
        *("page=0", "page=x", "page_size=101", "page_size=0", "q=", "max_km=0", "max_km=nan"),
        *("type=tent", "season=monsoon", "unit=lc", "cost_band=free", "province=BSX"),
        *("lat=91&lon=0", "lon=inf&lat=0", "q=%00"),
    ],
)
def test_a_bad_parameter_is_422(anonymous, query):
    assert faults(anonymous.get(f"{SEARCH}?{query}")) == [f"query.{query.partition('=')[0]}"]


def test_a_base_needs_both_coordinates(anonymous):
    assert faults(anonymous.get(SEARCH, {"lat": 45})) == ["query.lon"]


@pytest.mark.parametrize("name", ["sort", "order"])
def test_a_bad_sort_or_order_is_400(anonymous, name):
    response = anonymous.get(SEARCH, {name: "sideways"})
    assert response.status_code == 400
    assert name in response.json()["detail"]
