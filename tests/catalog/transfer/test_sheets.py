"""Layouts, addresses and documents beyond the cases, and what the report says of them."""

# ruff: noqa: E501  (a sample file reads best on one line)

import io
import json

import pytest
import xlsxwriter
from django.utils import translation

from catalog.transfer import LAYOUTS
from catalog.transfer.reading.rows import read_rows
from catalog.transfer.template import FIELDS, template_of
from tests.catalog.transfer.files import counts, dates_of, load, only, records, refusal
from unpli.core.tables import cells, write_xlsx
from unpli.core.tables.style import Style


def read(content, resource="events"):
    return read_rows(
        LAYOUTS[resource], content.encode() if isinstance(content, str) else content, {}
    )


def values(table, *names):
    return [tuple(row.get(name) for name in names) for row in table]


def said(report):
    return " ".join(each["message"] for each in report["warnings"])


@pytest.mark.parametrize(
    "text",
    [
        "```csv\nNome,Comune\nRocca,Edolo\nTorre,Edolo\n```",
        "| Nome | Comune |\n|---|---|\n| Rocca | Edolo |\n| Torre | Edolo |",
        "Nome;Comune\nALTA VALLE;\nRocca;Edolo\nBASSA VALLE;\nTorre;Edolo",
        "Nome;Comune\nRocca;Edolo\n;\nIn centro;\nTorre;come sopra",
        "Nome;Comune\nRocca;Edolo\nTorre;〃\n* gli orari possono cambiare;",
        "Nome;Comune\nRocca;Edolo\nTorre;Edolo\nGli orari possono cambiare senza alcun preavviso.;",
        "Comune;Nome;Tipo\nEdolo;;\n;Rocca;Castello\n;Torre;Castello",
        '```json\n{"a": {"b": {"c": [{"nome": "Rocca", "comune": "Edolo"}, {"nome": "Torre", "comune": "Edolo"}]}}}\n```',
        '<r><meta><title>Elenco</title></meta><rows><row nome="Rocca" comune="Edolo"/><row nome="Torre" comune="Edolo"/></rows></r>',
        "<rss><channel><title>Luoghi</title><link>https://a.example</link><item><title>Rocca</title><comune>Edolo</comune></item><item><title>Torre</title><comune>Edolo</comune></item></channel></rss>",
    ],
)  # fmt: skip
def test_only_records_become_records(text):
    assert values(read(text, "venues"), "name", "city") == [("Rocca", "Edolo"), ("Torre", "Edolo")]


def test_a_record_may_have_a_name_alone():
    table = read("Nome;Comune\nRocca;Edolo\nMulino;\nTorre;Edolo\nPonte;", "venues")
    assert [row["name"] for row in table] == ["Rocca", "Mulino", "Torre", "Ponte"]


def test_a_sheet_of_another_kind_is_named_and_not_read():
    table = read(
        write_xlsx(
            {
                "Giugno": [["Nome", "Data", "Comune"], ["Festa", "5/6/2027", "Edolo"]],
                "Luoghi": [["Nome", "Via"], ["Rocca", "Via Alta"]],
                "Luglio": [["Data", "Nome", "Comune", "Ora"], ["boh", "Sagra", "Edolo", "21"]],
            }
        )
    )
    assert [row["name"] for row in table] == ["Festa", "Sagra"]
    first, second = (each.message for each in table.report.warnings)
    assert "import “Luoghi”" in first
    assert second.startswith("Sheet “Luglio”: “boh” is not a date")


def test_errors_and_formulas_with_no_result_are_reported():
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Nome", "Comune", "Telefono", "Via"])
        sheet.write(1, 0, "Rocca")
        sheet.write_formula(1, 1, "=VLOOKUP(A2,X:Y,2)", value="#N/A")
        sheet.write_formula(1, 2, "=X1", value="")
        sheet.write_formula(1, 3, "=X2", value="Via Alta")
    for content in (output.getvalue(), "Nome;Comune;Telefono;Via\nRocca;#N/D;=X1;Via Alta"):
        table = read(content, "venues")
        assert values(table, "city", "phone", "street") == [(None, None, "Via Alta")]
        assert [each.column for each in table.report.warnings] == ["Comune", "Telefono"]


