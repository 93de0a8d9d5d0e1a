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
