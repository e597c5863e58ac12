"""The lobby's reasons for saying no."""

from voronoi_protocol import Refused
from voronoi_protocol.messages import Player

from ..settings import Limits


def check_count(limits: Limits, limit: str, count: int) -> None:
    if count >= (most := getattr(limits, limit)):
        message = f"You have reached the limit {limit} = {most} at once. Cancel one first."
        raise Refused("too_many_offers", message)


def check_rated(rated: bool, player: Player) -> None:
    if rated and player.guest:
        raise Refused("needs_name", f"Guests play unrated, and {player.name} is a guest.")


def check_not_taken(game: str | None) -> None:
    if game:
        raise Refused("offer_taken", f"Too late: that offer has started the game {game}.")


def gone() -> Refused:
    why = "There is no such offer: it may have expired or been cancelled."
    return Refused("no_such_offer", why)
