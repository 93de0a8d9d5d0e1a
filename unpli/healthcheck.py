"""`python -m unpli.healthcheck [PORT]` fails unless the server on this machine is ready."""

import sys
from http.client import HTTPConnection

if __name__ == "__main__":
    connection = HTTPConnection("127.0.0.1", int(sys.argv[1]) if sys.argv[1:] else 8000, timeout=6)
    connection.request("GET", "/health/ready")
    sys.exit(connection.getresponse().status != 200)
