"""The layouts are written here from what each maker's software exports; the values are made up."""

from datetime import UTC, datetime
from functools import partial
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from haccp.loggers.reader import Hints, read_logger
from haccp.rules.temperatures import PLAUSIBLE, Range
from tests.fuzzing import damaged
from tests.haccp.kitchens import measure, refused, upload
from unpli.core.tables import FileRefused, write_xlsx

ROME = ZoneInfo("Europe/Rome")

#: Each holds 5 °C at 13:00 and -2.5 °C at 13:30, Italian time, on 20 June 2025.
LAYOUTS = {
    "testo": "Instrument name: testo 174H\nStart time: 20.06.2025 13:00:00;;Minimum;Maximum\n"
    "Temperature [°C];;-2,5;5,0\n\nID;Date;Time;Humidity [%rH];Temperature [°C]\n"
    "1;20.06.2025;13:00:00;61,2;5,0\n2;20.06.2025;13:30:00;60,8;-2,5\n",
    "testo, by serial": "testo-174T;Data/ora;36612345 [°C]\n"
    "1;20/06/2025 13.00.00;5,0\n2;20/06/2025 13.30.00;-2,5\n",
    "elitech": "Device Model:,RC-5\nTemperature Unit:,°F\nStart Time:,2025-06-20 13:00:00\n"
    "No.,Time,Temperature°F,Humidity%RH\n1,2025-06-20 13:00:00,41.0,55.1\n"
    "2,2025-06-20 13:30:00,27.5,54.0\n",
    "logtag": "Model,TRIX-8\nTime zone,UTC+01:00\nFirst reading,20/06/25 12:00:00\n"
    "Average reading,1.3 °C\nIndex,Date,Time,Elapsed Time,Reading (°C),Type\n"
    "1,20/06/25,12:00:00,0:00:00,5\n2,20/06/25,12:30:00,0:30:00,-2.5,Inspection\n",
    "hoboware": '"Plot Title: 1"\n"#","Date Time, GMT-04:00","RH, % (LGR S/N: 1)",'
    '"DewPt, °F (LGR S/N: 1)","Temp, °F (LGR S/N: 1, LBL: cold room)"\n'
    "1,06/20/25 07:00:00 AM,50.1,20.2,41.000\n2,06/20/25 07:30:00 AM,50.3,20.1,27.500\n",
    "hoboconnect": "#,Date-Time (CEST),Ch: 1 - Temperature   (°C),Host Connected\n"
    "1,06/20/2025 13:00:00,5.00,\n2,06/20/2025 13:30:00,-2.50,Logged\n",
    "tinytag": ",Time,1,2\nS/N,,6001,6001\nType,,TGP-4500,TGP-4500\nDescription,,Larder,Larder\n"
    "Property,,Humidity,Temperature\n1,2025-06-20 13:00:00,70.1 %RH,5.000 °C\n"
    "2,2025-06-20 13:30:00,70.2 %RH,-2.500 °C\n",
    "ebro": "Logger\tEBI 20-T1\nObere Grenze\t8,0 °C\n\nDatum\tUhrzeit\tKanal 1\n\t\t°C\n"
    "20.06.2025\t13:00\t5,0\n20.06.2025\t13:30\t-2,5\n",
    "lascar": "Cella,Time,High Alarm,Fahrenheit(°F),Humidity(%rh),Dew Point(°F),Serial Number\n"
    "1,20/06/2025 13:00:00,46,41,50,20,0100\n2,20/06/2025 13:30:00,46,27.5,50,20\n",
    "berlinger": "Device: Fridge-tag\nConf:\n Zone: 0.00\n Temp unit: F\nData:\n"
    "\tyyyy-MM-dd hh:mm\tT\tOut of limits\n\t2025-06-20 13:00\t41.0\n\t2025-06-20 13:30\t27.5\tx\n"
    "Cert:\n Vers: 1.0\n",
    "dixell": "Data;Ora;Set point (°C);Sonda 1 (°C);Sbrinamento\n"
    "20/06/2025;13:00;2,0;5,0;OFF\n20/06/2025;13:30;2,0;-2,5;ON\n",
    "carel": "TIME;EVENT;Probe_1\n2025-06-20T11:00:00+00:00;;5.0\n2025-06-20T11:30:00Z;;-2.5\n",
    "ibutton": "Part Number: DS1921G\nHigh Temperature Alarm: 80 °C\n\nDate/Time,Unit,Value\n"
    "6/20/25 1:00:00 PM,F,41\n6/20/25 1:30:00 PM,C,-2.5\n",
    "unix time": "timestamp,temp_c,rh\n1750417200,5,50\n1750419000000,-2.5,50\n",
    "header in UTC": "Timestamp (UTC),Temperature_Fahrenheit\n"
    "2025-06-20 11:00,41\n2025-06-20 11:30,27.5\n",
    "named zone": "Time zone: Europe/London\nDate,Time,Temp\n"
    "20-Jun-25,12:00 PM,+5 degC\n20-Jun-25,12:30 PM,27.5°F\n",
    "two-line header": "Data;Rilevazione;Firma\ne ora;gradi;\n"
    "20/6/25 13:00;5;AB\n20/6/25 13:30;−2,5;AB\n",
    "a cook's sheet": "REGISTRO TEMPERATURE GIUGNO\n\nGiorno;Ora;Temperatura rilevata;Firma\n"
    "ven 20 giugno 2025;13;5°;AB\n20/6/2025;13.30;-2,5 °C;AB\nFirma del responsabile;;;\n",
    "a column a fridge": "Data;Ora;Frigo bibite;Frigo\n"
    "20/06/2025;13:00;7;5\n20/06/2025;13:30;7;-2,5\n",
    "a workbook": write_xlsx(
        {
            "Info": [["Logger", "RC-4"]],
            "List": [
                ["No.", "Time", "Temperature(℃)"],
                [1, datetime(2025, 6, 20, 13, 0, tzinfo=ROME), 5.0],
                [2, datetime(2025, 6, 20, 13, 30, tzinfo=ROME), -2.5],
            ],
        }
    ),
}


