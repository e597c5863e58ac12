"""The image's health check: exit with 0 if this container's server reports that it is healthy."""

import os
import ssl
import sys
from http.client import HTTPConnection, HTTPException, HTTPSConnection

_LOOPBACK = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


def main() -> int:
    """Request `/healthz` over HTTP, or failing that HTTPS, and return the exit status."""
    host, port = os.environ.get("VORONOI_HOST", ""), int(os.environ["VORONOI_PORT"])
    host = _LOOPBACK.get(host, host)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # The certificate is for the public host name, and this connects over loopback.
    tls.check_hostname, tls.verify_mode = False, ssl.CERT_NONE
    # TLS may have been asked for by a flag, which cannot be seen from here.
    for connection in HTTPConnection(host, port), HTTPSConnection(host, port, context=tls):
        connection.timeout = 2
        try:
            connection.request("GET", "/healthz")
            return int(connection.getresponse().status != 200)
        except (OSError, HTTPException) as error:
            print(error, file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())
