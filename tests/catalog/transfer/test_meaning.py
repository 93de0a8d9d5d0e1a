"""What a volunteer means is what is published, or the report says what is in doubt."""

# ruff: noqa: E501  (a sample file reads best on one line)

import pytest

from tests.catalog.transfer.files import counts, dates_of, exported, load, only, records
from tests.catalog.transfer.test_date_phrases import dates, read, shown
from tests.catalog.transfer.test_sheets import read as read_text
from tests.catalog.transfer.test_sheets import values
from unpli.core.tables import write_xlsx


def said(table):
    return " ".join(each.message for each in table.report.warnings)


@pytest.mark.parametrize(
    ("cells", "statuses", "countries"),
    [
        ("confermato;da confermare;annullato per pioggia", "published draft cancelled", ""),
        ("da confermare;non pubblicare;vediamo", "draft draft draft", ""),
        ("chiedere a Gino", "draft", ""),
        ("Evento annullato;RINVIATA al 20;non annullato;annullato se piove", "cancelled postponed draft draft", ""),
        ("SI;NO;ok", "published draft published", ""),
        ("#N/A;confermata", "draft published", ""),
        ("Italia;Svizzera;Burkina Faso", "", "Italia,Svizzera,Burkina Faso"),
        ("IT;SI;CH", "", "IT,SI,CH"),
    ],
)  # fmt: skip
def test_the_cells_say_whether_stato_is_a_status_or_a_country(cells, statuses, countries):
    table = read(["Titolo", "Stato"], *(["Festa", cell] for cell in cells.split(";")))
    assert " ".join(row["status"] for row in table if "status" in row) == statuses
    assert ",".join(row["country"] for row in table if "country" in row) == countries


def test_a_status_is_never_a_country_beside_another_status():
    table = read_text("Titolo;Status;Stato;Nazione\nFesta;bozza;confermato;Burkina Faso")
    assert values(table, "status", "country") == [("draft", "Burkina Faso")]


def test_an_unreadable_status_is_a_draft_with_a_short_warning(operator):
    [warning] = load(operator, "events", "Titolo;Data;Stato\nFesta;5/6/2027;boh")["warnings"]
    assert warning["message"].endswith("rinviato or archiviato. The record is kept as a draft.")
    assert len(warning["message"]) < 130
    assert only(operator, "events")["status"] == "draft"


@pytest.mark.parametrize(
    ("name", "note", "is_warned"),
    [
        ("Concerto della banda - ANNULLATO", "", True),
        ("Concerto", "ANNULLATA per lutto", True),
        ("[Rinviata] Gita", "", True),
        ("Gita (sospesa)", "", True),
        ("Gita", "Pranzo al sacco. La gita è stata rimandata al 20", True),
        ("Gita", "In caso di pioggia sarà annullata", False),
        ("Gita al ponte sospeso", "Chiuso il lunedì", False),
        ("Annullo filatelico", "Annullato se piove", False),
    ],
)
def test_a_name_or_a_note_that_calls_it_off(name, note, is_warned):
    assert ("is off" in said(read(["Evento", "Note"], [name, note]))) == is_warned
    assert not said(read(["Evento", "Note", "Stato"], [name, note, "annullato"]))


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("LUGLIO - AGOSTO", "07-01, 08-05"),
        ("Luglio e agosto 2027", "07-01, 08-05"),
        ("da giugno ad agosto", "06-03, 07-01, 08-05"),
        ("GIU – AGO", "06-03, 07-01, 08-05"),
        ("giugno/agosto", "06-03, 08-05"),
        ("DICEMBRE - GENNAIO", "12-02, 2028-01-06"),
        ("TUTTO L'ANNO", "01-07, 02-04, 03-04, 04-01, 05-06"),
        ("ESTATE", "draft"),
        ("Bella stagione", "draft"),
        ("DOPO LA SCUOLA", "draft"),
        ("DAL 15 LUGLIO AL 20 AGOSTO", "draft"),
    ],
)
def test_a_rule_under_a_title(title, expected):
    text = f"Giorno;Evento;Comune\nMAGGIO;;\n12;Concerto;Breno\n{title};;\nogni primo giovedì;Cinema;Breno"
    assert dates(text, "2027.csv") == ["05-12", expected]


