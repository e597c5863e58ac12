"""Players and their ratings, in words."""

from voronoi_protocol.messages import Player, Rated
from voronoi_protocol.messages.parts import DELETED


def shown_name(name: str) -> str:
    """A little of a deleted player's tag stays, to tell two of them apart."""
    return f"Deleted player {name.removeprefix(DELETED)[:4]}" if name.startswith(DELETED) else name


def display_name(player: Player) -> str:
    return shown_name(player.name) + " (bot)" * player.bot


def rating_news(event: Rated) -> str:
    result, rating = event.result, event.rating
    pair = f"The pair against {shown_name(result.opponent)}"
    if result.unrated:
        return f"{pair} was not rated. {result.unrated}"
    now = f"{rating.rating:.0f}{', provisional' * rating.provisional}"
    return f"{pair} was rated: {round(result.change):+}. Your {result.arena} rating is {now}."
