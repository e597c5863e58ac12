"""The circle and the line: by theorem, by the solver, or else by a short search."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from voronoi_protocol import BLACK, WHITE, Game

from ..curves.board import Board
from ..curves.last_batch import LastBatch, best_last_batch
from ..curves.lookahead import Lookahead
from ..curves.search_state import Turn
from ..curves.solver import GridTree
from ..curves.theory import Reading, proved_by_theorem, readings
from ..errors import TooLarge
from ..evaluation import Evaluation
from .judge import Judge, Study

_SOLVER_NODES = 20_000
_MOST_SOLVED_POINTS = 16
_SEARCH_NODES = 10_000
_MOST_SEARCHED_BITS = 200_000  # beyond it, just laying the board out would spend the budget
_ONE_PLY_NODES = 50
_MOST_SHARERS = 16  # of what is left, so that the end of a long game is searched as a short one's


class CurveJudge(Judge):
    def __init__(self, positions: int) -> None:
        super().__init__(positions)
        self._solver_nodes, self._search_nodes = _SOLVER_NODES, _SEARCH_NODES
        self._solves_shares = True

    def readings(self, game: Game) -> list[Reading]:
        return list(readings(game))

    def last_batch(self, game: Game) -> LastBatch:
        return best_last_batch(game)

    def _study(self, game: Game, *, wants_batch: bool) -> Study:
        if not game.left(WHITE):
            best = best_last_batch(game)
            evaluation = Evaluation.solved(best.share, "last batch")
            return Study(replace(evaluation, share=best.supremum), best.points)
        study = self._solve(game) if game.rules.grid else Study(Evaluation())
        bits = game.denominator.bit_length() * (len(game.white) + len(game.black))
        if study.solved or self._search_nodes <= 0 or bits > _MOST_SEARCHED_BITS:
            return study
        theorem = proved_by_theorem(Board(game))
        known = study.evaluation.within(theorem.least, theorem.most, theorem.proof)
        share, batch = self._search(game, wants_batch)
        return Study(known.estimating(share), batch)

    def _solve(self, game: Game) -> Study:
        """The result first, then the shares too, until a position is too large for either."""
        study, nodes, self._solver_nodes = Study(Evaluation()), self._solver_nodes, 0
        if nodes <= 0 or game.left(WHITE) + game.left(BLACK) > _MOST_SOLVED_POINTS:
            return study
        with suppress(TooLarge):
            tree = GridTree(game, nodes)
            value = tree.result()
            result = value if game.turn == BLACK else -value
            study = Study(Evaluation(result, result, "solver"))
            if value >= 0:
                study = Study(study.evaluation, tree.batch_worth(value), solved=True)
            self._solver_nodes = tree.nodes_left
            if value == 0:
                return study._replace(evaluation=Evaluation.solved(Fraction(1, 2), "solver"))
            if self._solves_shares:
                self._solves_shares, tree.nodes_left = False, tree.nodes_left // 3
                self._solver_nodes -= tree.nodes_left
                value = tree.lead()
                solved = Evaluation.solved(tree.black_share(value, tree.turn), "solver")
                study = Study(solved, tree.batch_worth(value), solved=True)
                self._solves_shares = True
                self._solver_nodes += tree.nodes_left
        return study

    def _search(
        self, game: Game, wants_batch: bool
    ) -> tuple[Fraction | None, tuple[Fraction, ...]]:
        """Black's share as estimated, and the batch that leads to it, a point at a time."""
        turn, share, to_play = Turn.of(game), None, game.left(WHITE) + game.left(BLACK)
        weight = 1 + to_play // 30  # a guess plays all of those points out
        sharers = max(2, min(2 * self._positions, _MOST_SHARERS))
        batch: list[Fraction] = []
        while turn.ply == game.ply and self._search_nodes > 0:
            tree = Lookahead(game, 0, placed=batch)
            allowed = self._search_nodes // (sharers * weight * game.batch_sizes[0])
            tree.nodes_left = nodes = max(allowed, _ONE_PLY_NODES * len(turn.after) * tree.cost)
            found = tree.best_step(turn)
            self._search_nodes -= weight * (nodes - tree.nodes_left + 10 * tree.cost)
            if found is None:
                break
            share = tree.black_share(found[0], turn)
            if not wants_batch:
                break
            point, turn = found[1]
            batch.append(tree.arena.position(point))
        return share, tuple(batch) if turn.ply > game.ply else ()
