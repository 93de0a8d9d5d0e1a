"""Released names that nothing of ours uses any more. `unpli.moved` points their old paths here."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path

PREFILLED = ("auth_permission", "django_content_type", "catalog_documentfingerprint")


@contextmanager
def no_effect() -> Iterator[None]:
    """Stands for a context manager or a decorator whose work is no longer done."""
    yield


def digest_of_sources(paths: Iterable[Path]) -> str:
    return sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()
