import io
import zipfile
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import openpyxl
import pytest

from unpli.core.tables import Column, FileRefused, cells, dates, limits, read_table, synonyms

COLUMNS = [
    Column("name", synonyms("denominazione, nome"), required=True, max_length=40),
    Column("city", synonyms("comune, città")),
    Column("start", synonyms("data inizio"), dates.day),
    Column("end", synonyms("data fine"), dates.day),
    Column("hour", synonyms("ora"), dates.time_of_day),
    Column("price", synonyms("prezzo"), cells.number),
    Column("tags", synonyms("tipo, categoria"), cells.list_of(), many=True),
]
TEXT = "Nome;Città;Data inizio;Prezzo\nSagra del baccalà;Cantù;03/08/2024;12,50\nPalio;Forlì;;\n"
RECORDS = [
    {
        "name": "Sagra del baccalà",
        "city": "Cantù",
        "start": date(2024, 8, 3),
        "price": Decimal("12.5"),
    },
    {"name": "Palio", "city": "Forlì"},
]


def read(content, **options):
    return read_table(content.encode() if isinstance(content, str) else content, COLUMNS, **options)


def places(messages):
    return [(message.line, message.column) for message in messages]


def workbook(*sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    edit(book)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"],
)
def test_every_usual_encoding_gives_the_same_records(encoding):
    table = read(TEXT.encode(encoding))
    assert (table.rows, table.report.warnings) == (RECORDS, [])


@pytest.mark.parametrize("encoding", ["cp850", "mac-roman"])
def test_an_older_code_page_is_read_and_named(encoding):
    table = read(TEXT.encode(encoding))
    assert table.rows == RECORDS
    assert encoding in table.report.warnings[0].message


def test_a_line_of_windows_text_does_not_spoil_a_utf8_file():
    table = read(TEXT.encode() + "Però;;;\n".encode("cp1252"))
    assert table.rows == [*RECORDS, {"name": "Però"}]
    assert places(table.report.warnings) == [(4, None)]


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace(";", "\t"),
        TEXT.replace(";", "|"),
        TEXT.replace("12,50", '"12,50"').replace(";", ","),
        "sep=~\n" + TEXT.replace(";", "~"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace(";", " ; "),
        "Eventi 2024;;;\nNome\n\n" + TEXT.replace("\n", "\n;;;\n"),
        TEXT.replace("Palio", "NOME;CITTA;DATA INIZIO;PREZZO\nPalio"),
        TEXT.replace(";;\n", "\n"),
        TEXT.replace("\n", ";;\n"),
        TEXT.replace(";;\n", ";n.d.;-\n"),
        TEXT.replace("à", "a\u0300"),
        TEXT + "Totale;;;12,50\nFonte: Pro Loco\n",
        TEXT.replace("Nome;Città;Data inizio", "NOME_;CITTA';DataDiInizio (gg/mm/aaaa)"),
        TEXT.replace("Data inizio", "inizio-data"),
        '{"data": [{"nome": "Sagra del baccalà", "comune": "Cantù", "data_inizio": "2024-08-03",'
        ' "prezzo": 12.5}, {"nome": "Palio", "comune": "Forlì", "prezzo": null}]}',
    ],
)
def test_every_separator_and_untidiness_gives_the_same_records(text):
    table = read(text)
    assert (table.rows, table.report.errors) == (RECORDS, [])


def test_a_workbook_is_read_from_the_sheet_that_has_the_table():
    rows = [
        ["Calendario"],
        [],
        [None, "Nome", "Comune", "Data inizio", "Ora", "Prezzo"],
        [None, "Sagra", "Cantù", datetime(2024, 8, 3), time(21, 30), 1.234],  # noqa: DTZ001
        [None, "Palio", None, 45507, 21.3, "=1/0"],
    ]
    table = read(workbook([], rows, edit=lambda book: book.worksheets[1].merge_cells("C4:C5")))
    shared = {"city": "Cantù", "start": date(2024, 8, 3), "hour": timedelta(hours=21.5)}
    assert table.rows == [
        {"name": "Sagra", "price": Decimal("1.234"), **shared},
        {"name": "Palio", **shared},
    ]
    assert [row.line for row in table] == [4, 5]


def test_a_second_sheet_with_a_table_is_not_dropped_silently():
    table = read(workbook([["Nome"], ["Sagra"]], [["Nome"], ["Palio"]]))
    assert table.rows == [{"name": "Sagra"}]
    assert "Sheet1" in table.report.warnings[0].message


def test_an_open_document_spreadsheet_is_read():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{cell.format(t)}</table:table-row>" for t in ("Nome", "Palio")
    )
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    assert read(output.getvalue()).rows == [{"name": "Palio"}]


def test_a_loggers_preamble_and_raw_headings_are_kept():
    columns = [
        Column("at", parse=dates.moment, required=True, pattern="yyyy"),
        Column("degrees", parse=cells.measure, required=True, pattern="°[cf]"),
    ]
    text = (
        "Unit: F\n"
        + " Alarm: 1, 2\n" * 600
        + "\tyyyy-MM-dd\tProbe (°F)\n\t2024-08-03\t4.125\nEnd\n"
    )
    table = read_table(text.encode(), columns)
    assert table.rows == [{"at": date(2024, 8, 3), "degrees": 4.125}]
    assert (table.preamble[0], table.headings["degrees"]) == ("Unit: F", "Probe (°F)")
    assert table.report.errors == []


