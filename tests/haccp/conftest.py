from datetime import datetime, timedelta

import pytest

from tenants.models import Tenant
from tenants.scoping import all_tenants
from tests.haccp.kitchens import CsrfClient, hire, new_company, set_up


@pytest.fixture
def tenant(db):
    with all_tenants():
        return Tenant.objects.create(name="Federation", slug="federation")


@pytest.fixture
def visitor(tenant):
    return CsrfClient()


@pytest.fixture
def fresh(tenant):
    """A company that has not begun its onboarding."""
    return new_company(tenant)


@pytest.fixture
def kitchen(tenant):
    return set_up(tenant)


@pytest.fixture
def cook(kitchen):
    return hire(kitchen.company, "dipendente")


@pytest.fixture
def manager(kitchen):
    return hire(kitchen.company, "responsabile")


@pytest.fixture
def mails(mailoutbox, monkeypatch):
    """Sent at once: a test's transaction never commits."""
    monkeypatch.setattr("unpli.core.mail.transaction.on_commit", lambda send, robust: send())
    return mailoutbox


@pytest.fixture
def clock(settings, time_machine):
    """Stands at noon on Wednesday 10 June 2026. `clock(1, "01:20")` is early on the 11th."""
    settings.ACCESS_TTL_MIN, settings.REFRESH_TTL_DAYS = 200_000, 200

    def move(days, at="12:00"):
        start = datetime.fromisoformat(f"2026-06-10T{at}+02:00")
        time_machine.move_to((start + timedelta(days=days)).timestamp())

    move(0)
    return move
