"""Game records: one JSON object for a game, and JSON Lines for a file of them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Generic, Self

from .arenas import ARENAS
from .colors import BLACK, WHITE, Color, color_of_ply, opponent
from .errors import BadRecord, IllegalMove, InvalidRules, quoted
from .game import Game
from .numerals import approximate, brief, exact_within, margin
from .positions import MAX_DIGITS, P, format_position, parse_position
from .rules import Rules

__all__ = ["RECORD_FORMAT", "Record", "describe_result"]

RECORD_FORMAT = 1
"""The version of the record format, which is each record's `format` field."""
_REASONS = ("score", "resign", "timeout", "forfeit", "abort")
_HOW_LOST = {"resign": "resigned", "timeout": "ran out of time", "forfeit": "forfeited"}
_CORE_FIELDS = ("format", "id", "rules", "players", "moves", "score", "winner", "reason")


@dataclass(frozen=True, slots=True)
class Record(Generic[P]):
    """A game as it is stored and exchanged. Make one with `of` or `from_dict`.

    Attributes:
        id: The game's id, or empty if it has none.
        rules: The rules that the game was played under.
        white, black: The players' names.
        moves: Each batch as a list of positions, White's first.
        score: White's and Black's exact shares, or None unless all points were placed.
        winner: The side that won, or None for a tie, an aborted game or an unfinished one.
        reason: How the game ended: "score", "resign", "timeout", "forfeit" or "abort". It is None
            while the game goes on.
        extra: All further fields, such as clock times and dates, which are written back unchanged.
    """

    id: str
    rules: Rules
    white: str
    black: str
    moves: list[list[P]]
    score: tuple[Fraction, Fraction] | None
    winner: Color | None
    reason: str | None
    extra: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        game: Game[P],
        white: str = WHITE,
        black: str = BLACK,
        *,
        id: str = "",
        winner: Color | None = None,
        reason: str | None = None,
        extra: Mapping[str, Any] | None = None,
    ) -> Self:
        """Return the record of a game between the players named `white` and `black`.

        `winner` and `reason` are for a game that stopped early. If all points are placed, the score
        decides both.
        """
        score = None
        if game.turn is None:
            score, winner, reason = game.score(), game.winner, "score"
        moves = game.moves
        return cls(id, game.rules, white, black, moves, score, winner, reason, dict(extra or {}))

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Parse a record from JSON data, and validate it by replaying its moves.

        Only `rules` and `moves` are required, and a stated score, winner or reason must agree with
        them. Raise `BadRecord`, naming the first fault, if anything is wrong.
        """
        if not isinstance(data, Mapping) or "rules" not in data or "moves" not in data:
            raise BadRecord('A record is a JSON object with "rules" and "moves".')
        version = data.get("format", RECORD_FORMAT)
        if type(version) is not int or version != RECORD_FORMAT:
            raise BadRecord(f"Format {quoted(version)} is unknown: this release reads format 1.")
        game = _replay(data["rules"], data["moves"])
        if data.get("score") is not None:
            _check_score(data["score"], game)
        winner, reason = _validate_result(data, game)
        players = data.get("players", {})
        if not isinstance(players, Mapping):
            raise BadRecord('"players" is an object with the names of white and black.')
        white, black = players.get(WHITE, WHITE), players.get(BLACK, BLACK)
        id = data.get("id", "")
        if not all(isinstance(text, str) for text in (white, black, id)):
            raise BadRecord("The id and the players' names are text.")
        extra = {name: value for name, value in data.items() if name not in _CORE_FIELDS}
        return cls.of(game, white, black, id=id, winner=winner, reason=reason, extra=extra)

    def game(self) -> Game[P]:
        """Replay the moves, and return a new `Game` in the record's last position."""
        return Game(self.rules, self.moves)

    def _repr_svg_(self) -> str:
        """Return an SVG picture of the last board, which Jupyter shows in place of the `repr`."""
        result = describe_result(self, percent=True)
        caption = f"{self.white} (White) against {self.black} (Black). {result}"
        return ARENAS[self.rules.arena].svg(self.moves, caption)

    def to_dict(self) -> dict[str, Any]:
        """Return the record as JSON data, with positions and shares as exact text."""
        score = self.score and {
            WHITE: format_position(self.score[0]),
            BLACK: format_position(self.score[1]),
        }
        return {
            "format": RECORD_FORMAT,
            "id": self.id,
            "rules": self.rules.to_dict(),
            "players": {WHITE: self.white, BLACK: self.black},
            "moves": [[format_position(point) for point in batch] for batch in self.moves],
            "score": score,
            "winner": self.winner,
            "reason": self.reason,
            **self.extra,
        }

    def to_json(self) -> str:
        """Return the record as one line of JSON, with no line break at its end."""
        return json.dumps(self.to_dict())


