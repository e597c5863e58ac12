"""The loads of `pauses`. Each seeds a store, and does one thing after another to its server."""

import asyncio
import signal
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Awaitable

from voronoi_protocol.gamelog import second_id
from voronoi_protocol.messages import Leg

from .cpu_cost import CONNECTING_AT_ONCE, each
from .player_pairs import unshared_terms
from .scene import Scene
from .sockets import Data
from .stores import (
    CLOCK,
    LARGEST,
    LARGEST_SQUARE,
    LONGEST,
    RULES,
    Format,
    Store,
    costliest_square_batches,
    entrant,
    largest_batches,
    script,
)

Parts = AsyncIterator[tuple[str, Awaitable[object]]]
"""What is measured, and the work, which may return a note. What comes between counts too."""

_BURST = 2000  # requests_in_flight
_CROWD = 900  # of the 1,000 connections_per_address
_TERMS = {"rules": RULES.to_dict(), "clock": CLOCK.model_dump()}
_SQUARE: Data = {"type": "opt_in", "play": ["square"]}


class Load(ABC):
    def __init__(self, scene: Scene) -> None:
        self.scene, self.scaled = scene, scene.scaled

    @abstractmethod
    def seed(self, store: Store) -> None: ...

    @abstractmethod
    def parts(self) -> Parts: ...

    async def pipelined(self, name: str | None, requests: list[Data], *refusals: str) -> str:
        """In one write on one connection, and then a twentieth of them on each of twenty."""
        requests = (requests * _BURST)[: self.scaled(_BURST, 20)]
        notes = []
        for size in 1, self.scaled(20):
            crowd = await self.scene.crowd(size, name)
            notes.append(
                await self.scene.burst(crowd, requests[: len(requests) // size], *refusals)
            )
            self.scene.close()
        return "; ".join(notes)

    async def all_get(self, path: str, wait: float = 0) -> str:
        return await self.scene.get([path] * self.scaled(200), wait=wait)

    async def collect_garbage(self) -> None:
        self.scene.server.process.send_signal(signal.SIGUSR1)
        await self.scene.get(["/healthz"])


class Idle(Load):
    def seed(self, store: Store) -> None:
        pass

    async def parts(self) -> Parts:
        yield "nothing", asyncio.sleep(self.scaled(5000) / 1000)


class Requests(Load):
    def seed(self, store: Store) -> None:
        store.ratings(self.scaled(20_000))
        self.played = store.history("ada", self.scaled(2000))
        store.players("bob", "eve")
        self.live = [store.game(script(), "ada", "bob") for _ in range(self.scaled(400, 20))]
        store.tournament("cup", "arena", 16, self.scaled(1000))
        for k in range(self.scaled(200)):
            store.tournament(f"open{k}", "arena", 0, 0)

    async def parts(self) -> Parts:
        scene, live = self.scene, self.live
        reads: list[Data] = [
            {"type": "ping"},
            {"type": "get_lobby", "subscribe": True},
            {"type": "get_history", "player": "ada", "limit": 100},
            {"type": "get_profile", "player": entrant("rated", 0)},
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
        writes: list[tuple[str, list[Data], str]] = [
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
        yield "requests behind a hello", self.behind_hello({"type": "get_lobby"})
        yield "a crowd comes, and asks for the lobby", self.everybody({"type": "get_lobby"})
        scene.close()
        yield "the crowd leaves", asyncio.sleep(0)

    async def behind_hello(self, request: Data) -> str:
        requests = [{"type": "hello"}, *[request] * self.scaled(_BURST)]
        return await self.scene.burst([await self.scene.open()], requests)

    async def everybody(self, request: Data) -> str:
        return await self.scene.burst(await self.scene.crowd(self.scaled(_CROWD)), [request] * 3)


class Pages(Requests):
    async def parts(self) -> Parts:
        socket = await self.scene.sign_in("eve")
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
            yield path, self.all_get(path)
        yield "/api/invitations/CODE", self.all_get(f"/api/invitations/{code}")
        games = [f"/api/games/{id}" for id in self.played[: self.scaled(200)]]
        yield "/api/games/ID", self.scene.get(games)
        yield "/api/games/ID/review", self.scene.get([f"{game}/review" for game in games])


class LargestGame(Load):
    def seed(self, store: Store) -> None:
        self.batches = largest_batches()
        self.points = [[point] for batch in self.batches for point in batch]
        store.players("ada", "bob")
        first, second = (Leg(pair="@pair", number=number, rated=True) for number in (1, 2))
        self.over = store.game(script(LARGEST, self.batches, first), "bob", "ada")
        self.fresh = store.game(script(LARGEST, (), second), "ada", "bob", second_id(self.over))
        self.long = store.game(script(LONGEST, self.points[:-1]), "ada", "bob")
        self.square_batches = costliest_square_batches()
        whole = script(LARGEST_SQUARE, self.square_batches, first)
        pair = store.game(whole, "bob", "ada")
        self.square = store.game(script(LARGEST_SQUARE, (), second), "ada", "bob", second_id(pair))
        for _ in range(self.scaled(100)):
            store.game(whole, "bob", "ada", moves=False)

    async def parts(self) -> Parts:
        scene = self.scene
        yield "watch it, live", self.pipelined(None, [{"type": "watch", "game": self.long}])
        yield "watch it, over", self.pipelined(None, [{"type": "watch", "game": self.over}])
        yield "its page, by slow readers", self.all_get(f"/api/games/{self.over}", wait=1)
        yield "its review", self.all_get(f"/api/games/{self.over}/review")
        yield "export it", self.pipelined("ada", [{"type": "export_account"}])
        last = {"type": "move", "game": self.long, "ply": 199, "points": self.points[-1]}
        yield "its last move, after a start", scene.burst(await scene.crowd(1, "bob"), [last] * 50)
        crowd = await scene.crowd(self.scaled(200))
        await scene.burst(crowd, [{"type": "watch", "game": self.fresh}])
        yield "play, score and rate it before a crowd", self.play(self.fresh, self.batches, 1)
        await scene.burst(crowd, [_SQUARE, {"type": "watch", "game": self.square}])
        yield "the same on the square", self.play(self.square, self.square_batches, 2)
        yield "a list of such games", self.all_get("/api/players/ada/games?limit=100&arenas=square")

    async def play(self, game: str, batches: list[list[str]], rated_arenas: int) -> None:
        players = [await self.scene.sign_in(name) for name in ("ada", "bob")]
        for ply, (socket, points) in enumerate(zip(players, batches, strict=True)):
            await socket.ask(_SQUARE)
            await socket.ask({"type": "move", "game": game, "ply": ply, "points": points})
        profile = {"type": "get_profile", "player": "ada"}
        while len((await players[0].ask(profile))["ratings"]) < rated_arenas:
            await asyncio.sleep(0.1)


class Tournament(Load):
    """It is in play from the server's start, as its entrants sign in."""

    format: Format
    most_entrants: int
    legs = 1

    @abstractmethod
    def played(self) -> int: ...

    def seed(self, store: Store) -> None:
        self.field = 1 << self.scaled(self.most_entrants, 16).bit_length() - 1  # so no byes
        store.tournament("cup", self.format, self.field, self.played(), self.legs)

    async def parts(self) -> Parts:
        scene, names = self.scene, [entrant("cup", k) for k in range(self.field)]
        yield "first reading", scene.get(["/api/tournaments/cup"])
        yield "its page, by slow readers", self.all_get("/api/tournaments/cup", wait=1)
        show = {"type": "get_tournament", "tournament": "cup"}
        yield "get_tournament", self.pipelined(None, [show])
        yield "all come, and end a pair at once", self.play_round(names)
        yield "a full garbage collection", self.collect_garbage()
        cancelling = asyncio.ensure_future(scene.operate("cancel-tournament", "cup"))
        yield "cancel-tournament", scene.beside_play(cancelling)

    async def play_round(self, names: list[str]) -> None:
        seats = await each(self.scene.take_seat, names, CONNECTING_AT_ONCE)
        pairs = {
            games[0] if games else (await socket.expect("started"))["game"]: socket
            for socket, games in seats
        }
        await asyncio.gather(*(socket.ask(_resign(id)) for id, socket in pairs.items()))
        await asyncio.gather(*(socket.ask(_resign(second_id(id))) for id, socket in pairs.items()))
        await self.scene.get(["/api/tournaments/cup"])
        await asyncio.sleep(self.scaled(2000) / 1000)


class Arena(Tournament):
    format, most_entrants = "arena", 1024

    def played(self) -> int:
        return self.scaled(40_000)


class Swiss(Tournament):
    format, most_entrants = "swiss", 512

    def played(self) -> int:
        return 8 * self.field // 2  # the load ends round 9, and round 10 is drawn


class RoundRobin(Tournament):
    format, most_entrants, legs = "round-robin", 64, 10

    def played(self) -> int:
        return (self.field - 2) * self.legs * self.field // 2  # all but the last round


class Knockout(Tournament):
    format, most_entrants = "knockout", 1024

    def played(self) -> int:
        return 0


class ManyTournaments(Load):
    def seed(self, store: Store) -> None:
        self.viewed = [f"cup{k}" for k in range(self.scaled(250))]
        for id in self.viewed:
            store.tournament(id, "arena", 16, 100)
        for k in range(self.scaled(3000)):
            store.tournament(f"empty{k}", "arena", 0, 0)

    async def parts(self) -> Parts:
        yield "thousands wake at a start", asyncio.sleep(self.scaled(5000) / 1000)
        yield "all are viewed", self.scene.get([f"/api/tournaments/{id}" for id in self.viewed] * 3)
        yield "the list", self.all_get("/api/tournaments")


class CleanUp(Load):
    def seed(self, store: Store) -> None:
        self.played = store.history("ada", self.scaled(20_000))

    async def parts(self) -> Parts:
        scene = self.scene
        for what, work in (
            ("export", self.export),
            ("delete_account", self.delete),
            ("prune", lambda: scene.operate("prune", "--older-than", "1")),
            ("delete-player", lambda: scene.operate("delete-player", "ada-opponent")),
        ):
            yield what, scene.beside_play(asyncio.ensure_future(work()))

    async def export(self) -> None:
        request: Data = {"type": "export_account"}
        socket = await self.scene.sign_in("ada")
        while after := (await socket.ask(request))["next"]:
            request["after"] = after

    async def delete(self) -> None:
        await (await self.scene.sign_in("ada")).ask({"type": "delete_account", "name": "ada"})
        socket = await self.scene.sign_in()
        oldest = {
            "type": "get_history",
            "player": "ada-opponent",
            "limit": 1,
            "before": self.played[1],
        }
        while (await socket.ask(oldest))["games"][0]["white"]["name"] == "ada":
            await asyncio.sleep(0.2)


class MassEnds(Load):
    """Stored games that share one deadline, and then players with as many as they may have."""

    def seed(self, store: Store) -> None:
        self.sides = [(f"white{k}", f"black{k}") for k in range(self.scaled(10))]
        lapsing = script(start_ms=self.scaled(10_000, 4000))
        for white, black in self.sides:
            store.players(white, black)
            for _ in range(self.scaled(500)):
                store.game(lapsing, white, black)

    async def parts(self) -> Parts:
        yield "5,000 deadlines pass at once", self.lapse()
        yield "5,000 games start", self.start()
        yield "a full garbage collection", self.collect_garbage()
        yield "5,000 games are resigned at once", self.resign()

    async def lapse(self) -> str:
        first = await self.scene.server.metric("live_games")
        while await self.scene.server.metric("live_games"):
            await asyncio.sleep(0.2)
        return f"{first:.0f} ended"

    async def start(self) -> None:
        async def fill(names: tuple[str, str]) -> None:
            sockets = [await self.scene.sign_in(name) for name in names]
            seeks = [{"type": "seek", **unshared_terms()}] * self.scaled(50)
            for _ in range(10):
                await self.scene.burst(sockets, seeks, "too_many_offers")

        await asyncio.gather(*map(fill, self.sides))

    async def resign(self) -> str:
        seats = [await self.scene.take_seat(white) for white, _ in self.sides]
        await asyncio.gather(*(self.scene.burst([s], list(map(_resign, ids))) for s, ids in seats))
        return f"{sum(len(ids) for _, ids in seats)} ended"


def _resign(game: str) -> Data:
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
