"""Django's own capitalise the month and the weekday, which Italian does not."""

DATE_FORMAT = "d/m/Y"
DATETIME_FORMAT = "d/m/Y H:i"
