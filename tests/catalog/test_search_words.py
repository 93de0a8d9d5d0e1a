"""Searching by words, and ordering by relevance, on all three APIs."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.documents.query import Criteria, filter_by_criteria
from catalog.models import Event
from tenants.scoping import scope
from tests.catalog.samples import both, event
from tests.world import partner
from unpli.core.italian import forms_of
from unpli.core.text import clean, fold

NUMBERS = """sagra/sagre castagna/castagne fungo/funghi mercatino/mercatini uva/uve oca/oche
    zucca/zucche gnocco/gnocchi formaggio/formaggi ciliegia/ciliegie arancia/arance torneo/tornei
    amico/amici bandiera/bandiere notte/notti artista/artisti uovo/uova uomo/uomini lago/laghi
    vecchio/vecchi orecchia/orecchie
    occhio/occhi spiaggia/spiagge fuoco/fuochi pesca/pesche osteria/osterie
    pizzocchero/pizzoccheri cavaliere/cavalieri"""


def named(api, *names):
    return [api.create("/api/events", name=both(name, name))["id"] for name in names]


@pytest.mark.parametrize("pair", NUMBERS.split())
def test_singular_and_plural_find_each_other(pair):
    singular, plural = pair.split("/")
    assert plural in forms_of(singular)
    assert singular in forms_of(plural)


def test_a_plural_finds_whole_words_only(operator, find):
    sagra, funghi, _ = named(operator, "Sagra della castagna", "Funghi!", "Concerto sul sagrato")
    assert find(q="sagre") == find(q="le sagre delle castagne") == [sagra]
    assert find(q="fungo") == [funghi]


def test_punctuation_and_articles_are_skipped(operator, find):
    monza, avis, saint = named(operator, "Monza e Brianza", "Gita dell'A.V.I.S.", "S.Rocco a Cantù")
    assert find(q="monza-brianza") == find(q="“la Brianza, di Monza”") == [monza]
    assert find(q="l’avis") == find(q="a.v.i.s. gita") == [avis]
    assert find(q="cantu'") == find(q="san rocco") == find(q="santi rocco") == [saint]
    assert find(q="dell'") == [avis]


def test_an_event_is_found_by_its_street(operator, find):
    address = operator.create("/api/addresses", street="Via Caprotti", city="Carate Brianza")
    venue = operator.create("/api/venues", name=both("Villa"), address_id=address["id"])
    there = event(operator, venue_ids=[venue["id"]])["id"]
    event(operator)
    assert find(q="via caprotti, carate") == [there]
    assert find("venues", q="caprotti") == [venue["id"]]


def test_names_come_before_descriptions_and_words_before_parts(operator, find):
    part, whole = (
        event(operator, "Incontro", description=both(text))["id"]
        for text in ("Una manifestazione", "Le feste di una volta")
    )
    best_last = named(operator, "Festaioli", "Feste", "Festa del paese", "Festa")
    expected = [*reversed(best_last), whole, part]
    assert find(q="festa", sort="relevance") == expected
    assert find(q="festa", sort="-relevance") == expected[::-1]
    assert find(q="festa", sort="relevance", per_page=2, page=2) == expected[2:4]
    assert find(sort="relevance") == {"q"}


def test_one_typo_is_forgiven_when_nothing_else_is_found(operator, find):
    polenta, polenza = named(operator, "Sagra della polenta", "Palio di Polenza")
    for words in (
        "sagra plenta",
        "sgara polenta",
        "sagra pollenta",
        "sagre dela polenta",
        "polnete",
    ):
        assert find(q=words, sort="relevance") == [polenta], words
        assert find(q=words) == [], words
    assert find(q="polenza", sort="relevance") == [polenza]
    assert find(q="polenza", sort="relevance", id=polenta) == [polenta]
    for words in ("sgara plenta", "plnta", "xdi"):
        assert find(q=words, sort="relevance") == [], words
    assert find(q="polenza", sort="relevance", per_page=1, page=2) == []


def test_relevance_shows_no_draft_and_no_other_domain(operator, world):
    [shown] = named(operator, "Sagra della polenta")
    event(operator, "Sagra della polenza", status="draft")
    for domain, found in ((world.a.north, [shown]), (world.a.south, []), (world.b.north, [])):
        reader = partner(domain.tenant, domain)
        assert reader.ids("/api/public/events", q="polenza", sort="relevance") == found


def test_a_kept_page_with_a_typo_gives_way_to_the_word_itself(operator, world):
    reader, query = partner(world.a.tenant), {"q": "polenza", "sort": "relevance"}
    forgiven = named(operator, "Polenta")
    assert reader.ids("/api/public/events", **query) == forgiven
    meant = named(operator, "Polenza")
    assert reader.ids("/api/public/events", **query) == meant


def test_the_longest_and_oddest_words_are_answered(operator, find):
    named(operator, "Festa")
    many = " ".join(a + b + "a" for a in "bcgqz" for b in "cgqxzwkjyh")
    for words in (many, "x" * 200, "ﷺ" * 200, '"', "\\", "abcdefghijklmnopqrstuvwx " * 8, "🎉 !"):
        assert find(q=words, sort="relevance") == [], words


PIECES = ["sagra", "Feste", "dell'", "di", "L’", "CITTÀ", "funghi", "S.", "e", "ß", "İ", "½", "🎉"]
TEXTS = st.lists(
    st.sampled_from([*PIECES, *'  %_!-."\\']) | st.characters(codec="utf-8"), max_size=12
).map(lambda pieces: clean("".join(pieces)))


def test_all_that_the_first_release_found_is_still_found(world):
    """Its rule: each run of the query between spaces is somewhere in the text, both folded."""

    @settings(max_examples=120)
    @given(TEXTS, TEXTS, st.data())
    def check(name, description, data):
        made = Event.objects.create(name=both(f"x {name}"), description=both(f"x {description}"))
        text = f"x {name} {description}"
        ends = st.tuples(*[st.integers(0, len(text))] * 2).map(sorted)
        query = " ".join(text[a:b] for a, b in data.draw(st.lists(ends, min_size=1, max_size=3)))
        if all(word in fold(text) for word in fold(query).split()):
            assert made in filter_by_criteria(Event.objects.all(), Criteria(text=query))

    with scope(world.a.tenant):
        check()
