"""The demo's tourist content: one file of `fixtures/demo` for each domain."""

import tomllib

from django.conf import settings
from django.utils import timezone

from catalog.demo.loader import Loader, is_loaded, with_dates
from tenants.demo import Demo
from tenants.scoping import scope


def seed(demo: Demo) -> None:
    for slug, domain in demo.domains.items():
        with scope(demo.tenant, domain):
            if not is_loaded():
                text = (settings.DEMO_FIXTURES / f"{slug}.toml").read_text(encoding="utf-8")
                Loader(domain, tomllib.loads(with_dates(text, timezone.localdate()))).load()
