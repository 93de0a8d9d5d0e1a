import os
import tempfile

# One folder for each run, so that tests never touch the data of a real installation.
_data_dir = tempfile.TemporaryDirectory(prefix="unpli-tests-")
os.environ["UNPLI_DATA_DIR"] = _data_dir.name
os.environ.update(APP_ENV="development", REDIS_URL="", MAP_TILE_URL="")
os.environ.setdefault("DATABASE_URL", "")
os.environ["LOG_REQUESTS"] = "false"

from unpli.settings import *  # noqa: E402, F403
from unpli.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["tests.hashers.QuickArgon2"]
RATELIMIT_ENABLE = False  # The `limits` fixture turns it on.

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, because threads that share an in-memory database do not wait for each other.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
