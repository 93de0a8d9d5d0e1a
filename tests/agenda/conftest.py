import pytest
from lxml import html

from tests.agenda.pages import AGENDA


@pytest.fixture
def page(anonymous):
    def parsed(path=AGENDA, status=200, **params):
        response = anonymous.get(path, params or None)
        assert response.status_code == status
        assert not response.cookies
        return html.fromstring(response.content.decode())

    return parsed
