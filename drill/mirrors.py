"""A partner of a real server, who keeps a copy from `changes` alone."""

from collections import defaultdict
from typing import Any

from benchmarks.installation import Server
from drill.calls import call, require

TYPES = ("events", "venues", "itineraries", "media-resources")
SCOPES = ["events:read", "venues:read", "itineraries:read", "media:read"]

Records = dict[tuple[str, int], Any]


class Mirror:
    def __init__(self, server: Server, admin: str, domain_id: int | None = None) -> None:
        body = {"name": "Mirror", "scope": SCOPES, "domain_id": domain_id}
        made = call(server, "/api/api-tokens", admin, body).json
        self.token_id, self.token, self.cursor = made["id"], made["token"], ""
        self.records: Records = {}

    def read(self, server: Server, path: str) -> Any:
        answer = call(server, f"/api/public/{path}", self.token)
        require(answer.status == 200, f"{path} gave {answer.status}")
        # An upgrade moves the server to another port.
        return answer._replace(body=answer.body.replace(server.url.encode(), b"")).json

    def follow(self, server: Server) -> int:
        """How many changes there were."""
        page = self.read(server, f"changes?limit=100&cursor={self.cursor}")
        self.cursor, wanted = page["cursor"], defaultdict(list)
        for change in page["data"]:
            if change["action"] == "delete":
                self.records.pop((change["type"], change["id"]), None)
            else:
                wanted[change["type"]].append(str(change["id"]))
        for kind, ids in wanted.items():
            found = self.read(server, f"{kind}?per_page=100&id={','.join(ids)}")["data"]
            self.records |= {(kind, record["id"]): record for record in found}
        return len(page["data"]) + (self.follow(server) if page["has_more"] else 0)

    def listed(self, server: Server) -> Records:
        records: Records = {}
        for kind in TYPES:
            for number in range(1, self.read(server, f"{kind}?per_page=100")["last_page"] + 1):
                page = self.read(server, f"{kind}?per_page=100&page={number}")["data"]
                records |= {(kind, record["id"]): record for record in page}
        return records

    def require_exact(self, server: Server) -> None:
        self.follow(server)
        listed = self.listed(server)
        wrong = [key for key in listed | self.records if listed.get(key) != self.records.get(key)]
        require(not wrong, f"the mirror differs from the lists in {wrong[:5]}")
