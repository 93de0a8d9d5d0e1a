"""The demo's festival shows its kitchen's menu."""

from catalog.demo.loader import ALT_ID_PREFIX
from catalog.models import Event
from haccp.demo import NAME as KITCHEN
from haccp.models import Menu
from tenants.demo import Demo

FESTIVAL = f"{ALT_ID_PREFIX}carate-brianza-sagra"


def seed(demo: Demo) -> None:
    demo.notes.append(f"Agenda: /agenda/{demo.tenant.slug}")
    if menu := Menu.objects.filter(company__name=KITCHEN, is_published=True).first():
        Event.objects.filter(alt_id=FESTIVAL, created_at__gte=demo.started).update(menu=menu.key)
