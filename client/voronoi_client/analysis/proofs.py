"""What can be proved, within a fixed amount of work, about each position of a game."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Literal

from voronoi_protocol import BLACK, WHITE, Game

from .errors import TooLarge
from .last_batch import best_last_batch
from .lookahead import Lookahead
from .solver import GridTree
from .turns import Turn

Outcome = Literal["win", "tie", "loss"]
Proof = Literal["score", "last batch", "theorem", "solver", "refutation", "inference"]

_OUTCOMES: dict[int, Outcome] = {1: "win", 0: "tie", -1: "loss"}
_SOLVER_NODES = 20_000
_REFUTATION_NODES = 2_000


@dataclass(slots=True)
class Bounds:
    """The least and the most that Black gets under best play: 1 a win, 0 a tie, −1 a loss."""

    least: int = -1
    most: int = 1
    proof: Proof | None = None

    @property
    def outcome(self) -> Outcome | None:
        return _OUTCOMES[self.least] if self.least == self.most else None

    def narrow(self, least: int, most: int, proof: Proof) -> None:
        if self.outcome is None:
            self.least, self.most = max(self.least, least), min(self.most, most)
            self.proof = proof if self.outcome else None

    def settle(self, lead: Fraction | int, proof: Proof) -> None:
        sign = (lead > 0) - (lead < 0)
        self.narrow(sign, sign, proof)


def prove_ending(game: Game, bounds: list[Bounds]) -> None:
    """Narrow `bounds`, one for each ply from 0, by calculating back from the last position."""
    game, nodes = game.copy(), _SOLVER_NODES
    while True:
        here = bounds[game.ply]
        if game.turn is None:
            here.settle(game.score()[1] - Fraction(1, 2), "score")
        elif not game.left(WHITE):
            here.settle(best_last_batch(game).share - Fraction(1, 2), "last batch")
        elif game.rules.grid and (left := _solve(game, here, nodes)) is not None:
            nodes = left
        else:
            if game.turn == WHITE and here.outcome is None:
                _refute(game, here)
            if game.turn == WHITE or not game.ply:
                break
            nodes = 0
        if not game.ply:
            break
        game.undo()
    _infer(bounds)


def _solve(game: Game, bounds: Bounds, nodes: int) -> int | None:
    """The nodes left after solving the position, or None if they were not enough."""
    try:
        tree = GridTree(game, nodes)
        value = tree.value(tree.arena.start, Turn.of(game), -1, 1)
    except TooLarge:
        return None
    bounds.settle(value if game.turn == BLACK else -value, "solver")
    return tree.nodes_left


def _refute(game: Game, bounds: Bounds) -> None:
    """Look for a last point of White's that no last batch answers. The search only proposes it."""
    if game.left(WHITE) > 1:
        return
    tree = Lookahead(game, _REFUTATION_NODES)
    if steps := tree.best_steps(Turn.of(game), Random(0)):
        game.play([tree.arena.position(steps[0][0])])
        lead = best_last_batch(game).share - Fraction(1, 2)
        game.undo()
        bounds.narrow(-1, (lead > 0) - (lead < 0), "refutation")


def _infer(bounds: list[Bounds]) -> None:
    """No move makes a position better for the mover than it was under best play."""
    plies = range(len(bounds) - 1)
    for ply in (*reversed(plies), *plies):
        before, after = bounds[ply], bounds[ply + 1]
        higher, lower = (before, after) if ply % 2 else (after, before)
        higher.narrow(lower.least, 1, "inference")
        lower.narrow(-1, higher.most, "inference")
