import pytest

from agenda.wording import ordinary_case, sentence_case, town_name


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
