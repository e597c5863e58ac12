"""The HTTP routes for studying the game: reviews, advice on any position, and puzzles."""

from datetime import UTC, datetime

from voronoi_protocol import BadMessage, InvalidRules, Refused, Rules
from voronoi_protocol.codecs import JSON
from voronoi_protocol.errors import quoted
from voronoi_protocol.messages.parts import validate_online_rules

from ..api.router import Router
from ..net.http import HttpRequest, HttpResponse
from ..node import Node
from ..storage import games
from .worker import AnalysisWorker

_DAILY_GRADES = ("easy", "easy", "medium", "medium", "medium", "hard", "hard")  # from Monday


class Study:
    """The routes of reviews, advice and puzzles, which the worker process computes."""

    def __init__(self, node: Node, worker: AnalysisWorker, router: Router) -> None:
        self._db, self._now, self._worker = node.db, node.time.now, worker
        router.add("/api/games/{id}/review", self._review)
        router.add("/api/rules", self._rules)
        router.add("/api/analysis", self._analysis)
        router.add("/api/puzzles/{id}", self._puzzle)

    async def _review(self, query: HttpRequest, id: str) -> HttpResponse:
        """Return the move-by-move review of a finished game."""

        async def load_record() -> list[object]:
            """Read the record of the game to review, or raise `Refused` if it is not over."""
            log = await games.read_log(self._db, id)
            if log.ended is None:
                raise Refused("game_not_over", "A game is reviewed only once it is over.")
            return [log.to_dict()]

        digest = await games.last_digest(self._db, id)
        return HttpResponse(await self._worker.answer_lazily("review", digest, load_record))

    async def _rules(self, query: HttpRequest) -> HttpResponse:
        """Validate the rules in the query, and return them in their canonical form."""
        return HttpResponse.json(_parse_rules(query).to_dict())

    async def _analysis(self, query: HttpRequest) -> HttpResponse:
        """Return advice on the position that the query's rules and moves give."""
        rules, moves = _parse_rules(query), _parse_json_parameter(query, "moves", "[]")
        if not isinstance(moves, list):
            raise Refused("invalid", 'The moves are a list of batches, like [["1/4"], ["0"]].')
        return HttpResponse(await self._worker.answer("analysis", rules.to_dict(), moves))

    async def _puzzle(self, query: HttpRequest, id: str) -> HttpResponse:
        """Return a puzzle, such as "easy-1" or "daily", as it stands after the query's points."""
        if id == "daily":
            today = datetime.fromtimestamp(self._now() / 1000, UTC).date()
            id = f"{_DAILY_GRADES[today.weekday()]}-{today}"
        grade, _, seed = id.partition("-")
        if grade not in _DAILY_GRADES or not seed:
            why = "An id is daily, or a grade and any seed: easy-1, medium-2, hard-3."
            raise Refused("no_such_puzzle", f"There is no puzzle {quoted(id)}. {why}")
        points = query.params.get("points", "").replace(",", " ").split()
        return HttpResponse(await self._worker.answer("puzzle", grade, seed, points))


def _parse_rules(query: HttpRequest) -> Rules:
    """Return the rules in a request's query, or raise `Refused` if they cannot be played online."""
    try:
        return validate_online_rules(_parse_json_parameter(query, "rules", "{}"))
    except InvalidRules as error:
        raise Refused("invalid_rules", str(error)) from None


def _parse_json_parameter(query: HttpRequest, name: str, default: str) -> object:
    """Return a query parameter parsed as JSON, or raise `Refused`."""
    try:
        return JSON.load(query.params.get(name, default))
    except BadMessage as error:
        raise Refused("invalid", f"The query's {name} cannot be read. {error}") from None
