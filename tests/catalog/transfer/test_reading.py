"""Headings and cells, as regional portals and volunteers write them. The rows are invented."""

from datetime import datetime

import pytest

from catalog.transfer import LAYOUTS
from catalog.transfer.reading.rows import read_rows
from tests.catalog.transfer.files import ROME, counts, dates_of, load, only, warned
from unpli.core.tables import write_csv, write_xlsx

#: For each kind of file: a heading, a cell under it, and the field that it must be read as.
FILES = [
    (
        "accommodations",
        """id|7|alt_id; codeserc|050AAT1|; tipologia|Agriturismi|categories; nome|Il Pino|name;
        citta|Lari|city; stelle|2|stars; url|www.pino.example|website; lt|43.1|latitude;
        lg|10.9|longitude""",
    ),
    (
        "accommodations",
        """PROVINCIA|BG|province; LOCALITA|Lago|hamlet; NOME_COMUNE|Lovere|city;
        CATEGORIA|Alberghiere|categories; CLASSIFICAZIONE|3 stelle|stars;
        DENOMINAZIONE_STRUTTURA|Sole|name; TEL|035 123456|phone; WEB|sole.example|website;
        CAMERE|12|rooms; LETTI|20|beds; BAGNI|12|; GEO_X|10.07|longitude; GEO_Y|45.81|latitude""",
    ),
    (
        "accommodations",
        """Denominazione ATL|Langhe|; Nome struttura|Sole|name; Categoria|***|stars;
        Numero civico|3|street_number; Indirizzo posta elettronica|a@b.example|email;
        Sito internet|sole.example|website; N. posti letto|9|beds; Numero camere|4|rooms;
        PISCINA|Vero|service; Cod. ISTAT comune|004003|; Partita IVA|01234567890|vat_number""",
    ),
    (
        "venues",
        """CODICE_SEDE|12|alt_id; DENOMINAZIONE_MUSEO|Civico|name; DENOMINAZIONE_SEDE|Rocca|;
        TIPOLOGIA_MUSEO|Arte|categories; COMUNE_SEDE|Lodi|city; PROVINCIA_SEDE|LO|province;
        INDIRIZZO_SEDE|Via Roma|street; CAP_SEDE|26900|zip_code; TELEFONO_SEDE|0371 12345|phone;
        SITO_WEB_SEDE|museo.example|website; location|(45.3, 9.5)|point""",
    ),
    (
        "venues",
        """ccomune|Ispica|city; cprovincia|RAGUSA|province; cnome|Museo|name;
        canno_inserimento|2015|; cidentificatore_in_openstreetmap|37|alt_id;
        clongitudine|14.9|longitude; clatitudine|36.7|latitude""",
    ),
    ("venues", "denominazi|Rocca|name; descrizion|Antica|description; Stato|Italia|country"),
    (
        "stores",
        """Ragione sociale|Rossi snc|company_name; Insegna|Il Forno|name; Stato|Attivo|status;
        settore_merceologico|Alimentare|categories; TipoVia|VIA|street_type;
        DescrizioneVia|ROMA|street; LONG_X_4326|9.1|longitude; LAT_Y_4326|45.4|latitude""",
    ),
    (
        "restaurants",
        """TIPOLOGIA|RISTORANTE|categories; NOME|Da Ada|name; VIA|via Roma 1|street;
        CITTA'|PISA|city; LAT|43.7|latitude; LONG|10.3|longitude; Tipo di cucina|toscana|cuisine""",
    ),
    (
        "events",
        """Titolo evento|Festa|name; Titolo (EN)|Fair|name_en; Località|Agliate|city;
        Location|Parco|venue; Dal|4/7/2026|start_date; Al|5/7/2026|end_date;
        Orario|18-23|start_time; Programma|Musica e balli|description;
        Ingresso|Gratuito|price_info; A cura di|AVIS|organizer""",
    ),
    (
        "events",
        """title|Fair|name; start_time|2026-07-04T19:00|start_date; category|Food|categories;
        end_time|2026-07-04T23:00|end_date; image_url|https://a.example/b.jpg|images""",
    ),
    ("events", "Giorno|Sabato|; Data|4/7/2026|start_date; Manifestazione|Festa|name; N.|1|"),
    ("routes", "Nome percorso|Anello|name; Lunghezza (m)|4500|distance; Durata|1h30|min_duration"),
]


def read(resource, text):
    return read_rows(LAYOUTS[resource], text.encode(), {})


@pytest.mark.parametrize(("resource", "description"), FILES)
def test_headings(resource, description):
    columns = [column.strip().split("|") for column in description.split(";")]
    headings, cells, _fields = zip(*columns, strict=True)
    report = read(resource, ";".join(headings) + "\n" + ";".join(cells)).report
    assert report.columns == {heading: field or None for heading, _cell, field in columns}
    assert report.warnings == []


