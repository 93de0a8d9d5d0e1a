from datetime import datetime

import pytest
from django.utils import timezone

from agenda.wording import ordinary_case, sentence_case, span_text, town_name
from catalog.dates.timetable import Span


@pytest.mark.parametrize(
    "title",
    [
        *("Festa dell'Oratorio", "Sagra di San Rocco", "24 Ore di Calcio", "La Notte dei Falo"),
        *("XXV Palio dei Rioni", "Festa AVIS e AIDO", "Via G. Scirea - Il Parco", "A.S.D. Erba"),
        *("Sant'Anna in Festa", "Un Po' di Musica con DJ Max", "Mago's Fest", "Città dei Vini"),
        "Festa 'Birra' in Piazza",
    ],
)
def test_a_title_in_capitals_gets_ordinary_case(title):
    assert ordinary_case(title.upper()) == title


def test_an_apostrophe_for_an_accent():
    assert ordinary_case("LOCALITA' PEDENA") == "Località Pedena"
    assert town_name("ALME'") == "Almè"


def test_what_has_a_small_letter_is_left_alone():
    assert ordinary_case("SAGRA del PESCE") == "SAGRA del PESCE"
    assert sentence_case("Musica. POI CENA") == "Musica. POI CENA"


def test_a_text_in_capitals():
    assert (
        sentence_case("CENA E NOVITA'. VEDI HTTP://A.IT/B") == "Cena e novità. Vedi HTTP://A.IT/B"
    )


@pytest.mark.parametrize(
    ("last", "text"), [("23:59", "5"), ("23:59:59", "5"), ("23:00", "5, 00:00 – 23:00")]
)
def test_a_whole_day_has_no_hours(last, text):
    ends = (datetime.fromisoformat(f"2027-06-05T{each}") for each in ("00:00", last))
    assert span_text(Span(*map(timezone.make_aware, ends)), "j") == text
