"""The errors of the network library, other than the server's refusals."""

from voronoi_protocol import VoronoiError


class ConnectionLost(VoronoiError, ConnectionError):
    """The server cannot be reached, and the client has stopped trying."""


class BadSetting(VoronoiError, ValueError):
    """An address, a token file or an argument that cannot be used."""
