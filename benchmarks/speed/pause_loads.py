"""The loads of `pauses`. Each fills a database, and then puts its server through several steps."""

import asyncio
import signal
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Awaitable

from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import Leg

from .cpu_cost import CONNECTING_AT_ONCE, map_concurrently
from .databases import (
    CLOCK,
    LARGEST,
    LARGEST_SQUARE,
    LONGEST,
    RULES,
    DatabaseWriter,
    Format,
    entrant_name,
    game_template,
    largest_batches,
    slowest_square_batches,
)
from .harness import Harness
from .player_pairs import unique_terms
from .sockets import Message

Parts = AsyncIterator[tuple[str, Awaitable[object]]]
"""A load's steps: each a label, and work that may return a note. Set-up counts towards the next."""

_BURST = 2000  # requests_in_flight
_CROWD = 900  # of the 1,000 connections_per_address
_TERMS = {"rules": RULES.to_dict(), "clock": CLOCK.model_dump()}
_OPT_IN_TO_SQUARE: Message = {"type": "opt_in", "play": ["square"]}


class Load(ABC):
    """A way of stressing a server, in steps that are measured one by one."""

    def __init__(self, harness: Harness) -> None:
        self.harness, self.scaled = harness, harness.scaled

    @abstractmethod
    def seed(self, writer: DatabaseWriter) -> None:
        """Write the data that the server starts with."""

    @abstractmethod
    def parts(self) -> Parts:
        """Yield the steps to measure."""

    async def pipelined(self, name: str | None, requests: list[Message], *refusals: str) -> str:
        """Send a burst of `requests` as player `name`, and return a summary of the replies.

        They go in one write on one connection, and then a twentieth of them on each of twenty.
        """
        requests = (requests * _BURST)[: self.scaled(_BURST, 20)]
        notes = []
        for size in 1, self.scaled(20):
            crowd = await self.harness.crowd(size, name)
            notes.append(
                await self.harness.burst(crowd, requests[: len(requests) // size], *refusals)
            )
            self.harness.close()
        return "; ".join(notes)

    async def get_by_crowd(self, path: str, wait: float = 0) -> str:
        """Request a path 200 times at once, and return a summary of the statuses."""
        return await self.harness.get_all([path] * self.scaled(200), wait=wait)

    async def collect_garbage(self) -> None:
        """Make the server run a full garbage collection, and wait until it answers again."""
        self.harness.server.process.send_signal(signal.SIGUSR1)
        await self.harness.get_all(["/healthz"])


class Idle(Load):
    """No load, which shows the floor of the measurement."""

    def seed(self, writer: DatabaseWriter) -> None:
        pass

    async def parts(self) -> Parts:
        yield "nothing", asyncio.sleep(self.scaled(5000) / 1000)


class Requests(Load):
    """Bursts of every request, each at its largest."""

    def seed(self, writer: DatabaseWriter) -> None:
        writer.add_ratings(self.scaled(20_000))
        self.played = writer.add_history("ada", self.scaled(2000))
        writer.add_players("bob", "eve")
        self.live = [
            writer.add_game(game_template(), "ada", "bob") for _ in range(self.scaled(400, 20))
        ]
        writer.add_tournament("cup", "arena", 16, self.scaled(1000))
        for k in range(self.scaled(200)):
            writer.add_tournament(f"open{k}", "arena", 0, 0)

    async def parts(self) -> Parts:
        harness, live = self.harness, self.live
        reads: list[Message] = [
            {"type": "ping"},
            {"type": "get_lobby", "subscribe": True},
            {"type": "get_history", "player": "ada", "limit": 100},
            {"type": "get_profile", "player": entrant_name("rated", 0)},
            {"type": "get_leaderboard", "arena": "circle", "limit": 200},
            {"type": "get_tournaments"},
            {"type": "get_tournament", "tournament": "cup"},
            {"type": "get_tournament_games", "tournament": "cup"},
            {"type": "export_account"},
        ]
        for request in reads:
            yield request["type"], self.pipelined("ada", [request])
        plan = {"name": "cup", "format": "arena", "duration_ms": 60_000, **_TERMS}
        changes = [{"tournament": "cup", "action": action} for action in ("join", "withdraw")]
        moves = [{"game": game, "ply": 0, "points": ["1/2"]} for game in live]
        rated = {"rules": LARGEST.to_dict(), "rated": True}
        writes: list[tuple[str, list[Message], str]] = [
            ("watch", [{"game": game} for game in self.played], ""),
            ("unwatch", [{"game": game} for game in live], ""),
            ("move", moves, ""),
            ("abort", [{"game": game} for game in live[::2]], ""),
            ("resign", [{"game": game} for game in live[1::2]], ""),
            ("seek", [rated], "too_many_offers"),
            ("challenge", [{"to": "bob", "resend": True, **rated}], "too_many_offers"),
            ("invite", [_TERMS], "too_many_offers"),
            ("rematch", [{"game": game} for game in self.played], "too_many_offers"),
            ("accept", [{"offer": "none"}], "no_such_offer"),
            ("decline", [{"offer": "none"}], ""),
            ("cancel", [{"offer": "none"}], ""),
            ("create_tournament", [{"plan": plan}], "too_many_tournaments"),
            ("change_tournament", changes, "tournament_closed"),
            ("hello", [{}], "signed_in"),
        ]
        for kind, fields, refusal in writes:
            yield kind, self.pipelined("ada", [{"type": kind, **own} for own in fields], refusal)
        yield "requests behind a hello", self.send_behind_hello({"type": "get_lobby"})
        yield "a crowd comes, and asks for the lobby", self.send_by_crowd({"type": "get_lobby"})
        harness.close()
        yield "the crowd leaves", asyncio.sleep(0)

    async def send_behind_hello(self, request: Message) -> str:
        """Send `hello` and a burst of `request` in one write, and summarise the replies."""
        requests = [{"type": "hello"}, *[request] * self.scaled(_BURST)]
        return await self.harness.burst([await self.harness.open()], requests)

    async def send_by_crowd(self, request: Message) -> str:
        """Send `request` three times on each of 900 new connections, and summarise the replies."""
        return await self.harness.burst(
            await self.harness.crowd(self.scaled(_CROWD)), [request] * 3
        )


class Pages(Requests):
    """Crowds of readers on the HTTP routes."""

    async def parts(self) -> Parts:
        socket = await self.harness.sign_in("eve")
        code = (await socket.ask({"type": "invite", **_TERMS}))["offer"]["id"]
        for path in (
            "/",
            "/healthz",
            "/metrics",
            "/api/schema",
            "/api/lobby",
            "/api/leaderboards/circle?limit=200",
            "/api/players/ada",
            "/api/players/ada/games?limit=100",
            "/api/tournaments",
            "/api/tournaments/cup",
            "/api/tournaments/cup/games",
            "/api/pairs/0.0",
        ):
            yield path, self.get_by_crowd(path)
        yield "/api/invitations/CODE", self.get_by_crowd(f"/api/invitations/{code}")
        games = [f"/api/games/{id}" for id in self.played[: self.scaled(200)]]
        yield "/api/games/ID", self.harness.get_all(games)
        yield "/api/games/ID/review", self.harness.get_all([f"{game}/review" for game in games])


class LargestGame(Load):
    """The largest legal games: watched, read, reviewed, exported, played and rated."""

    def seed(self, writer: DatabaseWriter) -> None:
        self.batches = largest_batches()
        self.points = [[point] for batch in self.batches for point in batch]
        writer.add_players("ada", "bob")
        first, second = (Leg(pair="@pair", number=number, rated=True) for number in (1, 2))
        self.over = writer.add_game(game_template(LARGEST, self.batches, first), "bob", "ada")
        self.fresh = writer.add_game(
            game_template(LARGEST, (), second), "ada", "bob", second_id(self.over)
        )
        self.long = writer.add_game(game_template(LONGEST, self.points[:-1]), "ada", "bob")
        self.square_batches = slowest_square_batches()
        whole = game_template(LARGEST_SQUARE, self.square_batches, first)
        pair = writer.add_game(whole, "bob", "ada")
        self.square = writer.add_game(
            game_template(LARGEST_SQUARE, (), second), "ada", "bob", second_id(pair)
        )
        for _ in range(self.scaled(100)):
            writer.add_game(whole, "bob", "ada", moves=False)

    async def parts(self) -> Parts:
        harness = self.harness
        yield "watch it, live", self.pipelined(None, [{"type": "watch", "game": self.long}])
        yield "watch it, over", self.pipelined(None, [{"type": "watch", "game": self.over}])
        yield "its page, by slow readers", self.get_by_crowd(f"/api/games/{self.over}", wait=1)
        yield "its review", self.get_by_crowd(f"/api/games/{self.over}/review")
        yield "export it", self.pipelined("ada", [{"type": "export_account"}])
        last = {"type": "move", "game": self.long, "ply": 199, "points": self.points[-1]}
        yield (
            "its last move, after a start",
            harness.burst(await harness.crowd(1, "bob"), [last] * 50),
        )
        crowd = await harness.crowd(self.scaled(200))
        await harness.burst(crowd, [{"type": "watch", "game": self.fresh}])
        yield "play, score and rate it before a crowd", self.play(self.fresh, self.batches, 1)
        await harness.burst(crowd, [_OPT_IN_TO_SQUARE, {"type": "watch", "game": self.square}])
        yield "the same on the square", self.play(self.square, self.square_batches, 2)
        yield (
            "a list of such games",
            self.get_by_crowd("/api/players/ada/games?limit=100&arenas=square"),
        )

    async def play(self, game: str, batches: list[list[str]], rated_arenas: int) -> None:
        """Play a game of two moves, and wait until White is rated in `rated_arenas` arenas."""
        players = [await self.harness.sign_in(name) for name in ("ada", "bob")]
        for ply, (socket, points) in enumerate(zip(players, batches, strict=True)):
            await socket.ask(_OPT_IN_TO_SQUARE)
            await socket.ask({"type": "move", "game": game, "ply": ply, "points": points})
        profile = {"type": "get_profile", "player": "ada"}
        while len((await players[0].ask(profile))["ratings"]) < rated_arenas:
            await asyncio.sleep(0.1)


class Tournament(Load):
    """A large running tournament, whose games start as its entrants sign in."""

    format: Format
    most_entrants: int
    legs = 1

    @abstractmethod
    def pairs_played(self) -> int:
        """Return how many finished pairs the database starts with."""

    def seed(self, writer: DatabaseWriter) -> None:
        self.field = 1 << self.scaled(self.most_entrants, 16).bit_length() - 1  # so no byes
        writer.add_tournament("cup", self.format, self.field, self.pairs_played(), self.legs)

    async def parts(self) -> Parts:
        harness, names = self.harness, [entrant_name("cup", k) for k in range(self.field)]
        yield "first reading", harness.get_all(["/api/tournaments/cup"])
        yield "its page, by slow readers", self.get_by_crowd("/api/tournaments/cup", wait=1)
        show = {"type": "get_tournament", "tournament": "cup"}
        yield "get_tournament", self.pipelined(None, [show])
        yield "all come, and end a pair at once", self.play_round(names)
        yield "a full garbage collection", self.collect_garbage()
        cancelling = asyncio.ensure_future(harness.run_command("cancel-tournament", "cup"))
        yield "cancel-tournament", harness.time_bystanders(cancelling)

    async def play_round(self, names: list[str]) -> None:
        """Sign all the entrants in, and end all their current pairs at once by resigning."""
        seats = await map_concurrently(self.harness.sign_in_with_games, names, CONNECTING_AT_ONCE)
        pairs = {
            games[0] if games else (await socket.expect("started"))["game"]: socket
            for socket, games in seats
        }
        await asyncio.gather(*(socket.ask(_resign(id)) for id, socket in pairs.items()))
        await asyncio.gather(*(socket.ask(_resign(second_id(id))) for id, socket in pairs.items()))
        await self.harness.get_all(["/api/tournaments/cup"])
        await asyncio.sleep(self.scaled(2000) / 1000)


class Arena(Tournament):
    format, most_entrants = "arena", 1024

    def pairs_played(self) -> int:
        return self.scaled(40_000)


class Swiss(Tournament):
    format, most_entrants = "swiss", 512

    def pairs_played(self) -> int:
        return 8 * self.field // 2  # the load ends round 9, and round 10 is drawn


class RoundRobin(Tournament):
    format, most_entrants, legs = "round-robin", 64, 10

    def pairs_played(self) -> int:
        return (self.field - 2) * self.legs * self.field // 2  # all but the last round


class Knockout(Tournament):
    format, most_entrants = "knockout", 1024

    def pairs_played(self) -> int:
        return 0


class ManyTournaments(Load):
    """Thousands of tournaments that run at once."""

    def seed(self, writer: DatabaseWriter) -> None:
        self.viewed = [f"cup{k}" for k in range(self.scaled(250))]
        for id in self.viewed:
            writer.add_tournament(id, "arena", 16, 100)
        for k in range(self.scaled(3000)):
            writer.add_tournament(f"empty{k}", "arena", 0, 0)

    async def parts(self) -> Parts:
        yield "thousands wake at a start", asyncio.sleep(self.scaled(5000) / 1000)
        yield (
            "all are viewed",
            self.harness.get_all([f"/api/tournaments/{id}" for id in self.viewed] * 3),
        )
        yield "the list", self.get_by_crowd("/api/tournaments")


class CleanUp(Load):
    """The export, deletion and pruning of a long history, while two bystanders play."""

    def seed(self, writer: DatabaseWriter) -> None:
        self.played = writer.add_history("ada", self.scaled(20_000))

    async def parts(self) -> Parts:
        harness = self.harness
        for what, work in (
            ("export", self.export),
            ("delete_account", self.delete),
            ("prune", lambda: harness.run_command("prune", "--older-than", "1")),
            ("delete-player", lambda: harness.run_command("delete-player", "ada-opponent")),
        ):
            yield what, harness.time_bystanders(asyncio.ensure_future(work()))

    async def export(self) -> None:
        """Read every page of the account's export."""
        request: Message = {"type": "export_account"}
        socket = await self.harness.sign_in("ada")
        while after := (await socket.ask(request))["next"]:
            request["after"] = after

    async def delete(self) -> None:
        """Delete the account, and wait until its name has left its oldest game."""
        await (await self.harness.sign_in("ada")).ask({"type": "delete_account", "name": "ada"})
        socket = await self.harness.sign_in()
        oldest = {
            "type": "get_history",
            "player": "ada-opponent",
            "limit": 1,
            "before": self.played[1],
        }
        while (await socket.ask(oldest))["games"][0]["white"]["name"] == "ada":
            await asyncio.sleep(0.2)


class MassEnds(Load):
    """Thousands of games that time out, start or are resigned at one moment."""

    def seed(self, writer: DatabaseWriter) -> None:
        self.sides = [(f"white{k}", f"black{k}") for k in range(self.scaled(10))]
        expiring = game_template(start_ms=self.scaled(10_000, 4000))
        for white, black in self.sides:
            writer.add_players(white, black)
            for _ in range(self.scaled(500)):
                writer.add_game(expiring, white, black)

    async def parts(self) -> Parts:
        yield "5,000 deadlines pass at once", self.wait_for_timeouts()
        yield "5,000 games start", self.start()
        yield "a full garbage collection", self.collect_garbage()
        yield "5,000 games are resigned at once", self.resign()

    async def wait_for_timeouts(self) -> str:
        """Wait until no game is live, and return a note of how many ended."""
        first = await self.harness.server.metric("live_games")
        while await self.harness.server.metric("live_games"):
            await asyncio.sleep(0.2)
        return f"{first:.0f} ended"

    async def start(self) -> None:
        """Start as many games as each two players may have."""

        async def fill(names: tuple[str, str]) -> None:
            sockets = [await self.harness.sign_in(name) for name in names]
            seeks = [{"type": "seek", **unique_terms()}] * self.scaled(50)
            for _ in range(10):
                await self.harness.burst(sockets, seeks, "too_many_offers")

        await asyncio.gather(*map(fill, self.sides))

    async def resign(self) -> str:
        """Resign all the live games at once, and return a note of how many ended."""
        seats = [await self.harness.sign_in_with_games(white) for white, _ in self.sides]
        await asyncio.gather(
            *(self.harness.burst([s], list(map(_resign, ids))) for s, ids in seats)
        )
        return f"{sum(len(ids) for _, ids in seats)} ended"


def _resign(game: str) -> Message:
    """Return the request that resigns a game."""
    return {"type": "resign", "game": game}


LOADS: dict[str, type[Load]] = {
    "idle": Idle,
    "requests": Requests,
    "pages": Pages,
    "largest": LargestGame,
    "arena": Arena,
    "swiss": Swiss,
    "round-robin": RoundRobin,
    "knockout": Knockout,
    "tournaments": ManyTournaments,
    "clean-up": CleanUp,
    "mass-ends": MassEnds,
}