def test_unused_columns_are_shown_wherever_their_content_is():
    text = "Nome;Vuota;Colore;\n" + "Rocca;;;\n" * 400 + "Torre;;rosso;x"
    assert read(text, "venues").report.unused == {"Colore": ["rosso"], "column 4": ["x"]}


def test_too_many_columns(operator):
    assert "1000 columns" in refusal(operator, "venues", "nome;" + "x;" * 1000 + "\nRocca")


@pytest.mark.parametrize("parse", [cells.number, cells.measure])
def test_an_exponent_has_no_thousands_mark(parse):
    assert parse("1.275E+01", Style(["1,5"])) == 12.75


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Villa Filippini, Besana in Brianza", ("Villa Filippini", None, "Besana in Brianza", "MB")),
        ("Via Roma 1 Edolo", (None, "Via Roma 1", "Edolo", "BS")),
        ("Teatro - Via Roma, 1 - 25048 Edolo (BS)", ("Teatro", "Via Roma, 1", "Edolo", "BS")),
        ("Rocca, Via Alta 2, Edolo, Brescia, Lombardia, 25048, Italy", ("Rocca", "Via Alta 2", "Edolo", "BS")),
        ("Area feste, Borgoverde, Italia", ("Area feste", None, "Borgoverde", None)),
        ("Area feste, Borgoverde (Fraz. Colle) (MB)", ("Area feste", None, "Borgoverde", "MB")),
        ("Milano", (None, None, "Milano", "MI")),
        ("Via Milano", ("Via Milano", None, None, None)),
        ("Sala civica, primo piano", ("Sala civica, primo piano", None, None, None)),
        ("Lago", ("Lago", None, None, None)),
    ],
)  # fmt: skip
def test_the_town_in_an_address(text, expected):
    assert values(read(f"Evento;Luogo\nFesta;{text}"), "venue", "street", "city", "province") == [
        expected
    ]


def test_a_towns_short_name_finds_its_place(operator):
    load(operator, "events", "Evento;Luogo;Comune\nA;Villa;Besana in Brianza\nB;Villa;Besana")
    load(operator, "events", "Evento;Luogo;Comune\nC;Villa;BESANA")
    venue = only(operator, "venues")
    assert (venue["address"]["province"], venue["geolocation"]) == ("MB", None)


def test_a_register():
    text = (
        "Denominazione;Categoria;P.IVA;Codice CIN;N. camere singole;Numero totale delle camere;Tot. posti letto disponibili\n"
        "Sole;Albergo 3 stelle S;1234567890;IT017068A1ABCDEFGH;2;12;30\n"
        "Luna;Affittacamere;;;;;\nStella;Residence ****;;;;;"
    )
    assert values(
        read(text, "accommodations"), "categories", "stars", "vat_number", "cin", "rooms", "beds"
    ) == [
        (("Albergo",), 3, "01234567890", "IT017068A1ABCDEFGH", 12, 30),
        (("Affittacamere",), None, None, None, None, None),
        (("Residence",), 4, None, None, None, None),
    ]


def test_nested_objects():
    event = {
        "title": {"rendered": "Pane &amp; vino"},
        "startDate": "2027-07-10",
        "location": {"name": "Rocca", "address": {"streetAddress": "Via Alta 2", "addressLocality": "Edolo"}, "geo": {"latitude": 46.18, "longitude": 10.33}},
        "categories": [{"name": "Cibo, vino"}, {"name": "Arte &amp; musica"}],
        "organizer": [{"name": "AVIS"}, {"name": "CAI"}],
        "image": {"url": "https://a.example/b.jpg"},
    }  # fmt: skip
    names = ("name", "venue", "street", "city", "latitude", "categories", "organizer", "images")
    assert values(read(json.dumps({"data": {"items": [event]}})), *names) == [
        ("Pane & vino", "Rocca", "Via Alta 2", "Edolo", 46.18, ("Cibo, vino", "Arte & musica"), "AVIS, CAI", ("https://a.example/b.jpg",))
    ]  # fmt: skip


@pytest.mark.parametrize("language", ["it", "en"])
@pytest.mark.parametrize("resource", FIELDS)
def test_the_template_needs_no_mapping(resource, language):
    with translation.override(language):
        report = read(template_of(resource), resource).report
    assert list(report.columns.values()) == FIELDS[resource]


