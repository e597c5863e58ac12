"""Building `Settings` from command-line options and environment variables."""

import os
from typing import Any

from pydantic import ValidationError

from voronoi_client.errors import Mistake

from ..settings import Limits, Settings

DATABASE_HELP = "An SQLite file (voronoi.db) or postgresql://…"


def read_settings(limits: list[str], **fields: Any) -> Settings:
    """Build the settings from `NAME=VALUE` limits, options and variables, or raise `Mistake`."""
    changes: dict[str, Any] = {}
    prefix = Limits.model_config["env_prefix"]
    variables = [
        f"{k[len(prefix) :].lower()}={v}" for k, v in os.environ.items() if k.startswith(prefix)
    ]
    for name, _, value in (text.partition("=") for text in (*variables, *limits)):
        if (name := name.strip().replace("-", "_")) not in Limits.model_fields:
            raise Mistake(
                f"No limit is called {name!r}. They are {', '.join(Limits.model_fields)}."
            )
        changes[name] = value
    try:
        return Settings(limits=Limits(**changes), **fields)
    except ValidationError as error:
        fault = error.errors()[0]  # without its input, which may hold a password
        cause = fault["msg"].removeprefix("Value error, ")
        where = f"The setting {fault['loc'][0]} is wrong" if fault["loc"] else "Settings clash"
        raise Mistake(f"{where}: {cause}.") from None
