"""What an operator can set. Each field also reads the variable `VORONOI_` plus its name."""

from ipaddress import IPv4Network, IPv6Network
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

_SplitList = BeforeValidator(lambda v: v.replace(",", " ").split() if isinstance(v, str) else v)


class Limits(BaseSettings):
    """Limits on one client, set above any honest use. Variables start with `VORONOI_LIMIT_`."""

    model_config = SettingsConfigDict(env_prefix="VORONOI_LIMIT_", frozen=True)

    message_bytes: PositiveInt = 2**20  # the largest legal batch takes about 720 kB
    message_bytes_signed_out: PositiveInt = 4096
    outgoing_bytes: PositiveInt = 2**21
    sign_in_seconds: PositiveFloat = 10
    silence_seconds: PositiveFloat = 60
    messages_per_second: PositiveFloat = 5000
    requests_in_flight: PositiveInt = 2000
    connections_per_address: PositiveInt = 1000
    http_requests_per_minute: PositiveFloat = 6000
    new_accounts_per_hour: PositiveFloat = 1000
    seeks: PositiveInt = 100
    challenges: PositiveInt = 100
    invitations: PositiveInt = 100
    games: PositiveInt = 500
    watched_games: PositiveInt = 2000
    tournaments: PositiveInt = 10


class Settings(BaseSettings):
    """A server's configuration. `port=0` picks a free port."""

    model_config = SettingsConfigDict(env_prefix="VORONOI_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(default=8765, ge=0, le=65535)
    database: str = Field(default="voronoi.db", min_length=1, repr=False)
    redis: str | None = Field(default=None, repr=False)
    rate_limits: bool = True
    limits: Limits = Field(default_factory=Limits)
    house_bots: bool = True
    tls_cert: Path | None = None
    tls_key: Path | None = None
    trusted_proxies: Annotated[list[IPv4Network | IPv6Network], NoDecode, _SplitList] = []
    allowed_origins: Annotated[list[str], NoDecode, _SplitList] = []
    log_format: Literal["text", "json"] = "text"
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    start_seconds: PositiveFloat = 30
    """The time for each side's first move in a game between bots. People get longer."""
    house_wait_seconds: float = Field(default=3, ge=0)
    """How long a seek that allows house bots waits before one takes it."""
    claim_seconds: PositiveFloat = 30
    """The minimum wait before a win can be claimed from a person who has left the game."""
    challenge_seconds: PositiveFloat = 120
    invitation_seconds: PositiveFloat = 7 * 86_400

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        """Reject Redis without PostgreSQL, and a TLS key without its certificate."""
        if self.redis and not is_postgres(self.database):
            raise ValueError("Redis joins nodes that share PostgreSQL: set --database too")
        if self.tls_key and not self.tls_cert:
            raise ValueError("a TLS key needs its certificate: set --tls-cert too")
        return self


def is_postgres(database: str) -> bool:
    return database.startswith(("postgresql://", "postgres://"))
