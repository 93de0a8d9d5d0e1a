"""What every format for calendars, maps and search engines does."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from catalog.formats import SPECIAL_FORMATS
from catalog.models.fields import FlexibleField
from catalog.resources import RESOURCES
from public_api.serializers import PUBLIC_RESOURCES
from tests.catalog.samples import both, whole_catalogue

every_format = pytest.mark.parametrize("output", SPECIAL_FORMATS, ids=lambda each: each.name)


@every_format
def test_the_feed_answers_for_what_it_offers(world, operator, anonymous, output, monkeypatch):
    def read(resource, **headers):
        query = {"tenant_id": world.a.tenant.pk, "format": output.name}
        return anonymous.get(f"/api/e015/{resource.name}", query, headers=headers)

    whole_catalogue(operator)
    offered = {each: read(each) for each in RESOURCES if output.offers(each)}
    contents = {resource: response.getvalue() for resource, response in offered.items()}
    later = timezone.now() + timedelta(hours=1)
    monkeypatch.setattr(timezone, "now", lambda: later)
    for resource in RESOURCES:
        if response := offered.get(resource):
            assert response["Content-Type"] == output.media_type
            assert ("Content-Disposition" in response) == output.is_file
            assert read(resource).getvalue() == contents[resource]
            assert read(resource, if_none_match=response["ETag"]).status_code == 304
        else:
            assert read(resource).status_code == 422


@every_format
def test_queries_do_not_grow_with_records(operator, fetch, output):
    name = next(each.name for each in reversed(PUBLIC_RESOURCES) if output.offers(each))
    counts, sizes = set(), []
    for _ in range(2):
        whole_catalogue(operator)
        with CaptureQueriesContext(connection) as queries:
            sizes.append(len(fetch(name, output.name)))
        counts.add(len(queries))
    assert len(counts) == 1
    assert sizes[0] < sizes[1]


@pytest.mark.parametrize("odd", [None, 7, [[None], {"name": 1}], {"it": {"a": []}, "en": True}])
def test_a_bare_record_with_anything_in_its_flexible_fields(operator, fetch, odd):
    for resource in PUBLIC_RESOURCES:
        fields = resource.model._meta.fields
        body = {field.name: odd for field in fields if isinstance(field, FlexibleField)}
        body |= {"name": both("Spoglio"), "url": "https://example.org/x"}
        pk = operator.create(f"/api/{resource.name}", **body)["id"]
        for output in SPECIAL_FORMATS:
            if output.offers(resource):
                content = fetch(f"{resource.name}/{pk}", output.name)
                assert (b"Spoglio" in content) == (output.name != "ics")  # It has no date.
