"""The `voronoi-server` command."""

import sys
from importlib.util import find_spec


def main() -> None:
    if not all(map(find_spec, ("filelock", "prometheus_client", "pydantic_settings"))):
        sys.exit('voronoi-server: The server needs: pip install "voronoi-game[server]"')
    from .cli import main

    main()


if __name__ == "__main__":
    main()
