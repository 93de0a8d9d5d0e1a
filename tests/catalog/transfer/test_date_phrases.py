"""Dates as people write them. Each is read under the title `Calendario 2027`."""

# ruff: noqa: E501  (a sample file reads best on one line)

from itertools import islice

import pytest
import time_machine

from catalog.dates.timetable import Timetable
from catalog.transfer import LAYOUTS, schedules
from catalog.transfer.reading.rows import read_rows
from catalog.transfer.reading.timing import DOUBTFUL
from tests.catalog.transfer.files import ROME
from unpli.core.tables import write_csv


def spans_of(row, limit=5):
    rest = row["schedule"].value if row.get("schedule") else {}
    blank = dict.fromkeys(("count", "until", "start_time", "end_time", "end_datetime"))
    blank |= {"interval": 1, "weekdays": [], "month_days": [], "months": [], "except_dates": []}
    schedule = {"start_datetime": row.get("start_date"), "end_datetime": row.get("end_date")}
    schedule |= {name: [blank | each for each in rest.get(name, ())] for name in schedules.CHILDREN}
    return list(islice(Timetable.of(schedule, ROME).spans(), limit))


def shown(row):
    """`08-15`, `08-15 21:00` or `08-12..08-15`, with the year unless it is 2027."""
    if DOUBTFUL in row.unreadable:
        return "draft"
    texts = []
    for span in spans_of(row):
        start, end = (
            f"{each.astimezone(ROME):%Y-%m-%d %H:%M}" for each in (span.start, span.finish)
        )
        ends = [start.removesuffix(" 00:00"), end.removesuffix(" 23:59")]
        texts.append("..".join(dict.fromkeys(ends)).replace("2027-", ""))
    return ", ".join(texts)


def read(*rows, filename=""):
    return read_rows(LAYOUTS["events"], write_csv(rows), {}, filename)


PHRASES = """
domenica 15 agosto | 08-15
15 agosto, domenica | 08-15
Sabato 14 e Domenica 15 Agosto | 08-14, 08-15
14 e 15 agosto (sabato e domenica) | 08-14, 08-15
da giovedì 12 a domenica 15 agosto | 08-12..08-15
dal 12 al 15 agosto (gio-dom) | 08-12..08-15
ven. 13 - sab. 14 - dom. 15 agosto | 08-13, 08-14, 08-15
lun 2 e mar 3 agosto | 08-02, 08-03
3 mar | 03-03
martedì 2 marzo | 03-02
dom 15/08/2027 | 08-15
15/08/2027 (dom) | 08-15
15/08/2027 domenica ore 21 | 08-15 21:00
1° maggio | 05-01
sabato primo maggio ore 10 | 05-01 10:00
Ferragosto | 08-15
13/14/15/08/2027 | 08-13, 08-14, 08-15
14-15/08/2027 | 08-14..08-15
14/15/08/27 | 08-14, 08-15
15/08/2027 21.00 | 08-15 21:00
15/08 21.10 | 08-15 21:10
15 agosto 21.10 | 08-15 21:10
15 agosto - 21.30 | 08-15 21:30
15 agosto 2027, 19.00-23.30 | 08-15 19:00..08-15 23:30
15 agosto h21 | 08-15 21:00
3.08 - 5.08 | 08-03..08-05
dal 3.08 al 5.08 | 08-03..08-05
dal 30 al 2 agosto | 07-30..08-02
dal 30 luglio al 2 agosto | 07-30..08-02
dal 20 dicembre al 6 gennaio | 12-20..2028-01-06
dal 20 dicembre al 6 gennaio 2027 | 2026-12-20..01-06
ultima domenica di maggio ore 9 | 05-30 09:00
2° sabato di luglio 2028 | 2028-07-08
la terza domenica del mese di settembre | 09-19
prima e terza domenica di giugno | 06-06, 06-20
primo fine settimana di agosto | 08-07..08-08
ultimo weekend di luglio | 07-24..07-25
quinto lunedì di giugno | draft
ogni ultimo sabato del mese | 01-30, 02-27, 03-27, 04-24, 05-29
ogni seconda domenica da aprile a giugno | 04-11, 05-09, 06-13
ogni giovedì di giugno | 06-03, 06-10, 06-17, 06-24
tutte le domeniche di febbraio | 02-07, 02-14, 02-21, 02-28
tutti i sabati di giugno e agosto | 06-05, 06-12, 06-19, 06-26, 08-07
ogni sabato dal 5 al 20 giugno | 06-05, 06-12, 06-19
ogni martedì e giovedì dal 1 al 9 giugno | 06-01, 06-03, 06-08
ogni domenica dal 6 giugno | 06-06, 06-13, 06-20, 06-27, 07-04
ogni lunedì 21.00-23.00 | 01-04 21:00..01-04 23:00, 01-11 21:00..01-11 23:00, +
dal 2 al 12 luglio, solo fine settimana | 07-03, 07-04, 07-10, 07-11
dal 2 al 10 luglio (ven-dom) | 07-02, 07-03, 07-04, 07-09, 07-10
nei weekend di febbraio | 02-06, 02-07, 02-13, 02-14, 02-20
weekend 14-15 agosto | 08-14..08-15
tutte le sere dal 3 al 4 luglio 20.30-01.00 | 07-03 20:30..07-04 01:00, 07-04 20:30..07-05 01:00
dal 4 al 7 luglio tranne il lunedì | 07-04, 07-06, 07-07
dal 4 al 7 luglio, escluso il 6 luglio | 07-04, 07-05, 07-07
metà agosto | draft
agosto | draft
sabato | draft
15 agosto o 22 agosto | draft
31 giugno | draft
#N/A | draft
"""


