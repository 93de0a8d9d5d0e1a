"""A PostgreSQL of our own, in a temporary folder, that can be stopped."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.installation import free_port

#: PostgreSQL refuses to run as root.
USER = "postgres" if os.geteuid() == 0 else None


@dataclass(frozen=True)
class PostgreSQL:
    folder: str
    port: int

    @property
    def url(self) -> str:
        return f"postgres://drill@127.0.0.1:{self.port}/postgres"

    def control(self, *arguments: str) -> None:
        # Debian keeps the server's programs off the PATH.
        found = shutil.which("pg_ctl") or max(
            Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None
        )
        if not found:
            raise SystemExit("The drill needs PostgreSQL's pg_ctl.")
        command = [str(found), "--pgdata", f"{self.folder}/data", *arguments]
        subprocess.run(command, check=True, user=USER, cwd=self.folder, stdout=subprocess.DEVNULL)

    def start(self) -> None:
        options = f"-h 127.0.0.1 -p {self.port} -k {self.folder}"
        self.control("start", "--log", f"{self.folder}/log", "--options", options)

    def stop(self) -> None:
        self.control("stop", "--mode", "immediate")


@contextmanager
def own_postgresql() -> Iterator[PostgreSQL]:
    with TemporaryDirectory(prefix="unpli-drill-") as folder:
        if USER:
            shutil.chown(folder, USER)
        server = PostgreSQL(folder, free_port())
        server.control("init", "--options", "-U drill -A trust -E UTF8 --locale C.UTF-8 --no-sync")
        server.start()
        try:
            yield server
        finally:
            server.stop()