def read(content, **hints):
    data = content if isinstance(content, bytes) else content.encode()
    found, report = read_logger(data, ROME, Hints("Frigo", **hints))
    return [(f"{e.recorded_at.astimezone(UTC):%m-%d %H:%M}", e.temperature) for e in found], report


@pytest.mark.parametrize("maker", LAYOUTS)
def test_each_layout(maker):
    values, report = read(LAYOUTS[maker])
    assert (values, report.errors) == ([("06-20 11:00", 5), ("06-20 11:30", -2.5)], [])
    assert list(report.columns.values()).count("temperature") == 1


def test_a_bad_row_is_named_and_the_rest_is_read():
    rows = ["01/06/2025 10:00;4", "31/06/2025 10:00;4", "02/06/2025 10:00;", "03/06/2025 10:00;Err"]
    rows += ["04/06/2025 10:00;-999", ";4", "05/06/2025 10:00;60 %", "06/06/2025 10:00;5"]
    values, report = read("\n".join(["Data;Temp", *rows]))
    assert [temperature for _moment, temperature in values] == [4, 5]
    assert sorted((each.line, each.column) for each in report.errors) == [
        *((3, "Data"), (4, "Temp"), (5, "Temp"), (6, "Temp"), (7, "Data"), (8, "Temp"))
    ]


@pytest.mark.parametrize(
    ("dates", "hints", "first", "warned"),
    [
        (["03/04/25 12:00", "04/04/25 12:00"], {}, "04-03", False),
        (["03/04/25 12:00", "03/13/25 12:00"], {}, "03-04", True),
        (["01/04/25 12:00", "01/05/25 12:00", "01/06/25 12:00"], {}, "04-01", False),
        (["03/04/25 22:00", "03/04/25 23:00", "03/05/25 0:00", "03/05/25 1:00"], {}, "03-04", True),
        (["03/04/25 1:00 PM"], {}, "04-03", True),
        (["03/04/25 1:00 PM"], {"month_first": True}, "03-04", True),
    ],
)
def test_dates_are_day_first_unless_the_file_proves_otherwise(dates, hints, first, warned):
    values, report = read("\n".join(["Date,Temp", *(f"{each},4" for each in dates)]), **hints)
    assert (values[0][0][:5], bool(report.warnings)) == (first, warned)


def test_a_logger_does_not_jump_a_year_at_midnight():
    sheet = b"Time, GMT+02:00;Temp;End Of File\n26.08.14 23:45;3.9;\n26.08.15 00:00;4.1;\n"
    found, report = read_logger(sheet, ROME, Hints())
    assert [each.recorded_at for each in found] == [
        datetime(2026, 8, 14, 21, 45, tzinfo=UTC),
        datetime(2026, 8, 14, 22, tzinfo=UTC),
    ]
    assert len(report.warnings) == 1


