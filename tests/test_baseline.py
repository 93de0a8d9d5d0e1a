"""The benchmarks' stock DRF must answer as the public API does, or comparing means nothing."""

import pytest

from benchmarks import content
from tenants.scoping import all_tenants
from tests.world import Api


@pytest.mark.urls("benchmarks.stock.urls")
def test_the_baseline_answers_as_the_public_api_does(db, monkeypatch):
    monkeypatch.setattr(content, "settle", lambda: None)  # VACUUM refuses a transaction.
    monkeypatch.setattr(content, "in_tenant", lambda: content.scope(tenant))
    content.set_up("secret" * 8)
    with all_tenants():
        tenant = content.Tenant.objects.get(slug="benchmark")
    content.add_blocks(range(1), 100, ["Monza"])
    partner = Api(token="secret" * 8)
    ours, stock = (
        partner.read(f"{path}?per_page=100")["data"]
        for path in ("/api/public/events", "/stock/events")
    )
    assert len(ours) == 100
    assert ours == stock
