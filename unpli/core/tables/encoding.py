"""From a file's bytes to text, whatever program saved it."""

import codecs
import re
import unicodedata

from django.utils.translation import gettext as _

from unpli.core.tables.report import FileRefused, Report
from unpli.core.text import clean

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Italian's accented vowels in each code page that Excel writes. The DOS bytes for à, ò and ù are
# punctuation in Windows-1252, so they count only after the letters that usually precede them.
_ACCENTS = {
    "cp1252": re.compile(rb"[\xe0\xe8\xe9\xec\xf2\xf9\xc0\xc8\xb0]"),
    "cp850": re.compile(rb"[\x8a\x8d\x82\xf8]|t\x85|[lru]\x95|[it]\x97"),
    "mac-roman": re.compile(rb"[\x88\x8e\x8f\x98\x9d\xa1]"),
}
_UNUSUAL_IN_WINDOWS_1252 = re.compile(
    r"[^\x00-\x7fàèéìòùÀÈÉÌÒÙáíóúâêîôûäöüÄÖÜßçñ°ºª€‘’“”«»–—…•\xa0]"
)
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_INVISIBLE = re.compile("[\ufeff\u200b]")


def decode(data: bytes, report: Report) -> str:
    """The file's text with `\\n` line ends. An uncertain encoding is reported."""
    text = _decode_wide(data) or _decode_narrow(data, report)
    start = text[:4096]
    if start.startswith("%PDF") or len(_BINARY.findall(start)) > 2 + len(start) // 50:
        raise FileRefused(
            _("The file is neither text nor a workbook: save it as CSV, XLSX, XLS or ODS.")
        )
    return tidy(text)


def tidy(text: str) -> str:
    """One spelling for line ends and accents, and nothing invisible."""
    text = clean(text.replace("\r\n", "\n").replace("\r", "\n"))
    return text if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def _decode_wide(data: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        start = data[:4096]
        even, odd = start[::2].count(0), start[1::2].count(0)
        if abs(even - odd) <= len(start) // 4:
            return None
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise FileRefused(_("The file is cut short or damaged: save it again as UTF-8.")) from None


def _decode_narrow(data: bytes, report: Report) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    stray = len(_STRAY_BYTE.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * stray:
        # UTF-8 into which someone pasted lines from an older file.
        encoding, doubt = "UTF-8 + cp1252", _STRAY_BYTE.search(text)
        text = _STRAY_BYTE.sub(_as_windows_1252, text)
    else:
        encoding = max(_ACCENTS, key=lambda name: len(_ACCENTS[name].findall(data)))
        text = data.decode(encoding, "replace")
        unusual = _UNUSUAL_IN_WINDOWS_1252 if encoding == "cp1252" else re.compile(r"[^\x00-\x7f]")
        doubt = unusual.search(text)
    if doubt:
        report.warn(
            text.count("\n", 0, doubt.start()) + 1,
            None,
            _("The encoding was taken to be %s: check the accents, or save the file as UTF-8.")
            % encoding,
        )
    return text


def _as_windows_1252(match: re.Match[str]) -> str:
    return match[0].encode(errors="surrogateescape").decode("cp1252", "replace")
