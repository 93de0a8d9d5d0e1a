"""The forms in which partners read published records, chosen by `?format=`."""

from catalog.formats.base import Format

#: Those for calendars, maps and search engines. The public API and the open feed both offer them.
SPECIAL_FORMATS: tuple[Format, ...] = ()