@pytest.mark.parametrize(
    ("day", "clocks", "expected"),
    [
        (
            "2025-10-26",
            "01:30 02:00 02:30 02:00 02:30 03:00",
            "23:30 00:00 00:30 01:00 01:30 02:00",
        ),
        ("2025-10-26", "03:00 02:00 02:00 01:00", "02:00 01:00 00:00 23:00"),
        ("2025-03-30", "01:30 02:30 03:30", "00:30 01:30 02:30"),
        ("2025-03-30", "01:30 03:30", "00:30 01:30"),
    ],
)
def test_no_reading_is_lost_when_the_clocks_change(day, clocks, expected):
    values, _report = read("\n".join(["Time,T", *(f"{day} {each},4" for each in clocks.split())]))
    assert [moment[-5:] for moment, _temperature in values] == expected.split()


@pytest.mark.parametrize(
    ("heading", "celsius"),
    [
        *((text, 5) for text in ("TempF", "AirTemperature_F", "Temp, ºF (LBL: 1)", "T [F]")),
        *((text, 5) for text in ("Temp, ?F (LGR S/N: 1)", "C:1 °F", "Temp (deg. F)", "Temp ℉")),
        *((text, 41) for text in ("Cella F", "Temp. frigo F", "TempC", "Temperature of food")),
    ],
)
def test_the_unit_is_read_from_the_heading(heading, celsius):
    assert read(f"Time;{heading}\n2025-06-20 13:00;41")[0][0][1] == celsius


def test_values_with_no_unit_that_look_like_fahrenheit_get_a_warning():
    values, report = read("Time;Temp\n2025-06-20 13:00;41", limits=Range(2, 8))
    assert (values[0][1], "unit=F" in report.warnings[0].message) == (41, True)
    assert not read("Time;Temp\n2025-06-20 13:00;12", limits=Range(2, 8))[1].warnings


def test_a_sheet_with_no_times_is_read_at_noon():
    values, report = read("Data;Gradi\n20/06/2025;4\n")
    assert (values, len(report.warnings)) == ([("06-20 10:00", 4)], 1)


def test_a_second_probe_is_named_and_can_be_chosen():
    sheet = "Data;Sonda 1;Sonda 2\n20/06/2025 13:00;4;-20\n"
    values, report = read(sheet)
    assert (values[0][1], "Sonda 2" in report.warnings[0].message) == (4, True)
    assert read(sheet, overrides={"Sonda 2": "temperature"})[0][0][1] == -20


def test_a_sheet_of_several_points_gives_only_this_ones_rows():
    sheet = "Data;Punto;Temp\n20/06/2025 13:00;FRIGO;4\n20/06/2025 13:05;Pozzetto;-20\n"
    assert read(sheet)[0] == [("06-20 11:00", 4)]
    with pytest.raises(FileRefused, match="Pozzetto"):
        read(sheet.replace("FRIGO", "Cella"))


@settings(max_examples=300)
@given(
    st.sampled_from([v.encode() for v in LAYOUTS.values() if isinstance(v, str)]).flatmap(damaged)
)
def test_a_damaged_file_is_read_or_refused(data):
    try:
        found, report = read_logger(data, ROME, Hints("Frigo"))
    except FileRefused:
        return
    assert all(each.temperature in PLAUSIBLE and each.recorded_at.tzinfo for each in found)
    assert report.skipped == len(report.errors)


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.datetimes(
                datetime.fromisoformat("2024-01-01"), datetime.fromisoformat("2025-12-31")
            ),
            st.integers(-400, 900),
        ),
        min_size=1,
        max_size=8,
    ),
    st.sampled_from(["%d/%m/%Y %H:%M:%S", "%d.%m.%y;%H:%M:%S", "%Y-%m-%d;%I:%M:%S %p"]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    st.sampled_from(".,"),
)
def test_what_is_written_is_read_back(rows, form, encoding, mark):
    header = "Date (UTC);Time;T (°C)" if ";" in form else "Date (UTC);T (°C)"
    lines = [f"{at:{form}};" + str(tenths / 10).replace(".", mark) for at, tenths in rows]
    found, _report = read_logger("\n".join([header, *lines]).encode(encoding), ROME, Hints())
    assert [(each.recorded_at, each.temperature) for each in found] == [
        (at.replace(tzinfo=UTC, microsecond=0), tenths / 10) for at, tenths in rows
    ]


