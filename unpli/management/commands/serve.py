import os
import signal
import sys
from tempfile import TemporaryDirectory
from typing import Any

import uvicorn
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from unpli.core.signals import server_starting
from unpli.slow_clients import HttpProtocol


class Command(BaseCommand):
    help = "Serve HTTP, WebSockets and static files."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=1, help="more than 1 needs REDIS_URL")

    def handle(self, *args: Any, host: str, port: int, workers: int, **options: Any) -> None:
        if workers > 1 and not settings.REDIS_URL:
            raise CommandError("Several workers need REDIS_URL, to share limits and live channels.")
        self.check(databases=["default"], tags=["database"])
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            raise CommandError("The database is not up to date: run the migrate command first.")
        server_starting.send(sender=self)
        connection.close()
        self.stdout.write(f"Serving on http://{host}:{port}/ (API reference at /api/docs)")
        self.stdout.flush()
        # Once it has shut down, uvicorn raises the signal again. That is no failure.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        with TemporaryDirectory(prefix="unpli-metrics-") as shared:
            if workers > 1:
                os.environ["PROMETHEUS_MULTIPROC_DIR"] = shared
            uvicorn.run(
                "unpli.asgi:application",
                host=host,
                port=port,
                workers=workers,
                http=HttpProtocol,
                lifespan="on",
                timeout_keep_alive=settings.KEEP_ALIVE_SECONDS,
                ws_max_size=2**12,  # Clients only listen.
                proxy_headers=False,  # TRUSTED_PROXY_COUNT decides whom to believe.
                server_header=False,
                access_log=False,
                log_config=None,
                timeout_graceful_shutdown=20,
            )
