"""The judge of the circle and the line."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from voronoi_protocol import BLACK, WHITE, Game

from ..curves.board import Board
from ..curves.last_batch import LastBatch, best_last_batch
from ..curves.lookahead import Lookahead
from ..curves.search_state import SearchState
from ..curves.solver import Solver
from ..curves.theory import proved_by_theorem, readings
from ..errors import TooLarge
from ..evaluation import Evaluation, PaperReading
from .judge import Judge, StudyResult

_SOLVER_NODES = 20_000
_MOST_SOLVED_POINTS = 16
_SEARCH_NODES = 10_000
_MOST_SEARCHED_BITS = 200_000  # beyond it, just laying the board out would spend the budget
_ONE_POINT_NODES = 50  # enough to search one point deep
_MOST_BUDGET_PARTS = 16  # so that the end of a long game is searched as deeply as a short one's


class CurveJudge(Judge):
    """The judge of the circle and the line, which uses a theorem, the solver or a short search."""

    def __init__(self, positions: int) -> None:
        super().__init__(positions)
        self._solver_nodes, self._search_nodes = _SOLVER_NODES, _SEARCH_NODES
        self._solves_shares = True

    def readings(self, game: Game) -> list[PaperReading]:
        """Return what the paper proves and would play before each move, and after the last."""
        return list(readings(game))

    def last_batch(self, game: Game) -> LastBatch:
        """Return Black's best batch, once White has placed all his points."""
        return best_last_batch(game)

    def _study(self, game: Game, *, wants_batch: bool) -> StudyResult:
        """Evaluate an unfinished game: exactly if possible, or else by theorem and search."""
        if not game.left(WHITE):
            best = best_last_batch(game)
            evaluation = Evaluation.solved(best.share, "last batch")
            return StudyResult(replace(evaluation, share=best.supremum), best.points)
        study = self._solve(game) if game.rules.grid else StudyResult(Evaluation())
        bits = game.denominator.bit_length() * (len(game.white) + len(game.black))
        if study.solved or self._search_nodes <= 0 or bits > _MOST_SEARCHED_BITS:
            return study
        theorem = proved_by_theorem(Board(game))
        known = study.evaluation.within(theorem.least, theorem.most, theorem.proof)
        share, batch = self._search(game, wants_batch)
        return StudyResult(known.estimating(share), batch)

    def _solve(self, game: Game) -> StudyResult:
        """Solve a game on a grid by exhaustive search: first who wins, then the exact shares.

        Either is left unknown if it takes too many search nodes, and is not tried for later
        positions.
        """
        study, nodes, self._solver_nodes = StudyResult(Evaluation()), self._solver_nodes, 0
        if nodes <= 0 or game.left(WHITE) + game.left(BLACK) > _MOST_SOLVED_POINTS:
            return study
        with suppress(TooLarge):
            solver = Solver(game, nodes)
            value = solver.result()
            result = value if game.turn == BLACK else -value
            study = StudyResult(Evaluation(result, result, "solver"))
            if value >= 0:
                study = StudyResult(study.evaluation, solver.batch_with_lead(value), solved=True)
            self._solver_nodes = solver.nodes_left
            if value == 0:
                return study._replace(evaluation=Evaluation.solved(Fraction(1, 2), "solver"))
            if self._solves_shares:
                self._solves_shares, solver.nodes_left = False, solver.nodes_left // 3
                self._solver_nodes -= solver.nodes_left
                value = solver.lead()
                solved = Evaluation.solved(solver.black_share(value, solver.state), "solver")
                study = StudyResult(solved, solver.batch_with_lead(value), solved=True)
                self._solves_shares = True
                self._solver_nodes += solver.nodes_left
        return study

    def _search(
        self, game: Game, wants_batch: bool
    ) -> tuple[Fraction | None, tuple[Fraction, ...]]:
        """Estimate Black's final share by a short search, and return it with the batch found."""
        state, share, to_play = SearchState.of(game), None, game.left(WHITE) + game.left(BLACK)
        weight = 1 + to_play // 30  # each estimate plays all of those points out
        parts = max(2, min(2 * self._positions, _MOST_BUDGET_PARTS))
        batch: list[Fraction] = []
        while state.ply == game.ply and self._search_nodes > 0:
            search = Lookahead(game, batch)
            allowed = self._search_nodes // (parts * weight * game.batch_sizes[0])
            least = _ONE_POINT_NODES * len(state.successors) * search.node_cost
            search.nodes_left = nodes = max(allowed, least)
            found = search.best_step(state)
            self._search_nodes -= weight * (nodes - search.nodes_left + 10 * search.node_cost)
            if found is None:
                break
            share = search.black_share(found[0], state)
            if not wants_batch:
                break
            point, state = found[1]
            batch.append(search.arena.position(point))
        return share, tuple(batch) if state.ply > game.ply else ()
