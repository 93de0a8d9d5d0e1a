from typing import Any

from django.core.management.base import BaseCommand

from catalog.documents.rebuild import rebuild
from catalog.models import Document


class Command(BaseCommand):
    help = "Render every stored document again. Needed only after changing content with raw SQL."

    def handle(self, *args: Any, **options: Any) -> None:
        rebuild()
        self.stdout.write(f"{Document._base_manager.count()} documents are up to date.")
