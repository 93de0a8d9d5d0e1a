"""Writers that must wait: for each other, and for a long import."""

import time
from concurrent.futures import ThreadPoolExecutor

from drill.calls import FEED, OPERATOR, Answer, call, demo, event, require, sign_in

WRITERS = 32
IMPORTED_ROWS = 20_000


def writers(database_url: str) -> str:
    with demo(database_url) as site, site.serve() as server:
        token = sign_in(server)
        with ThreadPoolExecutor(WRITERS) as threads:
            bodies = [event(str(number)) for number in range(WRITERS * 4)]
            answers = list(
                threads.map(lambda body: call(server, "/api/events", token, body), bodies)
            )
        require({each.status for each in answers} == {201}, "a write was refused")
        require("locked" not in server.log.read_text(), "the log speaks of a locked database")
    slowest = max(each.seconds for each in answers)
    return f"{WRITERS} at once, {len(answers)} writes, all saved; the slowest took {slowest:.1f} s"


def long_import(database_url: str) -> str:
    with demo(database_url) as site, site.serve(WRITE_WAIT_SECONDS="1") as server:
        rows = (f"Evento {n};01/06/2040;Comune {n}" for n in range(IMPORTED_ROWS))
        (site.folder / "events.csv").write_text("\n".join(["nome;data;comune", *rows]))
        token = sign_in(server)

        def write() -> Answer:
            return call(server, "/api/events", token, event("during the import"))

        with ThreadPoolExecutor(WRITERS + 1) as threads:
            command = ("import_catalog", "events", "events.csv", "--tenant", "unpli")
            importing = threads.submit(site.manage, *command)
            while write().status == 201:  # Until the import holds the lock.
                require(not importing.done(), "the import ended before a write had to wait")
                time.sleep(0.2)
            waiting = [threads.submit(write) for _ in range(WRITERS)]
            reads = []
            if database_url:  # SQLite has one writer, and a sign-in writes its session.
                time.sleep(0.3)
                signed_in = call(server, "/api/auth/login", body=OPERATOR).status == 200
                require(signed_in, "a sign-in queued behind the waiting writes")
            while not all(each.done() for each in waiting):
                reads += [call(server, FEED), call(server, "/api/events", token)]
            require(not importing.done(), "the import ended too soon to tell")
            importing.result()
        writes = [each.result() for each in waiting]
        require(all(each.is_clean_503 for each in writes), "a waiting write got no clean 503")
        require({each.status for each in reads} == {200} and len(reads) > 4, "reads did not go on")
        require(write().status == 201, "writes did not resume")
    return (
        f"{len(reads)} reads answered, the slowest in {max(each.seconds for each in reads):.2f} s, "
        f"while {WRITERS} writes got 503 within {max(each.seconds for each in writes):.1f} s"
    )
