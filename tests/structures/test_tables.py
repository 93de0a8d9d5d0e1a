import json
from contextlib import suppress
from io import BytesIO, StringIO

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from hypothesis import given, settings

from structures.tables.importer import import_structures
from tenants.models import AuditEntry
from tenants.scoping import all_tenants, scope
from tests.fuzzing import damaged
from tests.structures.planner import STRUCTURES, SUMMER, Planner, faults, price
from unpli.core.provinces import province_code
from unpli.core.tables import FileRefused
from unpli.core.tables.importing import ImportOptions

SHEET = """\
Case per le uscite
Nome della struttura;Tipologia;Via;Civico;Comune;Provincia;Lat;Long;Apertura;Branche;N. posti letto;Prezzo a notte (€);Caparra;Referente
Baita Città Alta;Casa per ferie;Via dei Prati;3;Edolo;Brescia;46,1781;10,3312;estate e inverno;L/C, E/G;40;9,50;100;Ufficio
Prato Grande;casa con terreno;;;Barzio (LC);;;;tutto l'anno;;120 posti;;;
"""  # noqa: E501


def upload(client, content, **options):
    file = SimpleUploadedFile("f", content.encode() if isinstance(content, str) else content)
    return client.post(f"{STRUCTURES}/import", {"file": file, **options}, format="multipart")


def counts(response):
    return [response.json()[name] for name in ("created", "updated", "unchanged", "skipped")]


def places(response, kind="warnings"):
    return [(each["line"], each["column"]) for each in response.json()[kind]]


def catalogue(client):
    """Each structure by its slug, without what differs from one import to another."""

    def bare(row):
        return {
            name: [bare(each) for each in value] if name in SETS else value
            for name, value in row.items()
            if name not in ("id", "created_at")
        }

    return {each["slug"]: bare(each) for each in client.read(STRUCTURES)}


SETS = ("availabilities", "cost_options")


def test_a_volunteers_sheet(keeper):
    response = upload(keeper, SHEET.encode("cp1252"))
    assert (counts(response), places(response)) == ([2, 0, 0, 0], [])
    assert [name for name, field in response.json()["columns"].items() if not field] == [
        "Referente"
    ]
    meadow, hut = catalogue(keeper).values()
    shown = ("slug", "type", "address", "province", "latitude", "longitude")
    assert [[each[name] for name in shown] for each in (hut, meadow)] == [
        ["baita-citta-alta", "house", "Via dei Prati 3, Edolo", "BS", 46.1781, 10.3312],
        ["prato-grande", "mixed", "Barzio (LC)", "LC", None, None],
    ]
    assert hut["availabilities"] == [
        {"season": season, "units": ["LC", "EG"], "capacity_min": None, "capacity_max": 40}
        for season in ("summer", "winter")
    ]
    (option,) = hut["cost_options"]
    assert (option["model"], option["amount"], option["deposit"]) == ("per_person_night", 9.5, 100)
    assert [(row["units"], row["capacity_max"]) for row in meadow["availabilities"]] == [
        (["ALL"], 120)
    ] * 4


def test_repeating_an_import_writes_nothing(keeper):
    upload(keeper, SHEET)
    with all_tenants():
        entries = AuditEntry.objects.count()
        assert counts(upload(keeper, SHEET)) == [0, 0, 2, 0]
        assert AuditEntry.objects.count() == entries


def test_what_a_file_does_not_carry_is_left_alone(keeper):
    upload(keeper, SHEET)
    path = f"{STRUCTURES}/by-slug/baita-citta-alta"
    expected = keeper.read(path) | {"estimated_cost": 12}
    expected["cost_options"][0]["amount"] = 12
    for row in expected["availabilities"]:
        row["capacity_max"] = 44
    response = upload(keeper, "name,town,price,beds,lat,lon\nBaita Città Alta,Edolo,12,44,x,10\n")
    assert (counts(response), places(response)) == ([0, 1, 0, 0], [(2, "lat")])
    assert keeper.read(path) == expected


def test_an_empty_cell_clears_its_field(keeper):
    upload(keeper, SHEET)
    upload(keeper, "nome;indirizzo;lat;lon;caparra\nBaita Città Alta;;;;\n")
    hut = catalogue(keeper)["baita-citta-alta"]
    assert (hut["address"], hut["latitude"], hut["cost_options"][0]["deposit"]) == (None,) * 3


def test_one_cell_does_not_replace_several_prices(keeper):
    house = keeper.structure("Casa", prices=[price(5), price(100, "forfait")])
    assert places(upload(keeper, "nome;prezzo\nCasa;7\n")) == [(2, "prezzo")]
    assert keeper.read(STRUCTURES) == [house]


def test_rows_match_by_id_else_by_name_and_place(keeper):
    first = "id;nome;tipo;comune\n7;Base;casa;Edolo\n;Base;casa;Idro\n;Base;casa;Idro\n"
    response = upload(keeper, first)
    assert (counts(response), places(response, "errors")) == ([2, 0, 0, 1], [(4, "nome")])
    response = upload(keeper, "id;nome;comune\n7;Base Alta;Edolo\n8;base;Idro\n9;Base;Ome\n")
    assert counts(response) == [1, 2, 0, 0]
    assert (2, "id") in places(response)
    assert {slug: each["name"] for slug, each in catalogue(keeper).items()} == {
        "base": "Base Alta",
        "base-idro": "base",
        "base-ome": "Base",
    }


