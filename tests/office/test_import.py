"""The import page, and the dates that every way of importing shows before it saves."""

import io
import zipfile
from xml.sax.saxutils import escape

import lxml.html
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from tests.catalog.transfer.files import dates_of, exported, load, only
from tests.office.pages import Office
from tests.world import Api

SHEET = """Evento;Data;Ora;Stato
Sagra;dal 12 al 16 agosto 2027;19-23;
Cinema;ogni giovedì dal 1 luglio 2027;21.30;
Fiera;4-5 settembre 2027;;annullato
Raduno;4-6 giugno 2027;18-12;
Gita;da definire;;
"""


def filled_in(workbook, cells):
    """The same file, with a second row."""
    row = "".join(
        f'<c r="{column}2" t="inlineStr"><is><t>{escape(cell)}</t></is></c>'
        for column, cell in zip("ABCDEFGHIJKL", cells, strict=True)
    )
    empty, added = zipfile.ZipFile(io.BytesIO(workbook)), f'<row r="2">{row}</row></sheetData>'
    with zipfile.ZipFile(result := io.BytesIO(), "w") as filled:
        for name in empty.namelist():
            filled.writestr(name, empty.read(name).replace(b"</sheetData>", added.encode()))
    return result.getvalue()


def test_the_template_is_downloaded_filled_in_and_imported(world):
    office = Office(world.a.north_user, accept_language="it")
    cells = ["Sagra", "12/08/2027", "13/08/2027", "19:00-23:30", "Area feste", "Via Roma 1"]
    cells += ["Edolo", "Sagra", "Polenta & funghi", "0364 900111", "example.org"]
    cells += ["https://example.org/a.jpg"]
    workbook = filled_in(office.get("/admin/catalog/event/template.xlsx").content, cells)

    def send(**more):
        body = {"file": SimpleUploadedFile("eventi.xlsx", workbook), **more}
        return lxml.html.fromstring(office.post("/admin/catalog/event/import/", body).text)

    shown = send().get_element_by_id("preview").text_content()
    assert "2 date: gio 12 agosto 2027, 19:00–23:30; ven 13 agosto 2027, 19:00–23:30" in shown
    api = Api(world.a.north_user)
    assert api.read("/api/events")["total"] == 0
    assert not send(commit="1").find_class("office-messages")
    event = only(api, "events")
    assert dates_of(event) == ["2027-08-12 19:00 > 08-12 23:30", "2027-08-13 19:00 > 08-13 23:30"]
    assert (event["status"], event["description"]["it"]) == ("published", "Polenta & funghi")
    [venue] = event["venues"]
    assert (venue["name"]["it"], venue["address"]["city"]) == ("Area feste", "Edolo")
    assert {each["value"] for each in event["contacts"]} == {"0364 900111", "https://example.org"}
    assert [each["url"] for each in event["media_resources"]] == ["https://example.org/a.jpg"]


def test_the_report_gives_the_dates_in_words(world):
    api = Api(world.a.north_user)
    shown = load(api, "events", SHEET, dry_run=True)["preview"]
    assert [(each["line"], each["name"], each["note"]) for each in shown] == [
        *((2, "Sagra", ""), (3, "Cinema", ""), (4, "Fiera", "Cancelled"), (5, "Raduno", "")),
        (6, "Gita", "Doubtful dates"),
    ]
    assert [each["dates"] for each in shown] == [
        "5 dates: Thu 12 August 2027, 19:00–23:00; Fri 13 August 2027, 19:00–23:00; "
        "Sat 14 August 2027, 19:00–23:00; …; Mon 16 August 2027, 19:00–23:00",
        "Thu 1 July 2027, 21:30; Thu 8 July 2027, 21:30; Thu 15 July 2027, 21:30; "
        "and so on, with no end",
        "from Sat 4 September 2027 to Sun 5 September 2027",
        "from Fri 4 June 2027, 18:00 to Sun 6 June 2027, 12:00, without a break",
        "no date",
    ]
    many = "Evento\n" + "\n".join(f"Festa {number}" for number in range(30))
    assert len(load(api, "events", many, dry_run=True)["preview"]) == 10
    assert "preview" not in load(api, "venues", "Nome\nRocca", dry_run=True)


def test_an_edited_export_shows_the_dates_that_it_will_have(world):
    api = Api(world.a.north_user)
    load(api, "events", "Evento;Data;Ora\nCinema;3 e 10 luglio 2027;21")
    edited = exported(api, "events").replace(b";21:00", b";20:30")
    [shown] = load(api, "events", edited, dry_run=True)["preview"]
    assert shown["dates"] == "2 dates: Sat 3 July 2027, 20:30; Sat 10 July 2027, 20:30"


def test_the_command_prints_the_dates(world, tmp_path):
    (path := tmp_path / "feste.csv").write_text(SHEET)
    arguments = ("events", path, "--tenant", world.a.tenant.slug, "--dry-run")
    call_command("import_catalog", *arguments, stdout=(printed := io.StringIO()))
    assert "line 4: Fiera [Cancelled]: from Sat 4 September 2027 to" in printed.getvalue()
