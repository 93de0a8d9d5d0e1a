"""The state of a person's food-safety certificate."""

from datetime import date, timedelta
from enum import StrEnum

NOTICE = timedelta(days=30)


class CertificateStatus(StrEnum):
    VALID = "valid"
    EXPIRING = "expiring"
    EXPIRED = "expired"
    MISSING = "missing"


def certificate_status(expiry: date | None, on: date) -> CertificateStatus:
    """A certificate is still good on the day that it expires."""
    if expiry is None:
        return CertificateStatus.MISSING
    if expiry < on:
        return CertificateStatus.EXPIRED
    return CertificateStatus.EXPIRING if expiry <= on + NOTICE else CertificateStatus.VALID
