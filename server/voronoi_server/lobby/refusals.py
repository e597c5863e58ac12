"""The checks and refusals that the lobby's requests share."""

from voronoi_protocol import Refused
from voronoi_protocol.messages import Player

from ..settings import Limits


def check_offer_limit(limits: Limits, limit: str, count: int) -> None:
    """Refuse another offer if `count` has reached the limit named `limit`."""
    if count >= (most := getattr(limits, limit)):
        message = f"You have reached the limit {limit} = {most} at once. Cancel one first."
        raise Refused("too_many_offers", message)


def check_rated(rated: bool, player: Player) -> None:
    """Refuse a rated game to a guest."""
    if rated and player.guest:
        raise Refused("needs_name", f"Guests play unrated, and {player.name} is a guest.")


def check_not_taken(game: str | None) -> None:
    """Refuse to withdraw an offer if it has started a game, whose id is then `game`."""
    if game:
        raise Refused("offer_taken", f"Too late: that offer has started the game {game}.")


def no_such_offer() -> Refused:
    why = "There is no such offer: it may have expired or been cancelled."
    return Refused("no_such_offer", why)
