"""What the settings need from outside: the environment, the secret key, the database."""

import json
import math
import os
import re
import secrets
import tempfile
from collections.abc import Callable, Collection
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import environ
from django.core.exceptions import ImproperlyConfigured

T = TypeVar("T")

_FLAGS = dict.fromkeys(("true", "on", "ok", "y", "yes", "1"), True) | dict.fromkeys(
    ("false", "off", "n", "no", "0"), False
)
_QUOTED = re.compile(r"""(["'])(.*)\1(\s+#.*)?""")
_COMMENT = re.compile(r"(\s#|^#(\s|$)).*")
_ASSIGNMENT = re.compile(r"(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)")

env = environ.Env()
#: Where `.env` has each name that is not in capitals, by that name in capitals.
_miscased: dict[str, str] = {}


def read_env_file(path: Path) -> None:
    """What the environment has already wins."""
    lines = path.read_text("utf-8-sig").splitlines() if path.is_file() else []
    assigned = {}
    _miscased.clear()
    for number, line in enumerate(map(str.strip, lines), 1):
        if match := _ASSIGNMENT.fullmatch(line):
            assigned[match[1]] = match[2]
            if not match[1].isupper():
                _miscased[match[1].upper()] = f"Line {number} of {path} has {match[1]}"
        elif line and not line.startswith("#"):
            raise ImproperlyConfigured(f"Line {number} of {path} is not NAME=value.")
    os.environ.update({name: text for name, text in assigned.items() if name not in os.environ})


def text_of(name: str) -> str | None:
    """The variable without its quotes, its comment and the spaces around it."""
    if name in _miscased:
        raise ImproperlyConfigured(f"{_miscased[name]}: write it as {name}.")
    try:
        raw = env.ENVIRON[name]
    except KeyError:
        return None
    quoted = _QUOTED.fullmatch(raw.strip())
    return quoted[2] if quoted else _COMMENT.sub("", raw).strip()


def setting(name: str, default: T, read: Callable[[str], T], expected: str) -> T:
    """Empty is the default. The error leaves the value out, since it may be a secret."""
    if not (given := text_of(name)):
        return default
    try:
        return read(given)
    except (ValueError, LookupError, ArithmeticError, OSError, ImproperlyConfigured):
        raise ImproperlyConfigured(f"{name} must be {expected}.") from None


def _checked(value: T, is_good: object) -> T:
    if not is_good:
        raise ValueError
    return value


def text(name: str, default: str = "", pattern: str = ".*", expected: str = "one line") -> str:
    return setting(name, default, lambda it: _checked(it, re.fullmatch(pattern, it)), expected)


def flag(name: str, default: bool) -> bool:
    return setting(name, default, lambda given: _FLAGS[given.lower()], "true or false")


def whole_number(name: str, default: int, least: int = 1) -> int:
    expected = f"a whole number, {least} or more"
    return setting(name, default, lambda it: _checked(int(it), least <= int(it) < 10**6), expected)


def decimal(name: str, default: str, least: float = 0, most: float = math.inf) -> Decimal:
    def read(given: str) -> Decimal:
        return _checked(
            Decimal(given), least <= float(given) <= most and math.isfinite(float(given))
        )

    within = f"from {least} to {most}" if most < math.inf else f"{least} or more"
    return setting(name, Decimal(default), read, f"a number, {within}")


def rate(name: str, default: str) -> str:
    return text(name, default, r"\d+/\d*[smhd]?", "a rate such as 60/m")


def texts(name: str, default: list[str], pattern: str, expected: str) -> list[str]:
    def read(given: str) -> list[str]:
        items = [item.strip().removesuffix("/") for item in given.split(",") if item.strip()]
        return _checked(items, items and all(re.fullmatch(pattern, item) for item in items))

    return setting(name, default, read, f"a comma list of {expected}")


def url(name: str, schemes: Collection[str]) -> str:
    def read(given: str) -> str:
        return _checked(given, "://" in given and given.partition("://")[0] in schemes)

    return setting(name, "", read, f"a URL that starts with one of: {', '.join(schemes)}")


def time_zone(name: str, default: str) -> str:
    return setting(name, default, lambda given: ZoneInfo(given).key, "a zone such as Europe/Rome")


def ranges(name: str) -> dict[str, list[float]]:
    def read(given: str) -> Any:
        value = json.loads(given)
        pairs = value.values() if isinstance(value, dict) else [None]
        return _checked(value, all(_is_range(pair) for pair in pairs))

    return setting(name, {}, read, 'JSON such as {"freezer": [-25, -12]}')


def _is_range(pair: Any) -> bool:
    is_pair = isinstance(pair, list) and len(pair) == 2
    return is_pair and all(isinstance(each, int | float) for each in pair) and pair[0] <= pair[1]


def mail(name: str) -> dict[str, Any]:
    """Port 465 speaks TLS from its first byte, and is where `smtps` goes unless told."""

    def read(given: str) -> dict[str, Any]:
        config, parts = env.email_url_config(given), urlsplit(given)
        if config.get("EMAIL_USE_TLS") and (parts.port or (parts.scheme == "smtps" and 465)) == 465:
            config |= {"EMAIL_USE_TLS": False, "EMAIL_USE_SSL": True, "EMAIL_PORT": 465}
        return _checked(config, parts.hostname or not parts.scheme.startswith("smtp"))

    expected = "a URL such as smtp+tls://user:password@host:587"
    return setting(name, read("consolemail://"), read, expected)


def stored_secret_key(data_dir: Path) -> str:
    """The installation's own key, generated on first use."""
    path = data_dir / "secret_key"
    if not path.exists():
        # A link appears whole or not at all, so processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            path.hardlink_to(draft.name)
    return path.read_text().strip()


def database(data_dir: Path, write_wait_seconds: int) -> dict[str, Any]:
    """`DATABASE_URL`, or a SQLite file in the data folder, tuned for a threaded server.

    PostgreSQL's own settings are made in `unpli.core.database`: PgBouncer refuses them here.
    """

    def read(given: str) -> dict[str, Any]:
        is_ours = re.match(r"(postgres|psql|pgsql|sqlite)\w*://", given)
        return env.db_url_config(_checked(given, is_ours))

    file = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(data_dir / "unpli.sqlite3")}
    config: dict[str, Any] = setting("DATABASE_URL", file, read, "a postgres:// or sqlite:// URL")
    pool_size = whole_number("DATABASE_POOL_SIZE", 24)
    if config["ENGINE"].endswith("sqlite3"):
        config["CONN_MAX_AGE"] = None
        pragmas = ("journal_mode=WAL", f"journal_size_limit={4 * 2**20}", "cache_size=-8000")
        options = {
            # A deferred transaction that upgrades to a write fails at once instead of waiting.
            "transaction_mode": "IMMEDIATE",
            "timeout": write_wait_seconds,
            "init_command": "; ".join(f"PRAGMA {each}" for each in pragmas),
        }
    else:
        config["CONN_HEALTH_CHECKS"] = True
        options = {
            "pool": {
                "min_size": 1,
                "max_size": pool_size,
                "timeout": 2,
                # Left to itself it would wait longer and longer, and be slow to notice a recovery.
                "reconnect_timeout": 2,
            },
            "connect_timeout": 5,
        }
    config["OPTIONS"] = options | config.get("OPTIONS", {})
    return config
