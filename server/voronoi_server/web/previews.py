"""Link previews: what a chat program shows for a link to a game or an invitation."""

import re
from contextlib import suppress
from html import escape

from voronoi_protocol.arenas.pictures import PREVIEW_SIZE
from voronoi_protocol.display import isolated
from voronoi_protocol.messages import GameSummary, Player
from voronoi_protocol.messages.parts import DELETED_PREFIX

from ..api.router import Router
from ..errors import StoreError
from ..net.http import HttpRequest, HttpResponse
from ..node import Node
from ..storage import games
from .site import index_response
from .worker import AnalysisWorker

_HOST = re.compile(r"(?:[A-Za-z0-9.-]+|\[[0-9A-Fa-f:.]+\])(?::\d{1,5})?")


class Previews:
    """The read-only routes of games' and invitations' pages, with preview tags and pictures."""

    def __init__(self, node: Node, worker: AnalysisWorker, router: Router) -> None:
        self._db, self._invitations, self._worker = node.db, node.invitations, worker
        self._has_tls = node.settings.tls_cert is not None
        router.add("/games/{id}", self._game_page)
        router.add("/games/{id}/board.png", self._game_picture)
        router.add("/invite/{code}", self._invitation_page)
        router.add("/invite/{code}/board.png", self._invitation_picture)

    async def _game_page(self, query: HttpRequest, id: str) -> HttpResponse:
        """Return the page with a game's preview tags, or the plain page if it cannot be read."""
        with suppress(StoreError):  # the page can say what is wrong, once it has loaded
            if game := await games.summary(self._db, id):
                title = f"{_display_name(game.white)} against {_display_name(game.black)}"
                return self._with_preview(query, title, f"{_game_status(game)} {game.rules}")
        return index_response(query)

    async def _invitation_page(self, query: HttpRequest, code: str) -> HttpResponse:
        """Return the page with an invitation's preview tags, or those of the game it started."""
        with suppress(StoreError):
            if known := await self._invitations.find(code):
                if known.game:
                    return await self._game_page(query, known.game)
                offer = known.offer
                title = f"{_display_name(offer.by)} invites you to the Voronoi game"
                return self._with_preview(query, title, f"{offer.rules}; clock {offer.clock}")
        return index_response(query)

    async def _game_picture(self, query: HttpRequest, id: str) -> HttpResponse:
        """Return a PNG of a game's current board."""

        async def load_board() -> list[object]:
            """Read the game's rules and moves from the database, to draw its board from."""
            log = await games.read_log(self._db, id)
            return [log.started.rules.to_dict(), log.moves]

        digest = await games.last_digest(self._db, id)
        return _png_response(await self._worker.answer_lazily("picture", digest, load_board))

    async def _invitation_picture(self, query: HttpRequest, code: str) -> HttpResponse:
        """Return a PNG of an invitation's game, or of a sample game if it is not yet accepted."""
        known = await self._invitations.get(code)
        if known.game:
            return await self._game_picture(query, known.game)
        rules = known.offer.rules.to_dict()
        return _png_response(await self._worker.answer("picture", rules, None))

    def _with_preview(self, query: HttpRequest, title: str, description: str) -> HttpResponse:
        """Return the page with a title and Open Graph tags, whose picture is at ./board.png."""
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
            "image:width": str(PREVIEW_SIZE[0]),
            "image:height": str(PREVIEW_SIZE[1]),
            "image:alt": "The board",
        }
        tags = [f'<meta property="og:{k}" content="{escape(v)}">' for k, v in properties.items()]
        tags += ['<meta name="twitter:card" content="summary_large_image">']
        head = [f"<title>{escape(title)} · Voronoi</title>", *tags]
        return index_response(query, "\n".join(head))


def _display_name(player: Player) -> str:
    """Return a player's name as it can stand in a sentence, hiding a deleted player's."""
    return "A deleted player" if player.name.startswith(DELETED_PREFIX) else isolated(player.name)


def _game_status(game: GameSummary) -> str:
    """Return a short sentence on how a game stands, such as that it is live or White won."""
    if game.winner:
        return f"{game.winner.title()} won."
    return {None: "Live.", "abort": "Aborted."}.get(game.reason, "A tie.")


def _png_response(png: bytes) -> HttpResponse:
    return HttpResponse(png, "image/png", headers={"Cache-Control": "public, max-age=60"})
