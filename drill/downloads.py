"""Hundreds of clients ask for the whole feed, and stop reading."""

import socket
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

from benchmarks.installation import Server
from drill.calls import FEED, call, demo, events_file, require, seconds_until

PAUSED, PATIENCE_SECONDS = 200, 45
MEGABYTES_EACH = 3
WHOLE_FEED = "/api/e015/events?tenant_id=1&period=all"


def paused(database_url: str) -> str:
    with demo(database_url, LOG_REQUESTS="false") as site:
        site.manage("import_catalog", "events", str(events_file(site.folder)), "--tenant", "unpli")
        with site.serve(SLOW_CLIENT_SECONDS=str(PATIENCE_SECONDS)) as server:
            size = len(call(server, WHOLE_FEED).body)
            usual, files, memory = _read_seconds(server), _open_files(server), resident_mb(server)
            peaks = []
            for _round in range(2):  # The second takes no more than the first gave back.
                with ExitStack() as clients:
                    for _ in range(PAUSED):
                        clients.enter_context(_paused_download(server))
                    _wait_until_idle(server)
                    require(_open_files(server) >= files + PAUSED, "they were dropped too soon")
                    during = _read_seconds(server)
                    peaks.append(resident_mb(server) - memory)
                    require(during <= 2 * usual, f"reads took {during / usual:.1f} times as long")
                    if not _round:
                        seconds_until(
                            lambda: _open_files(server) < files + 50, PATIENCE_SECONDS + 5
                        )
                seconds_until(lambda: _open_files(server) < files + 50)
            require(max(peaks) < PAUSED * MEGABYTES_EACH, f"they took {max(peaks)} MB")
            require(peaks[1] < peaks[0] * 1.3, f"memory was not given back: {peaks} MB")
            require(len(call(server, WHOLE_FEED).body) == size, "the feed is not whole afterwards")
    return (
        f"{PAUSED} downloads of {size / 2**20:.0f} MB paused; reads took {during / usual:.1f} "
        f"times their usual time; {peaks[0]} MB were held, and {peaks[1]} MB the second time"
    )


def _paused_download(server: Server) -> socket.socket:
    client = socket.create_connection(("127.0.0.1", urlsplit(server.url).port or 0), timeout=60)
    client.sendall(f"GET {WHOLE_FEED} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    require(client.recv(12) == b"HTTP/1.1 200", "a download did not start")
    return client


def _read_seconds(server: Server) -> float:
    answers = [call(server, path) for path in (FEED, "/health/ready") * 100]
    require({each.status for each in answers} == {200}, "a read failed")
    return median(each.seconds for each in answers[::2])


def _wait_until_idle(server: Server) -> None:
    """Each download goes on until its client's buffer is full."""

    def ticks() -> int:
        return sum(map(int, Path(f"/proc/{server.process.pid}/stat").read_text().split()[13:15]))

    def is_idle() -> bool:
        before = ticks()
        time.sleep(0.5)
        return ticks() - before < 3

    seconds_until(is_idle)


def _open_files(server: Server) -> int:
    return len(list(Path(f"/proc/{server.process.pid}/fd").iterdir()))


def resident_mb(server: Server, kind: str = "VmRSS") -> int:
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(status.partition(f"{kind}:")[2].split()[0]) // 1024