def test_nothing_is_misread_silently(keeper):
    response = upload(
        keeper,
        "nome;tipo;prov;stagioni;min;max;prezzo\n"
        "A;igloo;Atlantide;da primavera ad autunno;1;9;gratis\n"
        "B;casa;BS;estate;30;20;-4\n"
        ";casa;BS;;;;\n"
        "D;casa;NA;;;20;5\n",
    )
    assert (counts(response), places(response, "errors")) == ([3, 0, 0, 1], [(4, "nome")])
    assert set(places(response)) == {
        *((2, "tipo"), (2, "prov"), (2, "stagioni"), (2, "prezzo")),
        *((3, "max"), (3, "prezzo"), (5, "stagioni")),
    }
    stored = catalogue(keeper)
    assert [stored[slug][name] for slug in "ab" for name in SETS] == [[]] * 4
    assert (stored["d"]["province"], len(stored["d"]["availabilities"])) == ("NA", 4)


def test_a_record_is_not_taken_for_the_header_of_a_file_with_no_names(keeper):
    response = upload(
        keeper, "tipo;via;comune;lat;lon\ncasa;Via Po;Ome;45;9\nmista;Via Re;Ome;45;9"
    )
    assert faults(response) == ["body.file"]
    assert "“comune”" in response.json()["detail"][0]["msg"]


@pytest.mark.parametrize("cell", ["7", "{}", "[7]", '[{"season": 1}]', '{"a": "\\u0000"}', "[[["])
def test_odd_json_in_a_cell_is_left_out(keeper, cell):
    response = upload(keeper, f"name\tforfait\tage_rules\tavailabilities\nA\t5\t{cell}\t{cell}\n")
    assert (counts(response), (2, "availabilities") in places(response)) == ([1, 0, 0, 0], True)
    assert catalogue(keeper)["a"]["availabilities"] == []


def test_dry_run_strict_and_map(keeper):
    assert counts(upload(keeper, SHEET, dry_run=True)) == [2, 0, 0, 0]
    refused = upload(keeper, SHEET + ";casa;Via Roma\n", strict=True)
    assert faults(refused) == ["body.file.5"]
    assert "line 5" in refused.json()["detail"][0]["msg"]
    assert faults(upload(keeper, "dove;quanto\nBaita;3\n")) == ["body.file"]
    assert catalogue(keeper) == {}
    assert counts(upload(keeper, "dove;quanto\nBaita;3\n", map="dove=name")) == [1, 0, 0, 0]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_imports_back_with_no_change(world, keeper, file_format):
    upload(keeper, SHEET)
    winter = {"season": "winter", "units": ["RS"], "capacity_min": 0}
    exempt = price(1.5, currency="CHF", age_rules={"city_tax_exempt_units": ["lc"]})
    keeper.structure("=1+1", [SUMMER, winter], [price(1234.5), exempt], address='Via "A";\n2')
    keeper.structure("<script>", [SUMMER] * 2, [exempt], latitude=-45.123, longitude=0.1 + 0.2)
    keeper.structure("Mezza", latitude=45)
    content = Planner().get(f"{STRUCTURES}/export", {"format": file_format}).content
    response = upload(keeper, content)
    assert (counts(response), places(response)) == ([0, 0, 5, 0], [])

    upload(other := Planner(world.b.admin), content)
    expected = catalogue(keeper)
    expected["mezza"]["latitude"] = None  # Reported: half a point is left out of a new record.
    expected["script"]["longitude"] = pytest.approx(0.3)
    assert catalogue(other) == expected


def test_an_export_takes_the_search_filters_and_keeps_names_as_text(keeper):
    keeper.structure("=1+1", type="land")
    keeper.structure("Casa")
    path = f"{STRUCTURES}/export?type=land"
    (_, line) = keeper.get(path).content.decode().splitlines()
    assert line.startswith("11;'=1+1;land;")
    cell = openpyxl.load_workbook(BytesIO(keeper.get(f"{path}&format=xlsx").content)).active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_command(world, keeper, tmp_path):
    (path := tmp_path / "case.csv").write_text(SHEET)
    call_command("import_structures", path, "--tenant", "a", "--json", stdout=(out := StringIO()))
    assert json.loads(out.getvalue())["created"] == len(catalogue(keeper)) == 2
    with pytest.raises(CommandError, match="no tenant"):
        call_command("import_structures", path, "--tenant", "z")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *(("mb", "MB"), ("Monza Brianza", "MB"), ("Reggio nell'Emilia", "RE"), ("FORLI'", "FC")),
        *(("Città metropolitana di Roma", "RM"), ("Bolzano/Bozen", "BZ"), ("Lombardia", None)),
    ],
)
def test_provinces_by_name(text, code):
    assert province_code(text) == code


@settings(max_examples=60)
@given(content=damaged(SHEET.encode()))
def test_a_damaged_file_is_imported_or_refused(world, content):
    with scope(world.a.tenant), suppress(FileRefused):
        report = import_structures(BytesIO(content), ImportOptions(dry_run=True))
        assert report.skipped == len(report.errors)
        assert not report.saved
