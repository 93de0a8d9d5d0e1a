"""Timed requests to a server of our own. Any refusal stops the benchmark."""

import statistics
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from itertools import cycle
from typing import Any

import orjson
from urllib3 import encode_multipart_formdata

from benchmarks.installation import Server


class Client:
    """One kept-alive connection."""

    def __init__(self, server: Server, headers: Mapping[str, str]) -> None:
        self.connection = HTTPConnection(server.url.removeprefix("http://"), timeout=600)
        self.headers = dict(headers)
        self.last_used = time.monotonic()

    def chunks(self, path: str, body: bytes | None = None, kind: str = "") -> Iterator[bytes]:
        if time.monotonic() - self.last_used > 3:
            self.connection.close()  # The server drops an idle one; a closed one reopens by itself.
        headers = self.headers | ({"Content-Type": kind} if body else {})
        self.connection.request("POST" if body else "GET", path, body, headers)
        response = self.connection.getresponse()
        if response.status not in (200, 201):
            raise RuntimeError(f"{path} gave {response.status}: {response.read(500)!r}")
        while chunk := response.read(2**18):
            yield chunk
        self.last_used = time.monotonic()

    def get(self, path: str) -> bytes:
        return b"".join(self.chunks(path))

    def post(self, path: str, body: Any) -> Any:
        return orjson.loads(b"".join(self.chunks(path, orjson.dumps(body), "application/json")))

    def upload(self, path: str, sheet: bytes, **fields: str) -> Any:
        form = encode_multipart_formdata({**fields, "file": ("rows.csv", sheet)})
        return orjson.loads(b"".join(self.chunks(path, *form)))

    def seconds(self, path: str) -> float:
        """How long the whole answer takes to arrive."""
        start = time.perf_counter()
        for _ in self.chunks(path):
            pass
        return time.perf_counter() - start


@contextmanager
def connect(server: Server, headers: Mapping[str, str] | None = None) -> Iterator[Client]:
    client = Client(server, headers or {})
    with closing(client.connection):
        yield client


def requests_a_second(
    server: Server, paths: Sequence[str], headers: Mapping[str, str], seconds: float
) -> float:
    """The rate that four connections reach, going round `paths`."""
    remaining, start = cycle(paths), time.perf_counter()

    def keep_asking(_: int) -> int:
        answers = 0
        with connect(server, headers) as client:
            while time.perf_counter() < start + seconds:
                client.seconds(next(remaining))
                answers += 1
        return answers

    with ThreadPoolExecutor(4) as threads:
        answers = sum(threads.map(keep_asking, range(4)))
    return answers / (time.perf_counter() - start)


def p95(samples: Sequence[float]) -> float:
    return statistics.quantiles(samples, n=20, method="inclusive")[-1]