# Through the API

RUNS = "Data;Temp\n" + "\n".join(
    f"20/06/2025 {hour}:00;{value}" for hour, value in enumerate((4, 9, 13, 9, 4, 1, 4), 10)
)


def counts(response):
    assert response.status_code == 200, response.content
    return [response.json()[key] for key in ("created", "unchanged", "skipped")]


def test_importing_twice_adds_nothing(kitchen, cook):
    assert counts(upload(cook, kitchen.fridge, RUNS)) == [7, 0, 0]
    latest = cook.read("/api/temperature-readings")["readings"][0]
    assert (latest["source"], latest["recordedAt"]) == ("logger", "2025-06-20T16:00:00+02:00")
    fix = {"temperature": 5, "reason": "Taratura"}
    cook.post(f"/api/temperature-readings/{latest['id']}/correct", fix)
    log = kitchen.admin.read("/api/audit/logs")["totalCount"]
    assert counts(upload(cook, kitchen.fridge, RUNS)) == [0, 7, 0]
    assert kitchen.admin.read("/api/audit/logs")["totalCount"] == log
    assert counts(upload(cook, kitchen.fridge, RUNS.replace(";13", ";3"))) == [0, 6, 1]


def test_each_run_opens_one_non_conformity_and_joins_a_typed_one(kitchen, cook):
    measure(cook, kitchen.fridge, 9.5, "2025-06-20T11:30")
    upload(cook, kitchen.fridge, RUNS)
    found = cook.read("/api/non-conformities")["nonConformities"]
    assert [(each["readingsCount"], each["worstTemperature"]) for each in found] == [
        (1, 1),
        (4, 13),
    ]


def test_a_trial_and_a_strict_import_with_errors_write_nothing(kitchen):
    send = partial(upload, kitchen.admin, kitchen.fridge, f"{RUNS}\n01/01/2199 10:00;4")
    assert counts(send(dryRun=True)) == counts(send(dry_run=True)) == [7, 0, 1]
    assert list(refused(send(strict=True))) == ["file.9"]
    assert kitchen.admin.read("/api/temperature-readings")["totalCount"] == 0
    assert kitchen.admin.read("/api/non-conformities")["totalCount"] == 0


def test_a_file_with_no_usable_header_is_refused_until_it_is_mapped(kitchen):
    sheet = "Quando;Quanto\n20/06/2025 13:00;41\n"
    assert "Quando" in refused(upload(kitchen.admin, kitchen.fridge, sheet))["file"]
    mapping = ["Quando=date", "Quanto=temperature"]
    assert counts(upload(kitchen.admin, kitchen.fridge, sheet, map=mapping, unit="F")) == [1, 0, 0]
    assert kitchen.admin.read("/api/temperature-readings")["readings"][0]["temperature"] == 5
    for content in (b"", b"%PDF-1.7\x00\x01\x02"):
        assert "file" in refused(upload(kitchen.admin, kitchen.fridge, content))


@pytest.mark.realdata
def test_a_real_berlinger_file(kitchen, real_data):
    data = (real_data / "berlinger_fridgetag2l.txt").read_bytes()
    assert counts(first := upload(kitchen.admin, kitchen.fridge, data)) == [10_653, 0, 0]
    assert [each["line"] for each in first.json()["warnings"]] == [None, 11_185]
    assert counts(upload(kitchen.admin, kitchen.fridge, data)) == [0, 10_653, 0]
    values = [temperature for _moment, temperature in read(data)[0]]
    assert (sum(v > 8 for v in values), sum(v < 2 for v in values)) == (3229, 2765)
    in_range = kitchen.admin.read("/api/temperature-readings", status="compliant")["totalCount"]
    assert in_range == 10_653 - 3229 - 2765


@pytest.mark.realdata
def test_a_real_lascar_file(kitchen, real_data):
    data = (real_data / "lascar_easylog.txt").read_bytes()
    assert counts(upload(kitchen.admin, kitchen.fridge, data)) == [476, 0, 0]
    values = [temperature for _moment, temperature in read(data)[0]]
    assert (min(values), max(values)) == (34.5, 127.5)