@pytest.mark.parametrize("line", PHRASES.strip().splitlines())
def test_phrases(line):
    cell, expected = line.split(" | ")
    table = read(["Calendario 2027"], ["Evento", "Data"], ["Festa", cell])
    found = shown(table.rows[0])
    assert found == expected or (expected.endswith("+") and found.startswith(expected[:-1]))
    assert not any("weekday" in each.message for each in table.report.warnings)


def dates(text, filename=""):
    table = read(*(line.split(";") for line in text.split("\n")), filename=filename)
    return [shown(row) for row in table]


@pytest.mark.parametrize(
    ("text", "filename", "expected"),
    [
        ("Evento;Data\nA;5 giugno", "eventi_2028.csv", ["2028-06-05"]),
        ("Evento;Data\nA;5 giugno", "export_2020-01-31.csv", ["06-05"]),
        ("Evento;Data\nA;25 dicembre\nB;1 dicembre", "", ["2026-12-25", "12-01"]),
        ("Evento;Data\nA;sab 7 ottobre", "", ["2028-10-07"]),
        ("Evento;Giorno\nA;5\nB;5/6\nC;10-11-12", "giugno 2027.csv", ["06-05", "06-05, 06-06", "06-10, 06-11, 06-12"]),
        ("N.;Giorno;Evento\n1;GIUGNO 2027;\n2;5;A", "", ["06-05"]),
        ("Evento;Giorno\nA;5", "2027.csv", ["draft"]),
        ("Stagione 2027/28\nEvento;Data\nA;5 marzo\nB;5 ottobre\nC;2 aprile\nD;7 gennaio", "", ["2028-03-05", "10-05", "2028-04-02", "2028-01-07"]),
        ("Anno 2027\nEvento;Data\nA;5 dicembre\nB;5 gennaio\nC;9 dicembre\nD;2 marzo", "", ["12-05", "01-05", "12-09", "03-02"]),
        ("Data;Evento\nDicembre 2027;\n31;A\nGennaio;\n6;B", "", ["12-31", "2028-01-06"]),
        ("Data;Evento\n;LUGLIO 2027\n30-1;A\nogni lunedì;B", "", ["07-30..08-01", "07-05, 07-12, 07-19, 07-26"]),
        ("Mese;Giorno;Evento;Anno\n6;5;A;27\n;6;B;27\nlug;;C;27", "", ["06-05", "06-06", "draft"]),
        ("Ora;Evento\nSabato 14 agosto 2027;\n19.00;A\n21.00;B", "", ["08-14 19:00", "08-14 21:00"]),
        ("Data;Ora;Evento\n14/08/2027;;\n;19.00;A\n15/08/2027;;\n;21.00;B", "", ["08-14 19:00", "08-15 21:00"]),
        ("Evento;Dal;Al;Mese;Anno\nA;30;2;giugno;2027", "", ["06-30..07-02"]),
        ("Evento;Data;;Orario;\n;Inizio;Fine;Dalle;Alle\nA;5/6/2027;6/6/2027;9;18", "", ["06-05 09:00..06-06 18:00"]),
        ("Evento;Data\nA;05/06/2027\nB;10/07/2027\nC;12/13/2027", "", ["06-05", "07-10", "draft"]),
        ("Evento;Data\nA;05/06/2027\nB;10/17/2027\nC;12/13/2027", "", ["05-06", "10-17", "12-13"]),
        ("Evento;Dal;Al;Giorni\nA;2/7/2027;11/7/2027;quando c'è il sole\nB;2/7/2027;11/7/2027;venerdì", "", ["draft", "07-02, 07-09"]),
        ("Evento;Data inizio;Periodo\nA;5/6/2027;\nB;;12-13 giugno 2027", "", ["06-05", "06-12..06-13"]),
    ],
)  # fmt: skip
@time_machine.travel("2026-12-18 12:00 +0100")
def test_what_stands_around_a_date(text, filename, expected):
    assert dates(text, filename) == expected
