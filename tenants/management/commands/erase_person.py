from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandError, CommandParser
from rest_framework.exceptions import APIException

from tenants.management.base import PersonCommand
from tenants.personal_data import erase


class Command(PersonCommand):
    help = "Erase the person who has this e-mail address, leaving an anonymous former user."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--yes", action="store_true", help="do not ask first")

    def handle(self, *args: Any, email: str, yes: bool, **options: Any) -> None:
        person = self.find(email)
        if not (yes or self._is_confirmed(f"Erase {person} for good? [y/N] ")):
            raise CommandError("Nothing was erased. To go ahead without a question, add --yes.")
        try:
            kept = erase(person)
        except ValidationError as refusal:
            raise CommandError(f"Nothing was erased. {' '.join(refusal.messages)}") from None
        except APIException as refusal:
            raise CommandError(f"Nothing was erased: {refusal}") from None
        self.stdout.write("Erased." + " Their name or address is still in these rows:" * bool(kept))
        for table, ids in kept.items():
            self.stdout.write(f"  {table}: {', '.join(map(str, ids))}")

    def _is_confirmed(self, question: str) -> bool:
        try:
            return input(question).strip().lower() in ("y", "yes")
        except EOFError:
            return False