def test_a_doubtful_date_is_a_draft_until_it_is_corrected(operator):
    report = load(operator, "events", "Evento;Data\nFesta;metà agosto")
    assert "“metà agosto” is not a date" in said(report)
    assert "kept as a draft" in said(report)
    assert only(operator, "events")["status"] == "draft"
    assert counts(load(operator, "events", "Evento;Data\nFesta;15/8/2027")) == {"updated": 1}
    assert only(operator, "events")["status"] == "published"
    load(operator, "events", "Evento;Data\nFesta;metà agosto")
    event = only(operator, "events")
    assert (event["status"], dates_of(event)) == ("published", ["2027-08-15 00:00 > 08-15 23:59"])


LIST = (
    "Evento;Data;Ora;Luogo;Comune\nSagra del ravioli;24/07/2037;19.00;Area feste;Edolo\n"
    "Cinema;3 e 10 luglio 2037;21-23;Corte;Edolo\nMercato;ogni lunedì di luglio 2037;;Piazza;Edolo\n"
)


def programme(api):
    return sorted(
        (
            e["name"]["it"],
            dates_of(e),
            e["venues"][0]["name"]["it"],
            e["venues"][0]["address"]["city"],
        )
        for e in records(api, "events")
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("ravioli", "raviolo"),
        ("Sagra del ravioli", "Cena in piazza"),
        ("24/07", "24/08"),
        ("19.00", "20.00"),
        ("Area feste;Edolo", "Area feste;Sonico"),
        ("3 e 10 luglio", "4 luglio"),
        ("21-23", "20.30"),
        ("ogni lunedì", "ogni martedì"),
        ("ogni lunedì di luglio", "7 luglio"),
    ],
)
def test_a_correction_equals_a_fresh_import(operator, old, new):
    load(operator, "events", LIST)
    assert counts(load(operator, "events", LIST.replace(old, new))) == {
        "updated": 1,
        "unchanged": 2,
    }
    corrected = programme(operator)
    for event in records(operator, "events"):
        operator.delete(f"/api/events/{event['id']}")
    assert counts(load(operator, "events", LIST.replace(old, new))) == {"created": 3}
    assert programme(operator) == corrected


@pytest.mark.parametrize(("day", "is_named"), [("25/07/2037", True), ("24/07/2038", False)])
def test_another_file_overwrites_nothing(operator, day, is_named):
    load(operator, "events", LIST)
    report = load(operator, "events", f"Evento;Data;Comune\nSagra del ravioli;{day};Edolo")
    assert counts(report) == {"created": 1}
    assert ("duplicate of “Sagra del ravioli” (24/07/2037)" in said(report)) is is_named


def test_a_row_number_is_not_an_id(operator):
    def numbered(*names):
        return "ID;Nome;Comune\n" + "\n".join(f"{n};{x};Edolo" for n, x in enumerate(names, 1))

    load(operator, "venues", numbered("Rocca", "Torre", "Mulino"))
    before = {each["name"]["it"]: each["id"] for each in records(operator, "venues")}
    load(operator, "venues", numbered("Rocca", "Ponte", "Torre", "Mulino"))
    after = {each["name"]["it"]: each["id"] for each in records(operator, "venues")}
    assert len(after) == 4
    assert before.items() <= after.items()


def test_a_loose_heading_over_other_values_is_not_read():
    table = read("Nome;Stelle;Aria condizionata camere\nSole;nessuna;Tutte", "accommodations")
    assert (table.report.warnings, list(table.report.unused)) == ([], ["Aria condizionata camere"])


def test_a_morning_and_an_afternoon(operator):
    text = (
        "Evento;Data;Ora\nA;5/6/2027;10:30-12:30 e 15:00-18:00\nB;5 giugno 2027 ore 10-12 e 15-18;"
    )
    assert load(operator, "events", text)["warnings"] == []
    assert [dates_of(each) for each in records(operator, "events")] == [
        ["2027-06-05 10:30 > 06-05 12:30", "2027-06-05 15:00 > 06-05 18:00"],
        ["2027-06-05 10:00 > 06-05 12:00", "2027-06-05 15:00 > 06-05 18:00"],
    ]


def test_a_warning_on_every_row_hides_no_other():
    rows = "".join(f"Rocca {number};900;\n" for number in range(1100))
    report = read(f"Nome;Altitudine;Email\n{rows}Torre;;boh", "venues").report.as_dict()
    assert report["warnings"][-2]["column"] == "Email"
