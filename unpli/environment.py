"""What the settings need from outside: the environment, the secret key, the database."""

import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import environ

env = environ.Env()
if Path(".env").is_file():
    env.read_env(".env")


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
    """`DATABASE_URL`, or a SQLite file in the data folder, tuned for a threaded server."""
    if url := env.str("DATABASE_URL", ""):
        config = env.db_url_config(url)
    else:
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(data_dir / "unpli.sqlite3")}
    if config["ENGINE"].endswith("sqlite3"):
        config["CONN_MAX_AGE"] = None
        options = {
            # A deferred transaction that upgrades to a write fails at once instead of waiting.
            "transaction_mode": "IMMEDIATE",
            "timeout": write_wait_seconds,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-8000",
        }
    else:
        config["CONN_HEALTH_CHECKS"] = True
        options = {
            "pool": {
                "min_size": 1,
                "max_size": env.int("DATABASE_POOL_SIZE", 24),
                "timeout": 2,
                # Left to itself it would wait longer and longer, and be slow to notice a recovery.
                "reconnect_timeout": 2,
            },
            "connect_timeout": 5,
            "options": f"-c lock_timeout={write_wait_seconds}s -c jit=off",
        }
    config["OPTIONS"] = options | config.get("OPTIONS", {})
    return config