def describe_result(record: Record[Any], *, percent: bool = False) -> str:
    """Return a sentence on how a game ended, such as `Black wins by 1/8 (0.125).`

    With `percent`, the margin reads `12.5%` instead.
    """
    if record.reason is None:
        return "The game is not over."
    if record.reason == "abort":
        return "The game was aborted."
    if record.winner is None:
        return "The game is a tie."
    winner = record.winner.title()
    if record.score is None:
        how = _HOW_LOST.get(record.reason, "lost")
        return f"{winner} wins: {opponent(record.winner).title()} {how}."
    if percent:
        return f"{winner} wins by {margin(record.score)}."
    lead = abs(record.score[0] - record.score[1])
    if exact := exact_within(lead, 30):
        return f"{winner} wins by {exact} ({approximate(lead)})."
    return f"{winner} wins by about {approximate(lead)}."


def _replay(rules: object, moves: object) -> Game[Any]:
    """Replay a record's raw `moves` under its raw `rules`. Return the game or raise `BadRecord`."""
    try:
        game = Game(Rules.from_dict(rules))
    except InvalidRules as error:
        raise BadRecord(f"The rules are wrong. {error}") from error
    if not isinstance(moves, list) or not all(isinstance(batch, list) for batch in moves):
        raise BadRecord('"moves" is a list of batches, each a list of positions.')
    for number, batch in enumerate(moves, 1):
        try:
            game.play(batch)
        except IllegalMove as error:
            mover = color_of_ply(game.ply).title()
            raise BadRecord(
                f"Move {number} ({mover}) is illegal [{error.code}]. {error}"
            ) from error
    return game


def _check_score(stated: object, game: Game) -> None:
    """Raise `BadRecord` unless the score that a record states is the replayed game's."""
    if not isinstance(stated, Mapping) or not {WHITE, BLACK} <= stated.keys():
        raise BadRecord('"score" is an object with the shares of white and black.')
    for color, share in zip((WHITE, BLACK), game.score(), strict=True):
        digits = MAX_DIGITS + max(game.denominator, share.denominator).bit_length()
        try:
            claimed = parse_position(stated[color], max_digits=digits)
        except IllegalMove as error:
            raise BadRecord(f"{color.title()}'s score is unreadable. {error}") from error
        if claimed != share:
            raise BadRecord(
                f"The score is wrong: {color.title()} has {brief(share)}, not {brief(claimed)}."
            )


def _validate_result(data: Mapping[str, Any], game: Game) -> tuple[Color | None, str | None]:
    """Return the winner and reason in a record. Raise `BadRecord` if its moves contradict them."""
    winner, reason = data.get("winner"), data.get("reason")
    if winner not in (WHITE, BLACK, None):
        raise BadRecord(f"The winner is white, black or null, not {quoted(winner)}.")
    if reason is not None and reason not in _REASONS:
        raise BadRecord(f"The reason is one of {', '.join(_REASONS)}, not {quoted(reason)}.")
    if game.turn is None:
        if reason not in ("score", None):
            raise BadRecord(f"All points are down, so the reason is score, not {reason}.")
        if "winner" in data and winner != game.winner:
            truth = f"{game.winner.title()} won" if game.winner else "the game is a tie"
            raise BadRecord(
                f"The winner is wrong: {truth}, but the record says {winner or 'null'}."
            )
    elif reason == "score":
        raise BadRecord(f"The reason is score, but the moves stop with {game.turn} to play.")
    elif reason in ("abort", None):
        if winner is not None:
            raise BadRecord(f"An aborted or unfinished game has no winner, so not {winner}.")
    elif winner is None:
        raise BadRecord(f"A game that ends by {reason} has a winner.")
    elif reason == "timeout" and winner == game.turn:
        raise BadRecord(f"It was {winner.title()}'s turn, so {winner.title()} cannot win on time.")
    return winner, reason
