"""The people and programs that call the server, and keep their credentials across an upgrade."""

from dataclasses import dataclass, field
from typing import Any

from requests import Response, Session

PASSWORD = "password"


@dataclass
class Clients:
    url: str
    #: The headers that each caller sends.
    headers: dict[str, dict[str, str]] = field(default_factory=dict)
    #: Each caller's cookies.
    cookies: dict[str, dict[str, str]] = field(default_factory=dict)

    def send(self, who: str, method: str, path: str, **options: Any) -> Response:
        # With no port in the host, links in answers are the same from every server.
        headers = {"Host": "127.0.0.1", **self.headers.get(who, {}), **options.pop("headers", {})}
        with Session() as session:
            session.trust_env = False
            options |= {"headers": headers, "cookies": self.cookies.get(who), "timeout": 120}
            return session.request(method, self.url + path, allow_redirects=False, **options)

    def call(self, who: str, method: str, path: str, **options: Any) -> Response:
        """Like `send`, for a request that must succeed."""
        response = self.send(who, method, path, **options)
        if not response.ok:
            raise RuntimeError(
                f"{who} {method} {path}: {response.status_code} {response.text:.500}"
            )
        return response

    def get(self, who: str, path: str) -> Any:
        return self.call(who, "GET", path).json()

    def post(self, who: str, path: str, /, **body: object) -> Any:
        return self.call(who, "POST", path, json=body).json()

    def bear(self, who: str, token: str) -> None:
        self.headers[who] = {"Authorization": f"Bearer {token}"}

    def sign_in(self, who: str, email: str) -> None:
        self.bear(who, self.post(who, "/api/auth/login", email=email, password=PASSWORD)["token"])

    def keep_cookies(self, who: str, response: Response) -> None:
        self.cookies.setdefault(who, {}).update({c.name: c.value or "" for c in response.cookies})