def test_a_rule_in_a_season_or_a_month_that_is_not_understood():
    assert dates("Estate 2027\nEvento;Data\nCinema;tutti i giovedì") == ["draft"]
    text = "Mese;Giorno;Evento\nmaggio;1;A\ngiugno;2;B\nestate;ogni lunedì;C\n;ogni sabato;D"
    assert dates(text, "2027.csv") == ["05-01", "06-02", "draft", "draft"]


HOURS = """
dal 12 al 14 agosto | 19:00-23:30 | 08-12 19:00..08-12 23:30, 08-13 19:00..08-13 23:30, 08-14 19:00..08-14 23:30 |
6-7 febbraio | dalle 14 alle 18 | 02-06 14:00..02-06 18:00, 02-07 14:00..02-07 18:00 |
6-7 febbraio ore 14-18 |  | 02-06 14:00..02-06 18:00, 02-07 14:00..02-07 18:00 |
3-4 e 10 luglio | 19-24 | 07-03 19:00..07-04 00:00, 07-04 19:00..07-05 00:00, 07-10 19:00..07-11 00:00 |
dal 2 al 4 luglio | dalle 19 all'una | 07-02 19:00..07-03 01:00, 07-03 19:00..07-04 01:00, 07-04 19:00..07-05 01:00 |
5-6 giugno | 22-4 | 06-05 22:00..06-06 04:00 | one stretch
4-6 giugno | 18-12 | 06-04 18:00..06-06 12:00 | one stretch
5-6 giugno | 12.30 e 19.30 | 06-05 12:30, 06-05 19:30, 06-06 12:30, 06-06 19:30 |
ogni sabato dal 5 al 12 giugno | 12.30 e 19.30 | 06-05 12:30, 06-05 19:30, 06-12 12:30, 06-12 19:30 |
ogni sabato dal 5 al 12 giugno | 9-12 / 15-18 | 06-05 09:00..06-05 12:00, 06-05 15:00..06-05 18:00, 06-12 09:00..06-12 12:00, 06-12 15:00..06-12 18:00 |
5 giugno | 9-12 / 15-18 | 06-05 09:00..06-05 12:00, 06-05 15:00..06-05 18:00 |
5 giugno | 9.00-12.00 15.00-18.00 | 06-05 09:00..06-05 12:00, 06-05 15:00..06-05 18:00 |
5 giugno | dalle 8 alle 12 e dalle 14 alle 19 | 06-05 08:00..06-05 12:00, 06-05 14:00..06-05 19:00 |
5 giugno | 16 e 21 | 06-05 16:00, 06-05 21:00 |
5 giugno | 21 e 30 | 06-05 21:30 |
5 giugno | 10 e 15 | 06-05 10:15 | start at 10:15
5 giugno | ore 9 di sera | 06-05 21:00 |
5 giugno ore 8 e mezza di sera |  | 06-05 20:30 |
5 giugno | dalle 3 alle 6 del pomeriggio | 06-05 15:00..06-05 18:00 |
5 giugno | dalle 9 alle 6 di sera | 06-05 09:00..06-05 18:00 |
5 giugno | dalle 10 all’una | 06-05 10:00..06-05 13:00 |
5 giugno | dalle 21 alle 2 di notte | 06-05 21:00..06-06 02:00 |
5 giugno | da mezzogiorno a mezzanotte | 06-05 12:00..06-06 00:00 |
5 giugno | dalle 20 fino a mezzanotte e mezza | 06-05 20:00..06-06 00:30 |
24 dicembre | mezzanotte | 12-24 23:59..12-24 | 23:59
24 dicembre a mezzanotte |  | 12-24 23:59..12-24 | 23:59
5 giugno | ritrovo 8.30 partenza 9.00 | 06-05 08:30 | start at 08:30
5 giugno | partenza ore 9, rientro ore 17 | 06-05 09:00..06-05 17:00 |
5 giugno | dalle 10 alle 6 | 06-05 10:00..06-06 06:00 | write 18:00
5 giugno | 22-6 | 06-05 22:00..06-06 06:00 |
5 giugno | fino alle 23 | 06-05 | not a time
5 giugno | rientro 17 | 06-05 | not a time
dal 3 ottobre |  | 10-03 | one end
da domenica 3 ottobre | 10 | 10-03 10:00 | one end
fino al 30 settembre |  | draft | not a date
"""


