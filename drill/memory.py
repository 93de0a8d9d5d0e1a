"""Many sign in at once, on a server that is short of memory."""

import resource
from concurrent.futures import ThreadPoolExecutor

from benchmarks.installation import Server
from drill.calls import OPERATOR, call, demo, require
from drill.downloads import resident_mb

SIGN_INS = 16


def sign_ins() -> str:
    with demo("") as site, site.serve() as server:
        before = resident_mb(server)
        require(_at_once(server) == {200}, "a sign-in failed")
        peak = resident_mb(server, "VmHWM") - before
        require(peak < 200, f"{SIGN_INS} sign-ins took {peak} MB")
        # Less than one hash needs.
        cap = (resident_mb(server, "VmSize") + 30) * 2**20
        resource.prlimit(server.process.pid, resource.RLIMIT_AS, (cap, resource.RLIM_INFINITY))
        capped = _at_once(server)
        require(capped == {503}, f"with no memory, right passwords got {capped}")
        resource.prlimit(server.process.pid, resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
        require(_at_once(server) == {200}, "it did not recover")
    return f"{SIGN_INS} at once took {peak} MB; with no memory to spare each got 503, never 401"


def _at_once(server: Server) -> set[int]:
    with ThreadPoolExecutor(SIGN_INS) as threads:
        answers = threads.map(
            lambda _: call(server, "/api/auth/login", body=OPERATOR), range(SIGN_INS)
        )
        return {each.status for each in answers}
