"""A partner's copy of the public API, kept from `changes` alone."""

from public_api.serializers import PUBLIC_RESOURCES


class Mirror:
    def __init__(self, api):
        self.api, self.cursor, self.records = api, "", {}

    def follow(self):
        has_more = True
        while has_more:
            page = self.api.read("/api/public/changes", cursor=self.cursor, limit=7)
            self.cursor, has_more = page["cursor"], page["has_more"]
            for change in page["data"]:
                key = change["type"], change["id"]
                if change["action"] == "delete":
                    self.records.pop(key, None)
                    continue
                # One that has gone in the meantime has its delete further on.
                for record in self.api.read(f"/api/public/{key[0]}", id=key[1])["data"]:
                    self.records[key] = record

    def listed(self):
        return {
            (resource.name, record["id"]): record
            for resource in PUBLIC_RESOURCES
            for record in self.api.read(f"/api/public/{resource.name}", per_page=100)["data"]
        }

    def copy(self):
        other = Mirror(self.api)
        other.cursor, other.records = self.cursor, dict(self.records)
        return other