@pytest.mark.parametrize(
    ("resource", "heading", "cell", "expected"),
    [
        ("accommodations", "stelle", "quattro stelle", {"stars": 4}),
        ("accommodations", "stelle", "3", {"stars": 3}),
        ("routes", "km", "12,5", {"distance": 12.5}),
        ("routes", "lunghezza (m)", "12.500,0", {"distance": 12.5}),
        ("routes", "durata", "2:15", {"min_duration": 135}),
        ("routes", "durata", "2 ore e 30 min", {"min_duration": 150}),
        ("routes", "durata (ore)", "1,5", {"min_duration": 90}),
        ("routes", "durata", "45 min", {"min_duration": 45}),
        ("venues", "orari", "10.30", {"opening_times": "10.30"}),
        ("venues", "provincia", "Monza e Brianza", {"province": "MB"}),
        ("venues", "comune", "Edolo (BS)", {"city": "Edolo", "province": "BS"}),
        ("venues", "descrizione", "<p>Uno</p><p>&egrave;</p>", {"description": "Uno\nè"}),
        (
            "events",
            "luogo",
            "Villa Cusani, Via Caprotti, 1, 20841 Carate Brianza MB, Italia",
            {"venue": "Villa Cusani", "street": "Via Caprotti, 1", "city": "Carate Brianza"}
            | {"zip_code": "20841", "province": "MB", "country": "Italia"},
        ),
    ],
)
def test_cells(resource, heading, cell, expected):
    table = read(resource, f'nome\t{heading}\nA\t"{cell}"')
    assert (table.rows, table.report.warnings) == ([{"name": "A", **expected}], [])


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("tel", "0564 324068 - 3398781794", {"phone": ["0564 324068", "3398781794"]}),
        ("tel", "050/555003", {"phone": ["050/555003"]}),
        ("tel", "0584/48403 / 345-9882831", {"phone": ["0584/48403", "345-9882831"]}),
        ("mail", "a@b.example c@d.example", {"email": ["a@b.example", "c@d.example"]}),
        (
            "contatti",
            "Anna, tel. 333 1234567 - anna@b.example",
            {"email": ["anna@b.example"], "phone": ["333 1234567"], "contact_name": ["Anna"]},
        ),
    ],
)
def test_contacts(heading, cell, expected):
    [row] = read("stores", f"nome\t{heading}\nA\t{cell}")
    assert {name: list(map(str, row[name])) for name in row if name != "name"} == expected


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("data;ora;ora fine", "4/7/26;20.30;1:00", ["2026-07-04 20:30 > 07-05 01:00"]),
        (
            "data;orario",
            "sabato 4 luglio 2026;dalle 18 alle 24",
            ["2026-07-04 18:00 > 07-05 00:00"],
        ),
        ("data", "dal 30 luglio al 2 agosto 2026", ["2026-07-30 00:00 > 08-02 23:59"]),
        ("data", "4/7/2026 09:00-12:00", ["2026-07-04 09:00 > 07-04 12:00"]),
        ("data", "4-5 luglio 2026", ["2026-07-04 00:00 > 07-05 23:59"]),
        ("data", "04/07/2026 - 05/07/2026", ["2026-07-04 00:00 > 07-05 23:59"]),
        ("data", "4 e 11 luglio 2026 ore 21", ["2026-07-04 21:00", "2026-07-11 21:00"]),
        ("data;ora", "4/5 luglio 2026;21", ["2026-07-04 21:00", "2026-07-05 21:00"]),
        ("data;anno", "28 dicembre - 2 gennaio;2026", ["2026-12-28 00:00 > 01-02 23:59"]),
        ("dal;al", "2026-07-04T00:00:00;2026-07-05T00:00:00", ["2026-07-04 00:00 > 07-05 23:59"]),
        ("dal;al", "2026-07-04T17:00Z;2026-07-05 00:00", ["2026-07-04 19:00 > 07-05 00:00"]),
        (
            "dal;al;orario;cadenza;tranne",
            "1/10/2026;1/11/2026;9-13;ogni domenica;11 e 18 ottobre",
            [f"2026-{day} 09:00 > {day} 13:00" for day in ("10-04", "10-25", "11-01")],
        ),
        (
            "dal;al;ora;ricorrenza",
            "1/10/2026;30/11/2026;9;ultimo sabato del mese",
            ["2026-10-31 09:00 > 10-31 23:59", "2026-11-28 09:00 > 11-28 23:59"],
        ),
    ],
)
def test_dates(operator, columns, cells, expected):
    text = f"nome;{columns}\nFesta;{cells}"
    assert load(operator, "events", text)["warnings"] == []
    assert dates_of(only(operator, "events")) == expected
    assert counts(load(operator, "events", text)) == {"unchanged": 1}


def test_a_workbook_gives_the_dates_that_its_csv_does(operator):
    def at(day, hour):
        return datetime(2026, 7, day, hour, tzinfo=ROME)

    rows = [["nome", "inizio", "fine"], ["A", at(4, 19), at(5, 0)], ["B", at(6, 9), at(6, 12)]]
    assert counts(load(operator, "events", write_csv(rows))) == {"created": 2}
    assert counts(load(operator, "events", write_xlsx({"Feste": rows}))) == {"unchanged": 2}


def test_a_missing_year_comes_from_the_title_and_is_reported(operator):
    report = load(operator, "events", "Calendario 2027\n\nevento;quando\nFesta;4 luglio")
    assert warned(report) == [(4, "quando")]
    assert dates_of(only(operator, "events")) == ["2027-07-04 00:00 > 07-04 23:59"]


@pytest.mark.parametrize("cell", ["4", "luglio 2026", "da definire", "9-4 luglio 2026", "1/1/1850"])
def test_a_date_is_never_guessed(operator, cell):
    assert warned(load(operator, "events", f"nome;data\nFesta;{cell}")) == [(2, "data")]
    assert only(operator, "events")["schedules"] == []
