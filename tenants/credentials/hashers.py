"""Argon2, which takes 100 MB for each password: so one at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from argon2 import PasswordHasher, exceptions
from django.contrib.auth.hashers import Argon2PasswordHasher
from django.utils.translation import gettext_lazy as _

from unpli.core.api.errors import Unavailable

_turn = Lock()


class ShortOfMemory(Unavailable):
    default_detail = _(
        "The server is short of memory, and could not check the password. Try again."
    )


@contextmanager
def _in_turn() -> Iterator[None]:
    with _turn:
        try:
            yield
        except (exceptions.Argon2Error, MemoryError) as error:
            raise ShortOfMemory from error


class TurnTakingArgon2Hasher(Argon2PasswordHasher):
    def encode(self, password: str, salt: str) -> str:
        with _in_turn():
            return super().encode(password, salt)

    def verify(self, password: str, encoded: str) -> bool:
        """Django's calls the password wrong whatever made the check fail."""
        with _in_turn():
            try:
                return PasswordHasher().verify(encoded.removeprefix("argon2"), password)
            except exceptions.VerifyMismatchError:
                return False
