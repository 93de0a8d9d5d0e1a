"""The demo's festival kitchen, with two weeks of records up to yesterday."""

from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import F
from django.utils import timezone, translation

from haccp import models
from haccp.access import Access
from haccp.rules.menus import Dish
from haccp.services import daily, non_conformities
from haccp.services.compliance import midnight
from haccp.vocabularies import Outcome
from tenants.demo import Demo
from tenants.models import Role

NAME = "Sagra del Risotto di Carate Brianza"
DAYS = 14
SITE = "carate-brianza.unpli.test"

#: Address, names, role, category, and days until the certificate expires.
STAFF = [
    (f"admin@{SITE}", "Segreteria", "Pro Loco", "admin", "Amministratore", 700),
    (f"responsabile@{SITE}", "Responsabile", "Cucina", "responsabile", "Cuochi", 400),
    (f"cuoco@{SITE}", "Cuoco", "Volontario", "dipendente", "Cuochi", 20),
]
POINTS = [
    ("Frigo carni", "fridge", 3, ["fresh_meat"]),
    ("Frigo latticini e verdure", "fridge", 4, ["fresh_dairy", "fresh_produce"]),
    ("Pozzetto surgelati", "freezer", -18, ["deep_frozen"]),
]
#: Name, lot, supplier, kilograms, days until it expires, and allergens.
PRODUCTS = [
    ("Riso Carnaroli", "RC-2291", "Riseria di esempio", 60, 300, []),
    ("Luganega", "LU-0457", "Salumificio di esempio", 18, 4, ["milk"]),
    ("Grana grattugiato", "GR-1180", "Caseificio di esempio", 6, 25, ["milk", "eggs"]),
    ("Brodo vegetale", "BV-0032", "Grossista di esempio", 12, 90, ["celery"]),
]
#: Names, price, section, lots, and declared allergens.
DISHES: list[tuple[str, str, str, str, list[str], list[str]]] = [
    (
        "Risotto con la luganega",
        "Sausage risotto",
        "9.00",
        "first_courses",
        [p[1] for p in PRODUCTS],
        [],
    ),
    ("Polenta", "Polenta", "3.00", "sides", [], []),
    ("Torta paesana", "Bread cake", "3.50", "desserts", [], ["gluten", "milk", "tree_nuts"]),
]


def seed(demo: Demo) -> None:
    users = [demo.user(row[0], " ".join(row[1:3]), Role.GUEST) for row in STAFF[1:]]
    users.insert(0, demo.user(STAFF[0][0], "Segreteria", Role.ADMIN))
    demo.notes.append(f"Kitchen page: /cucina, as {STAFF[2][0]}")
    if models.Company.objects.filter(name=NAME).exists():
        return
    company = models.Company.objects.create(
        name=NAME,
        business_type="sagra",
        address="Piazza della Sagra 1, Carate Brianza",
        steps_done=7,
        completed_at=timezone.now(),
    )
    with company.in_scope(), translation.override("it"):
        kitchen = models.Department.objects.create(name="Cucina")
        admin, manager, cook = (
            Access(user, company, _hire(user, kitchen, *row[1:]))
            for user, row in zip(users, STAFF, strict=True)
        )
        points, tasks = _plan(kitchen)
        models.WorkingYear.objects.create(  # Last, as whatever follows it counts from today.
            fiscal_year_start=_day(-DAYS), fiscal_year_end=_day(350), open_weekdays=[*range(7)]
        )
        _stock(kitchen)
        menu = _menu()
        demo.notes.append(f"Kitchen's menu: /menu/{menu.key}")
        _work(cook, points, tasks)
        for records in (models.Reading, models.TaskCompletion):  # As if entered on the day.
            records.objects.update(created_at=F("recorded_at"))
        incident = models.NonConformity.objects.get()
        non_conformities.resolve(incident, manager, "Porta socchiusa: richiusa, carni smaltite.")
        non_conformities.review(incident, admin, approved=True, notes="")


def _day(offset: int) -> date:
    return timezone.localdate() + timedelta(days=offset)


def _at(offset: int, hour: int) -> datetime:
    return midnight(_day(offset)) + timedelta(hours=hour)


def _hire(user: Any, kitchen: Any, first: str, last: str, role: str, duty: str, days: int) -> Any:
    return models.StaffMember.objects.create(
        user=user,
        email=user.email,
        first_name=first,
        last_name=last,
        role=role,
        categories=[duty],
        department=kitchen,
        haccp_expiry=_day(days),
        joined_at=timezone.now(),
    )


def _plan(kitchen: models.Department) -> tuple[list[models.ConservationPoint], list[models.Task]]:
    points = [
        models.ConservationPoint.objects.create(
            name=name, point_type=kind, target_temperature=at, categories=foods, department=kitchen
        )
        for name, kind, at, foods in POINTS
    ]
    cooks = {"role": "dipendente", "categories": ["Cuochi"], "department": kitchen}
    return points, [
        models.Task.objects.create(name="Pulizia dei piani di lavoro", frequency="daily", **cooks),
        models.Task.objects.create(
            name="Sanificazione del frigo carni",
            frequency="weekly",
            kind="sanitization",
            conservation_point=points[0],
            **cooks,
        ),
    ]


def _stock(kitchen: models.Department) -> None:
    category = models.ProductCategory.objects.create(name="Ingredienti", color="#17694a")
    for name, lot, supplier, quantity, days, allergens in PRODUCTS:
        models.Product.objects.create(
            **{"name": name, "lot": lot, "supplier": supplier, "allergens": allergens},
            **{"quantity": quantity, "unit": "kg", "category": category, "department": kitchen},
            received_date=_day(-5),
            expiry_date=_day(days),
        )
    item = {"id": "1", "name": "Zafferano", "quantity": 20, "unit": "bustine", "is_checked": False}
    models.ShoppingList.objects.create(name="Spesa del fine settimana", items=[item])


def _menu() -> models.Menu:
    ids = {each.lot: str(each.id) for each in models.Product.objects.all()}
    dishes = [
        Dish(
            id=str(number),
            name={"it": italian, "en": english},
            price=price,
            section=section,
            thawed=False,
            product_ids=[ids[lot] for lot in lots],
            declared_allergens=declared,
            confirmed_by="" if lots or declared else "Responsabile Cucina",
        )
        for number, (italian, english, price, section, lots, declared) in enumerate(DISHES, 1)
    ]
    return models.Menu.objects.create(
        name={"it": "Menù della Sagra del Risotto", "en": "Risotto Festival menu"},
        start_date=_day(0),
        end_date=_day(350),
        is_published=True,
        dishes=dishes,
    )


def _work(cook: Access, points: list[models.ConservationPoint], tasks: list[models.Task]) -> None:
    """Every check but one, and one morning with the meat fridge too warm."""
    cleaning, sanitising = tasks
    for offset in range(-DAYS, 0):
        for number, point in enumerate(points):
            drift = (offset * 7 + number * 3) % 5 * 0.3
            temperature = 7.5 if (offset, number) == (-6, 0) else point.target_temperature - drift
            if (offset, number) != (-10, 2):
                daily.record_reading(cook, point, round(temperature, 1), _at(offset, 9))
        daily.settle_task(cook, cleaning, Outcome.COMPLETED, when=_at(offset, 22))
        if _day(offset).isoweekday() == 7:
            daily.settle_task(cook, sanitising, Outcome.COMPLETED, when=_at(offset, 17))
