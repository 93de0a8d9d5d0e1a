from typing import Any

import orjson

from tenants.management.base import PersonCommand
from tenants.personal_data import held_about


class Command(PersonCommand):
    help = "Print, as JSON, what is held about the person who has this e-mail address."

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        held = held_about(self.find(email))
        self.stdout.write(orjson.dumps(held, default=str, option=orjson.OPT_INDENT_2).decode())
