"""Importing the federation's list of Pro Loco."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tenants.models import Domain, User
from tenants.scoping import scope
from tests.office.pages import Office
from tests.office.test_people import mails  # noqa: F401
from unpli.core.tables.grids import read_grids
from unpli.core.tables.report import Report

SHEET = """Elenco delle Pro Loco associate

Denominazione;Comune;Prov.;E-mail;Sito;Presidente;E-mail presidente
Pro Loco Edolo;EDOLO;;info@edolo.example.org;edolo.example.org;Anna Bianchi;Anna@Example.org
Pro Loco Castro;Castro;Lecce;;;Ugo Neri;ugo@example.org
Pro Loco Castro;Castro (BG);;;;;
"""


@pytest.fixture
def send(world):
    office = Office(world.a.admin)

    def send(text, **more):
        file = SimpleUploadedFile("pro-loco.csv", text.encode())
        answer = office.post("/admin/tenants/domain/import/", {"file": file, **more})
        return answer.context.get("report") or answer.context["refusals"]

    with scope(world.a.tenant):
        yield send


def counts(report):
    return report.created, report.updated, report.unchanged, report.skipped, report.invited


def test_a_sheet_makes_each_pro_loco_once_and_invites_its_manager(world, send, mails):  # noqa: F811
    assert counts(send(SHEET)) == (3, 0, 0, 0, 2)
    assert (Domain.objects.count(), mails) == (2, [])
    assert counts(send(SHEET, commit=1)) == (3, 0, 0, 0, 2)
    made = Domain.objects.exclude(city="").order_by("pk")
    assert list(made.values_list("slug", "city", "province", "region", "website")) == [
        ("pro-loco-edolo", "Edolo", "BS", "Lombardia", "https://edolo.example.org"),
        ("pro-loco-castro", "Castro", "LE", "Puglia", ""),
        ("pro-loco-castro-castro", "Castro", "BG", "Lombardia", ""),
    ]
    anna = User.objects.get(email="anna@example.org")
    assert (anna.name, anna.domain, anna.manages_domain) == ("Anna Bianchi", made[0], True)
    assert counts(send(SHEET, commit=1)) == (0, 0, 3, 0, 0)
    assert counts(send("Nome;Telefono\npro loco edolo;0364 1\n", commit=1)) == (0, 1, 0, 0, 0)
    assert (made[0].phone, made[0].email) == ("0364 1", "info@edolo.example.org")
    assert "It replaces “0364 1”" in str(send("Nome;Telefono\npro loco edolo;0364 2\n").warnings)
    assert [mail.to for mail in mails] == [["anna@example.org"], ["ugo@example.org"]]

    office = Office(world.a.admin)
    for query, found in (({"region": "Lombardia"}, 2), ({"province": "BS"}, 1)):
        assert office.get("/admin/tenants/domain/", query).context["cl"].result_count == found


@pytest.mark.parametrize(
    ("row", "said", "created"),
    [
        (";Edolo;;", "A value is required", 0),
        ("A;Castro;;", "Give the province of Castro: BG, LE", 0),
        ("A;Edolo;MI;", "Give the province of Edolo: BS", 0),
        ("A;Edolo;ZZ;", "not a province", 0),
        ("A;Edolo;;\nA;edolo;BS;", "Line 2 has the same", 1),
        ("A;Borgo Inventato;BS;", "not in the list of comuni", 1),
        ("A;Edolo;;anna", "not an e-mail address", 1),
        ("A;Edolo;;admin@a.example.org", "has another account", 1),
        ("A;Edolo;;north@b.example.org", "has another account", 1),
        ("north a;Edolo;;south@a.example.org", "has another account", 0),
    ],
)
def test_what_cannot_be_read_is_said(send, row, said, created):
    report = send(f"Pro Loco;Comune;Provincia;Email referente\n{row}\n", commit=1)
    assert said in " ".join(map(str, report.errors + report.warnings))
    assert (report.created, User.objects.filter(manages_domain=True).count()) == (created, 0)


def test_an_operator_of_that_pro_loco_becomes_its_manager(world, send):
    report = send("Pro Loco;Email referente\nnorth a;north@a.example.org\n", commit=1)
    assert counts(report) == (0, 1, 0, 0, 0)
    assert User.objects.get(manages_domain=True) == world.a.north_user


def test_a_file_with_no_names_is_refused(send):
    assert "Comune" in send("Comune;Provincia\nEdolo;BS\n")[0]


@pytest.mark.parametrize("language", ["it", "en"])
def test_every_heading_of_the_empty_sheet_is_known(world, send, language):
    sheet = Office(world.a.admin, accept_language=language).get(
        "/admin/tenants/domain/template.xlsx"
    )
    headings = next(iter(read_grids(sheet.content, Report())[0].lines()))[1]
    row = "A;Edolo;BS;Feste;a@example.org;1;example.org;Anna;anna@example.org"
    assert list(send(f"{';'.join(headings)}\n{row}").columns.values()) == [
        *("name", "city", "province", "description", "email", "phone", "website"),
        *("manager_name", "manager_email"),
    ]
