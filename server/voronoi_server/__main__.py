"""The `voronoi-server` command."""

import sys
from importlib.util import find_spec

_REQUIRED_MODULES = (
    "confusable_homoglyphs",
    "filelock",
    "precis_i18n",
    "prometheus_client",
    "pydantic_settings",
)


def main() -> None:
    """Run the command line, or say how to install the `server` extra if it is missing."""
    if not all(map(find_spec, _REQUIRED_MODULES)):
        from voronoi_client.extras import missing_extra_message

        sys.exit(f"voronoi-server: {missing_extra_message('The server', 'server')}")
    from .cli import main

    main()


if __name__ == "__main__":
    main()