def test_problems_name_their_line_and_column():
    table = read(f'Nome,Data inizio,Note\n"Sagra\ndel vino",31/02/2024\n,1/1/2024\n{"x" * 41}\n')
    assert table.rows == [{"name": "Sagra\ndel vino"}]
    assert table.rows[0].unreadable == ("start",)
    assert places(table.report.warnings) == [(2, "Data inizio")]
    assert places(table.report.errors) == [(4, "Nome"), (5, "Nome")]
    assert table.report.skipped == 2
    assert table.report.columns == {"Nome": "name", "Data inizio": "start", "Note": None}


def test_a_stray_quotation_mark_does_not_swallow_the_next_rows():
    table = read('nome,comune\n"Da Mario" osteria,Como\n"Palio,Asti\nFiera,"Lecco, LC"\n')
    assert [row["city"] for row in table] == ["Como", "Asti", "Lecco, LC"]


def test_cells_beyond_the_header_are_reported():
    assert places(read("nome,comune\nPane, vino,Como\n").report.warnings) == [(2, "comune")]


def test_a_one_column_list_keeps_its_commas():
    assert read("nome\nPane, vino\n").rows == [{"name": "Pane, vino"}]


def test_one_date_column_can_prove_that_the_other_is_month_first():
    table = read("nome,data inizio,data fine\nSagra,8/3/2024,8/13/2024\n")
    assert table.rows[0]["start"] == date(2024, 8, 3)
    assert places(table.report.warnings) == [(1, "data inizio"), (1, "data fine")]


def test_one_mistyped_date_does_not_turn_a_column_round():
    table = read("nome,data inizio\nA,3/8/24\nB,20/8/24\nC,21/8/24\nD,8/22/24\n")
    assert table.rows[0]["start"] == date(2024, 8, 3)
    assert places(table.report.warnings) == [(5, "data inizio")]


@pytest.mark.parametrize(
    ("other", "value", "warnings"), [("2,5", "1250", 0), ("2.5", "1.25", 0), ("2", "1250", 1)]
)
def test_a_column_settles_an_ambiguous_number_or_the_doubt_is_reported(other, value, warnings):
    table = read(f"nome;prezzo\nA;1.250\nB;{other}\n")
    assert (table.rows[0]["price"], len(table.report.warnings)) == (Decimal(value), warnings)


def test_the_best_synonym_wins_and_lists_gather_their_columns():
    table = read("nome;denominazione evento;denominazione;tipo 1;tipo 2\nA;B;C;x, y;y; z\n")
    assert table.rows == [{"name": "C", "tags": ("x", "y")}]


def test_filler_words_may_pad_a_heading():
    assert read("Nome dell'evento\nSagra\n", filler=["evento"]).rows == [{"name": "Sagra"}]


def test_overrides_map_and_ignore_columns():
    overrides = {"cosa": "name", "Nome #2": "city", "Prezzo": None}
    table = read("COSA;Nome;Nome;Prezzo\nSagra;Anna;Como;3\n", overrides=overrides)
    assert table.rows == [{"name": "Sagra", "city": "Como"}]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (b" \n", {}, "empty"),
        (b"a;b\n1;2\n", {}, "found: “a”, “b”. Needed: name / denominazione / nome"),
        (TEXT, {"one_of": [("end", "hour")]}, "Needed: end / data fine / hour / ora"),
        (TEXT, {"overrides": {"Nome": "colour"}}, "no field “colour”"),
        (TEXT, {"overrides": {"Colore": "city"}}, "no column “Colore”"),
        (b"%PDF-1.7\n", {}, "neither text nor a workbook"),
        (b"<html><table>", {}, "web page"),
        (b'[{"nome": }]', {}, "not valid JSON"),
        (b"[[1, 2]]", {}, "array of objects"),
        (b"PK\x03\x04 cut short", {}, "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", {}, "cannot be read as a workbook"),
        (TEXT.encode("utf-16")[:-1], {}, "cut short"),
    ],
)
def test_a_refusal_names_its_cause(content, options, cause):
    with pytest.raises(FileRefused, match=cause):
        read(content, **options)


def test_the_limits_refuse_a_file(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    with pytest.raises(FileRefused, match="more than 1 rows"):
        read(TEXT)
    with pytest.raises(FileRefused, match="larger than 50 MB"):
        read_table(io.BytesIO(b"x" * (limits.MAX_BYTES + 1)), COLUMNS)


@pytest.mark.parametrize("declared_size", [None, 10])
def test_a_workbook_that_unpacks_past_the_cap_is_refused(monkeypatch, declared_size):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 5 * limits.MEGABYTE)
        archive.filelist[0].file_size = declared_size or archive.filelist[0].file_size
    with pytest.raises(FileRefused, match="unpacks to more than 1 MB"):
        read(output.getvalue())


def test_a_cell_in_the_far_corner_of_a_sheet_does_not_end_the_process():
    data = workbook([["Nome"]], edit=lambda book: book.active.cell(1_048_576, 16_384, "x"))
    with pytest.raises(FileRefused, match="far outside"):
        read(data)
