"""`python -m unpli.healthcheck [PORT]` fails unless the server on this machine is ready."""

import os
import sys
from http.client import HTTPConnection

if __name__ == "__main__":
    # The server refuses a host that it does not know, `localhost` included.
    host = os.environ.get("ALLOWED_HOSTS", "").split(",")[0].strip(" .*") or "localhost"
    connection = HTTPConnection("127.0.0.1", int(sys.argv[1]) if sys.argv[1:] else 8000, timeout=6)
    connection.request("GET", "/health/ready", headers={"Host": host})
    sys.exit(connection.getresponse().status != 200)
