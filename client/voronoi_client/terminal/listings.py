"""Views of the lobby and of a tournament's standings."""

from collections.abc import Sequence

from voronoi_protocol.messages import GameSummary, Lobby, Offer, Tournament, TournamentSummary

from ..drawing.styles import (
    TextLine,
    View,
    Viewport,
    line_width,
    shortened,
    stacked,
    tabulated,
    wrapped,
)
from ..online.tournaments import is_live
from ..text import counted
from .phrases import display_name
from .tournament_table import headline, standings_lines


class LobbyView(View):
    """The lobby: who is online, the seeks, the live games and the live tournaments.

    `hidden` names a guest to leave out, who signed in only to look at the lobby.
    """

    def __init__(
        self, url: str, lobby: Lobby, tournaments: Sequence[TournamentSummary], hidden: str | None
    ) -> None:
        self._url, self._lobby = url, lobby
        self._players = [player for player in lobby.players if player.name != hidden]
        self._online = max(lobby.counts.players - (hidden is not None), len(self._players))
        self._tournaments = [each for each in tournaments if is_live(each)]

    def head(self, width: int) -> list[TextLine]:
        """Return the server's address, with the numbers of players, seeks and live games."""
        counts = self._lobby.counts
        seeks = counted(counts.seeks, "seek", commas=False)
        games = counted(counts.games, "live game", commas=False)
        return wrapped(f"{self._url}: {self._online} online, {seeks}, {games}", width, "bold")

    def body(self, viewport: Viewport) -> list[TextLine]:
        """Return the lobby's sections, with the longest cut short to fit the viewport."""
        lobby, width = self._lobby, viewport.width
        people = sorted(self._players, key=lambda player: (player.bot, player.name.lower()))
        names = ", ".join(map(display_name, people)) or "nobody"
        if self._online > len(people):
            names += f" and {self._online - len(people)} more"
        seeks = [(display_name(seek.by), describe_terms(seek)) for seek in reversed(lobby.seeks)]
        games = [_game_row(game) for game in reversed(lobby.games)]
        contests = [(each.id, headline(each)) for each in self._tournaments]
        sections = [
            ("Online", "play --challenge NAME", wrapped(f"  {names}", width)),
            ("Seeks", "play --join NAME", _table(seeks, lobby.counts.seeks, width)),
            ("Live games", "watch ID", _table(games, lobby.counts.games, width)),
        ]
        if contests:
            sections.append(("Tournaments", "play --tournament ID", _table(contests, 0, width)))
        most = viewport.height
        heights = [len(lines) for *_, lines in sections]
        while most > 1 and sum(min(most, height) + 2 for height in heights) > viewport.height + 1:
            most -= 1
        return stacked(*(_section(*section, most, width) for section in sections))


class StandingsView(View):
    """A tournament's standings, with a caption below them."""

    def __init__(self, table: Tournament, caption: str = "") -> None:
        self._heading, *self._table = standings_lines(table)
        self._caption = caption

    def head(self, width: int) -> list[TextLine]:
        """Return the heading above a tournament's standings."""
        return wrapped(self._heading, width, "bold")

    def body(self, viewport: Viewport) -> list[TextLine]:
        """Return the rows of a tournament's standings, whatever the viewport's size."""
        return [[("", row)] for row in self._table]

    def foot(self, width: int) -> list[TextLine]:
        """Return the caption below a tournament's standings, if there is one."""
        return wrapped(self._caption, width) if self._caption else []


def describe_terms(offer: Offer) -> str:
    """Return an offer's rules, clock and colour, and whether it is rated, as one line."""
    side = f", {offer.by.name} as {offer.color.title()}" if offer.color else ""
    return f"{offer.rules}, clock {offer.clock}{', rated' * offer.rated}{side}"


def _game_row(game: GameSummary) -> tuple[str, str, str]:
    """Return a live game's id, players and terms, as the cells of a table's row."""
    terms = f"{game.rules}, clock {game.clock}{', rated' * bool(game.leg and game.leg.rated)}"
    return game.id, f"{game.white.name} v {game.black.name}", terms


def _table(rows: Sequence[Sequence[str]], total: int, width: int) -> list[TextLine]:
    """Lay rows out as a table, or as paragraphs if too wide, and say how many more there are."""
    if not rows:
        return [[("dim", "  none")]]
    lines = tabulated([("", ""), *(("", cell) for cell in row)] for row in rows)
    if max(map(line_width, lines)) > width:
        lines = [line for row in rows for line in wrapped(f"  {'; '.join(row)}", width)]
    return lines + [[("dim", f"  and {total - len(rows)} more")]] * (total > len(rows))


def _section(
    title: str, usage: str, lines: list[TextLine], most: int, width: int
) -> list[TextLine]:
    """Return a section of the lobby's listing: a title, and at most `most` of `lines`.

    `usage` is the `voronoi` subcommand to suggest beside the title.
    """
    if len(lines) > most:
        lines = [*lines[: most - 1], [("dim", "  …")]]
    usage = shortened(f"  (voronoi {usage})", width - len(title))
    return [[("bold", title), ("dim", usage)], *lines]
