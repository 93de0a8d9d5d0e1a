"""A kitchen's live channel, while Redis stops and while another installation shares it."""

import time
from contextlib import ExitStack, suppress
from typing import Any

from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import ClientConnection, connect

from benchmarks.installation import Server, free_port, redis_server
from drill.calls import call, demo, require, seconds_until
from drill.postgresql import PostgreSQL

MANAGER = {"email": "responsabile@carate-brianza.unpli.test", "password": "password"}


def listening(url: str, token: str, **options: Any) -> ClientConnection:
    address = f"ws{url.removeprefix('http')}/ws/temperature"
    headers = {"Authorization": f"Bearer {token}"}
    return connect(address, additional_headers=headers, proxy=None, **options)


def kitchen_token(server: Server) -> str:
    return call(server, "/api/auth/login", body=MANAGER).json["token"]


def measure(server: Server, token: str) -> None:
    point = call(server, "/api/conservation-points", token).json["points"][0]
    reading = {"conservationPointId": point["id"], "temperature": point["targetTemperature"]}
    require(call(server, "/api/temperature-readings", token, reading).status == 201, "no reading")


def hears(socket: ClientConnection, seconds: float = 1) -> bool:
    with suppress(TimeoutError, ConnectionClosed):
        return bool(socket.recv(seconds))
    return False


def redis_stops(postgresql: PostgreSQL) -> str:
    port = free_port()
    with ExitStack() as redis, demo(postgresql.url) as site:
        url = redis.enter_context(redis_server(port))
        with site.serve(REDIS_URL=url) as server:
            leaving, staying = kitchen_token(server), kitchen_token(server)
            with listening(server.url, leaving) as left, listening(server.url, staying) as kept:
                redis.close()
                time.sleep(2)
                call(server, "/api/auth/logout", leaving, {"": 0})
                try:
                    listening(server.url, staying).close()
                    status = 101
                except InvalidStatus as refusal:
                    status = refusal.response.status_code
                require(status == 503, f"a handshake in the outage got {status}")

                def is_heard_again() -> bool:
                    measure(server, staying)
                    return hears(kept)

                with redis_server(port):
                    recovery = seconds_until(is_heard_again)
                    require(not hears(left), "a signed-out socket went on receiving")
                    require(left.close_code == 4401, f"it closed with {left.close_code}")
    return f"a sign-out in the outage closed its socket; another heard again in {recovery:.1f} s"


def shared_redis() -> str:
    """A copy has the same kitchens, with the same ids."""
    with redis_server() as url, demo("") as site, demo("") as copy:
        site.manage("backup", str(backup := site.folder / "backup.gz"))
        for file in copy.folder.glob("unpli.sqlite3*"):
            file.unlink()
        copy.manage("restore", str(backup))
        with site.serve(REDIS_URL=f"{url}/0") as one, copy.serve(REDIS_URL=f"{url}/1") as other:
            token = kitchen_token(one)
            with (
                listening(one.url, token) as own,
                listening(other.url, kitchen_token(other)) as far,
            ):
                measure(one, token)
                require(hears(own, 5), "a reading was not announced")
                require(not hears(far), "another installation heard it")
    return "two installations on one Redis do not hear each other"
