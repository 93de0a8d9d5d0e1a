"""Random secrets, stored as digests. They are too long to guess, so a fast hash is enough."""

import hashlib
from secrets import token_hex


def new_secret() -> str:
    return token_hex(32)


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
