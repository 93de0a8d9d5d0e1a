"""The names of the months and the weekdays, in Italian and English."""

_NAMES = (
    "gennaio january", "febbraio february", "marzo march", "aprile april", "maggio may",
    "giugno june", "luglio july", "agosto august", "settembre september", "ottobre october",
    "novembre november", "dicembre december",
)  # fmt: skip
#: Each name, whole and shortened, with its month's number.
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
}
#: A regular expression for any of them.
MONTH_NAME = rf"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})\b"

_DAYS = (
    "lunedi lun monday mon", "martedi mar tuesday tue", "mercoledi mer merc wednesday wed",
    "giovedi gio giov thursday thu", "venerdi ven friday fri", "sabato sabati sab saturday sat",
    "domenica domeniche dom sunday sun",
)  # fmt: skip
#: Without accents, and Monday is 0.
WEEKDAYS = {name: number for number, names in enumerate(_DAYS) for name in names.split()}
WEEKDAY_NAME = rf"(?:{'|'.join(sorted(WEEKDAYS, key=len, reverse=True))})(?![a-z])"
