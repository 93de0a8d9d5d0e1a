"""Making events for the agenda, and reading its pages."""

from datetime import timedelta

from django.utils import timezone

from haccp.models import Company, Menu
from tenants.scoping import scope
from tests.catalog.samples import both, event

AGENDA, FEDERATION = "/agenda/a/north", "/agenda/a"
MARKUP = "</script><img src=x onerror=alert(1)> & <b>festa</b> \"'"


def coming(api, name, days, **body):
    start = f"{timezone.localdate() + timedelta(days)}T21:00"
    return event(api, name, schedule={"start_datetime": start}, **body)


def dated(api, name, start, end=None, **body):
    return event(api, name, schedule={"start_datetime": start, "end_datetime": end}, **body)


def place_in(api, city, province, point=None, kind="venues", **body):
    body["address_id"] = api.create("/api/addresses", city=city, province=province)["id"]
    if point:
        position = api.create("/api/geolocations", y_coord=point[0], x_coord=point[1])
        body["geolocation_id"] = position["id"]
    return api.create(f"/api/{kind}", **{"name": both(f"Piazza di {city}")} | body)["id"]


def titles(root):
    return [each.text_content() for each in root.iter("h3")]


def text_of(root):
    return " ".join(root.text_content().split())


def dish(name, *allergens, confirmed_by=""):
    return {
        **{"id": name, "name": both(name), "price": "5.00", "section": "first_courses"},
        **{"thawed": False, "product_ids": [], "declared_allergens": list(allergens)},
        "confirmed_by": confirmed_by,
    }


def menu_of(tenant, name="Menù della sagra", is_published=True):
    dishes = [dish("Tortelli", "gluten", "eggs"), dish("Risotto", "milk"), dish("Ignoto")]
    today = timezone.localdate()
    with scope(tenant):
        company = Company.objects.create(
            name=f"Cucina {Company.objects.count()}", business_type="sagra"
        )
        with company.in_scope():
            return Menu.objects.create(
                name=both(name),
                start_date=today,
                end_date=today,
                is_published=is_published,
                dishes=[*dishes, dish("Polenta", confirmed_by="Anna")],
            )
