"""Views of the lobby and of a tournament's standings."""

from collections.abc import Sequence

from voronoi_protocol.messages import GameSummary, Lobby, Offer, Tournament, TournamentSummary

from ..drawing.styles import Line, View, Viewport, length, shortened, stacked, tabulated, wrapped
from ..online.tournaments import is_live
from ..text import counted
from .phrases import display_name
from .tournament_table import headline, standings_lines


class LobbyView(View):
    """`hidden` is the guest who is only there to look."""

    def __init__(
        self, url: str, lobby: Lobby, tournaments: Sequence[TournamentSummary], hidden: str | None
    ) -> None:
        self._url, self._lobby = url, lobby
        self._players = [player for player in lobby.players if player.name != hidden]
        self._online = max(lobby.counts.players - (hidden is not None), len(self._players))
        self._tournaments = [each for each in tournaments if is_live(each)]

    def head(self, width: int) -> list[Line]:
        counts = self._lobby.counts
        seeks = counted(counts.seeks, "seek", commas=False)
        games = counted(counts.games, "live game", commas=False)
        return wrapped(f"{self._url}: {self._online} online, {seeks}, {games}", width, "bold")

    def body(self, viewport: Viewport) -> list[Line]:
        lobby, width = self._lobby, viewport.width
        people = sorted(self._players, key=lambda player: (player.bot, player.name.lower()))
        names = ", ".join(map(display_name, people)) or "nobody"
        if self._online > len(people):
            names += f" and {self._online - len(people)} more"
        seeks = [(display_name(seek.by), terms_of(seek)) for seek in reversed(lobby.seeks)]
        games = [_game_row(game) for game in reversed(lobby.games)]
        contests = [(each.id, headline(each)) for each in self._tournaments]
        sections = [
            ("Online", "play --challenge NAME", wrapped(f"  {names}", width)),
            ("Seeks", "play --join NAME", _rows(seeks, lobby.counts.seeks, width)),
            ("Live games", "watch ID", _rows(games, lobby.counts.games, width)),
        ]
        if contests:
            sections.append(("Tournaments", "play --tournament ID", _rows(contests, 0, width)))
        most = viewport.height
        while (
            most > 1
            and sum(min(most, len(lines)) + 2 for *_, lines in sections) > viewport.height + 1
        ):
            most -= 1
        return stacked(*(_section(*section, most, width) for section in sections))


class Standings(View):
    def __init__(self, table: Tournament, caption: str = "") -> None:
        self._heading, *self._rows = standings_lines(table)
        self._caption = caption

    def head(self, width: int) -> list[Line]:
        return wrapped(self._heading, width, "bold")

    def body(self, viewport: Viewport) -> list[Line]:
        return [[("", row)] for row in self._rows]

    def foot(self, width: int) -> list[Line]:
        return wrapped(self._caption, width) if self._caption else []


def terms_of(offer: Offer) -> str:
    side = f", {offer.by.name} as {offer.color.title()}" if offer.color else ""
    return f"{offer.rules}, clock {offer.clock}{', rated' * offer.rated}{side}"


def _game_row(game: GameSummary) -> tuple[str, str, str]:
    terms = f"{game.rules}, clock {game.clock}{', rated' * bool(game.leg and game.leg.rated)}"
    return game.id, f"{game.white.name} v {game.black.name}", terms


def _rows(rows: Sequence[Sequence[str]], total: int, width: int) -> list[Line]:
    """A table, or paragraphs where that would be too wide."""
    if not rows:
        return [[("dim", "  none")]]
    lines = tabulated([("", ""), *(("", cell) for cell in row)] for row in rows)
    if max(map(length, lines)) > width:
        lines = [line for row in rows for line in wrapped(f"  {'; '.join(row)}", width)]
    return lines + [[("dim", f"  and {total - len(rows)} more")]] * (total > len(rows))


def _section(title: str, usage: str, lines: list[Line], most: int, width: int) -> list[Line]:
    if len(lines) > most:
        lines = [*lines[: most - 1], [("dim", "  …")]]
    usage = shortened(f"  (voronoi {usage})", width - len(title))
    return [[("bold", title), ("dim", usage)], *lines]
