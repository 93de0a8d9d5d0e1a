"""Inside a batch, the history is what it will be once the batch has closed."""

import pytest

from haccp.access import company_write
from haccp.models import ConservationPoint, Product, StaffMember, Task, WorkingYear
from haccp.models.history import VERSIONED
from haccp.models.timelines import timelines
from tenants.scoping import scope
from tenants.writes import write_batch
from tests.haccp.kitchens import set_up


def history(model):
    names = VERSIONED[model._meta.model_name]
    return {
        key: line.map(lambda row: [getattr(row, name) for name in names])
        for key, line in timelines(model).items()
    }


@pytest.mark.parametrize(
    ("model", "write"),
    [
        (ConservationPoint, lambda rows: rows.update(name="Cella")),
        (Task, lambda rows: rows.update(is_active=False)),
        (StaffMember, lambda rows: rows.update(haccp_expiry="2031-01-01")),
        (Product, lambda rows: rows.update(allergens=["fish"])),
        (Product, lambda rows: rows.delete()),
        (WorkingYear, lambda rows: rows.update(open_weekdays=[6])),
        (WorkingYear, lambda rows: rows.delete()),
    ],
)
def test_a_batch_reads_what_it_will_store(clock, kitchen, model, write):
    clock(3)
    with kitchen.company.in_scope():
        before = history(model)
        with company_write():
            write(model.objects.filter(pk=model.objects.order_by("pk")[0].pk))
            inside = history(model)
        assert before != inside == history(model)


def test_a_change_that_is_taken_back_leaves_no_version(clock, kitchen):
    clock(3)
    with kitchen.company.in_scope():
        before, name = history(Product), Product.objects.get().name
        with company_write():
            Product.objects.update(name="Uova")
            assert history(Product) != before
            Product.objects.update(name=name)
        assert history(Product) == before


def test_a_batch_over_two_companies_shows_each_its_own(tenant, kitchen):
    other = set_up(tenant, "Altra")
    with scope(tenant), write_batch():
        Product.objects.update(name="Uova")
        assert len(timelines(Product)) == 2
        with other.company.in_scope():
            [(key, lot)] = timelines(Product).items()
            assert (key, lot.versions[-1].value.name) == (Product.objects.get().id, "Uova")
