"""What a chat program shows for a link to a game or an invitation. It only ever reads."""

import re
from contextlib import suppress
from html import escape

from voronoi_protocol.arenas.pictures import COVER_SIZE
from voronoi_protocol.display import in_place
from voronoi_protocol.messages import GameSummary, Player
from voronoi_protocol.messages.parts import DELETED

from ..api.router import Router
from ..errors import StoreError
from ..net.http import HttpRequest, HttpResponse
from ..node import Node
from ..storage import games
from .site import screen
from .worker import Worker

_HOST = re.compile(r"(?:[A-Za-z0-9.-]+|\[[0-9A-Fa-f:.]+\])(?::\d{1,5})?")


class Previews:
    def __init__(self, node: Node, worker: Worker, router: Router) -> None:
        self._db, self._invitations, self._worker = node.db, node.invitations, worker
        self._has_tls = node.settings.tls_cert is not None
        router.add("/games/{id}", self._game)
        router.add("/games/{id}/board.png", self._game_picture)
        router.add("/invite/{code}", self._invitation)
        router.add("/invite/{code}/board.png", self._invitation_picture)

    async def _game(self, query: HttpRequest, id: str) -> HttpResponse:
        with suppress(StoreError):  # the page can say what is wrong, once it has loaded
            if game := await games.summary(self._db, id):
                title = f"{_name(game.white)} against {_name(game.black)}"
                return self._screen(query, title, f"{_standing(game)} {game.rules}")
        return screen(query)

    async def _invitation(self, query: HttpRequest, code: str) -> HttpResponse:
        with suppress(StoreError):
            if known := await self._invitations.find(code):
                if known.game:
                    return await self._game(query, known.game)
                offer = known.offer
                title = f"{_name(offer.by)} invites you to the Voronoi game"
                return self._screen(query, title, f"{offer.rules}; clock {offer.clock}")
        return screen(query)

    async def _game_picture(self, query: HttpRequest, id: str) -> HttpResponse:
        async def board() -> list[object]:
            log = await games.read_log(self._db, id)
            return [log.started.rules.to_dict(), log.moves]

        digest = await games.last_digest(self._db, id)
        return _picture(await self._worker.answer_lazily("picture", digest, board))

    async def _invitation_picture(self, query: HttpRequest, code: str) -> HttpResponse:
        known = await self._invitations.get(code)
        if known.game:
            return await self._game_picture(query, known.game)
        return _picture(await self._worker.answer("picture", known.offer.rules.to_dict(), None))

    def _screen(self, query: HttpRequest, title: str, description: str) -> HttpResponse:
        host = query.headers.get("host", "")
        is_secure = self._has_tls or query.headers.get("x-forwarded-proto") == "https"
        origin = f"http{'s' * is_secure}://{host}" if _HOST.fullmatch(host) else ""
        properties = {
            "type": "website",
            "site_name": "Voronoi",
            "title": title,
            "description": description,
            "url": origin + query.path,
            "image": f"{origin}{query.path}/board.png",
            "image:width": str(COVER_SIZE[0]),
            "image:height": str(COVER_SIZE[1]),
            "image:alt": "The board",
        }
        tags = [f'<meta property="og:{k}" content="{escape(v)}">' for k, v in properties.items()]
        tags += ['<meta name="twitter:card" content="summary_large_image">']
        return screen(query, "\n".join([f"<title>{escape(title)} · Voronoi</title>", *tags]))


def _name(player: Player) -> str:
    return "A deleted player" if player.name.startswith(DELETED) else in_place(player.name)


def _standing(game: GameSummary) -> str:
    if game.winner:
        return f"{game.winner.title()} won."
    return {None: "Live.", "abort": "Aborted."}.get(game.reason, "A tie.")


def _picture(png: bytes) -> HttpResponse:
    return HttpResponse(png, "image/png", headers={"Cache-Control": "public, max-age=60"})