@pytest.mark.parametrize("line", HOURS.strip().splitlines())
def test_days_with_hours(line):
    days, hours, expected, warning = (each.strip() for each in line.split("|"))
    table = read(["Evento", "Data", "Ora", "Anno"], ["Festa", days, hours, "2027"])
    assert shown(table.rows[0]) == expected
    assert warning in said(table) if warning else not said(table)


def test_a_start_and_an_end_with_their_own_times_are_one_stretch():
    assert dates("Evento;Dal;Dalle;Al;Alle\nA;5/6/2027;9;6/6/2027;18") == [
        "06-05 09:00..06-06 18:00"
    ]
    assert dates("Evento;Inizio;Fine\nA;5/6/2027 9:00;6/6/2027 18:00") == [
        "06-05 09:00..06-06 18:00"
    ]
    each_day = ["06-05 09:00..06-05 18:00, 06-06 09:00..06-06 18:00"]
    assert dates("Evento;Dal;Al;Orario\nA;5/6/2027;6/6/2027;9-18") == each_day
    assert dates("Evento;Data;Dalle;Alle\nA;5-6 giugno 2027;9;18") == each_day


def test_daily_hours_are_stored_exported_and_corrected(operator):
    text = "Evento;Data;Ora\nSagra;%s agosto 2027;19-23\nMostra;dal 1 giugno al 30 settembre 2027;10-12 / 15-18"
    load(operator, "events", text % "12-15")
    feast, show = records(operator, "events")
    assert dates_of(feast) == [f"2027-08-{day} 19:00 > 08-{day} 23:00" for day in range(12, 16)]
    assert dates_of(show, 999)[242:] == [
        "2027-09-30 10:00 > 09-30 12:00",
        "2027-09-30 15:00 > 09-30 18:00",
    ]
    for again in (text % "12-15", exported(operator, "events")):
        assert counts(load(operator, "events", again)) == {"unchanged": 2}
    load(operator, "events", text % "12")
    assert dates_of(records(operator, "events")[0]) == ["2027-08-12 19:00 > 08-12 23:00"]


def test_rows_of_one_id_join_their_daily_dates(operator):
    load(
        operator,
        "events",
        "Id;Evento;Data;Ora\n7;Sagra;3-4 luglio 2027;19-23\n7;Sagra;10-11 luglio 2027;19-23",
    )
    assert [each[8:10] for each in dates_of(only(operator, "events"))] == ["03", "04", "10", "11"]


@pytest.mark.parametrize("between", [",", ", ", " ", " - ", " e ", "\n", ""])
def test_two_links_in_a_cell(between):
    links = (
        "https://example.org/w_1,h_2/g.jpg",
        "https://example.org/?url=https://example.org/h.jpg",
    )
    [row] = table = read(["Evento", "Locandina", "Sito"], ["Festa", *[between.join(links)] * 2])
    assert row["images"] == tuple(each.value for each in row["website"]) == links
    assert not said(table)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (362900123, "0362900123"), (276543210, "0276543210"), ("805551234", "0805551234"),
        (3331234567, "3331234567"), (335123456, "335123456"), (800123456, "800123456"), ("0362900123", "0362900123"),
    ],
)  # fmt: skip
def test_a_phone_regains_its_zero(cell, expected):
    [row] = table = read_text(write_xlsx({"a": [["Evento", "Telefono"], ["Festa", cell]]}))
    assert row["phone"][0].value == expected
    assert ("first 0" in said(table)) == (expected != str(cell))


@pytest.mark.parametrize(
    ("heading", "cell", "is_warned"),
    [
        ("Tipologia", "Albergo 3 stelle S", True), ("Tipologia", "Hotel *** superior", True),
        ("Stelle", "3S", True), ("Stelle", "tre stelle Superior", True), ("Stelle", "3 stars", False), ("Tipologia", "Hotel 3 stars", False),
    ],
)  # fmt: skip
def test_what_follows_the_stars_is_not_lost_in_silence(heading, cell, is_warned):
    table = read_text(f"Nome;{heading}\nAdamello;{cell}", "accommodations")
    assert values(table, "stars") == [(3,)]
    assert ("number of stars" in said(table)) == is_warned
