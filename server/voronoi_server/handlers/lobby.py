"""The requests seek, challenge, rematch, accept, decline and cancel."""

import asyncio
from functools import partial

from voronoi_protocol import Refused, opponent
from voronoi_protocol.messages import (
    Accept,
    Accepted,
    Cancel,
    Challenge,
    Decline,
    Offer,
    Offered,
    Ok,
    Player,
    Rematch,
    Seek,
)

from ..accounts import HOUSE_BOTS
from ..contests import fairness
from ..errors import Conflict
from ..ids import offer_id
from ..lobby.matchmaker import rematch_claim
from ..lobby.offer_index import PostedOffer
from ..lobby.refusals import check_count, check_not_taken, check_rated, gone
from ..node import Node
from ..sessions.arenas import not_played
from ..sessions.presence import HERE
from ..sessions.session import Outcome, Session
from ..storage import games, offers, ratings


class LobbyRequests:
    def __init__(self, node: Node) -> None:
        self._db, self._now, self._settings = node.db, node.time.now, node.settings
        self._presence, self._accounts = node.presence, node.accounts
        self._open_offers, self._invitations = node.open_offers, node.invitations
        self._matchmaker = node.matchmaker

    def seek(self, session: Session, request: Seek) -> Outcome:
        entry = PostedOffer(self._offer(session, request, None), self._now(), request.house)
        if request.resend or request.rated:
            return self._post_checked(session, entry, request.resend)
        return self._post(session, entry, request.id)

    async def challenge(self, session: Session, request: Challenge) -> Offered:
        target = self._presence.find(request.to)
        if target is None and self._settings.house_bots and request.to.lower() in HOUSE_BOTS:
            target = Player(name=request.to.lower(), house=True)  # it hears once it has connected
        if target is None:
            target = (await self._accounts.named(request.to)).player
            if not request.resend:  # after a restart, the other side may not be back yet
                raise Refused("player_offline", f"{target.name} is not online.")
        if target.name == session.player.name:
            raise Refused("own_offer", "You cannot play yourself: use a second name.")
        check_rated(request.rated, target)
        entry = PostedOffer(self._offer(session, request, target.name), self._now())
        if target.house or not request.resend:  # else they may be back, and about to opt in
            self._check_plays(target, request.rules.arena)
        return await self._post_checked(session, entry, request.resend)

    async def rematch(self, session: Session, request: Rematch) -> Offered:
        game, me = await games.summary(self._db, request.game), session.player
        if game is None:
            raise Refused("no_such_game", f"There is no game {request.game}.")
        if {game.white.name, game.black.name}.isdisjoint(session.names):
            raise Refused("not_your_game", "Only its players can ask for a game's rematch.")
        if game.reason is None:
            raise Refused("game_not_over", "Finish the game before asking for a rematch.")
        session.arenas.check_played(game.rules.arena)
        was_white = game.white.name in session.names
        other = game.black if was_white else game.white
        other = self._presence.find(other.name) or other  # who may have claimed a name since
        offer = Offer(
            id=offer_id(me.name, None),
            kind="challenge",
            by=me,
            to=other.name,
            rules=game.rules,
            clock=game.clock,
            color=opponent("white" if was_white else "black"),
            rated=game.leg is not None and game.leg.rated,
            rematch=game.id,
            expires_at=self._challenge_expiry(),
        )
        if (played := await offers.game_of(self._db, rematch_claim(game.id))) is not None:
            return _offered(offer, played)
        self._check_plays(other, game.rules.arena)
        own = (e for e in self._open_offers.index.by(me.name) if e.offer.rematch == game.id)
        return self._post(session, PostedOffer(next((e.offer for e in own), offer), self._now()))

    async def accept(self, session: Session, request: Accept) -> Accepted:
        me, offer = session.player, await self._find(request.offer)
        if offer is not None:
            if offer.by.name in session.names:
                raise Refused("own_offer", "This offer is your own: it is for somebody else.")
            if offer.to not in (None, me.name):
                raise Refused("not_your_offer", "That challenge is for somebody else.")
            session.arenas.check_played(offer.rules.arena)
            if offer.kind == "invitation":  # any other lapses with the connection that made it
                self._check_plays(offer.by, offer.rules.arena)
            check_rated(offer.rated, me)
            self._matchmaker.check_room(me.name)
            self._matchmaker.check_room(offer.by.name)
            outcome = await asyncio.shield(self._matchmaker.start([offer], me))
            if isinstance(outcome, str):
                return Accepted(game=outcome)
            if outcome.code != "offer_taken":
                raise outcome
        game = await self._game_from(request.offer)
        summary = await games.summary(self._db, game) if game else None
        if summary is None:
            raise gone()
        if {summary.white.name, summary.black.name}.isdisjoint(session.names):
            raise Refused("offer_taken", "Somebody else has taken that offer.")
        session.arenas.check_played(summary.rules.arena)
        return Accepted(game=summary.id)

    async def decline(self, session: Session, request: Decline) -> Ok:
        offer = await self._find(request.offer)
        if offer is None:
            return Ok()
        if offer.to != session.player.name:
            raise Refused("not_your_offer", "Only a challenge to you can be declined.")
        return await self._withdraw(offer.id, "declined")

    async def cancel(self, session: Session, request: Cancel) -> Ok:
        offer = await self._find(request.offer)
        if offer is None:
            check_not_taken(await self._game_from(request.offer))
            return Ok()
        if offer.by.name != session.player.name:
            raise Refused("not_your_offer", "Only its maker can cancel an offer.")
        return await self._withdraw(offer.id, "cancelled", stored=offer.kind == "invitation")

    def _check_plays(self, player: Player, arena: str) -> None:
        """Of somebody who is away, it is not known with which program they will come back."""
        if player.house:
            if arena not in HOUSE_BOTS[player.name]:
                raise not_played(player.name, arena, HOUSE_BOTS[player.name])
        elif self._presence.find(player.name) and not self._presence.plays(player.name, arena):
            raise not_played(player.name, arena)

    def _offer(self, session: Session, request: Seek | Challenge, to: str | None) -> Offer:
        by = session.player
        session.arenas.check_played(request.rules.arena)
        check_rated(request.rated, by)
        return Offer(
            id=offer_id(by.name, request.key),
            kind="challenge" if to else "seek",
            by=by,
            to=to,
            rules=request.rules,
            clock=request.clock,
            color=request.color,
            rated=request.rated,
            expires_at=self._challenge_expiry() if to else None,
        )

    async def _post_checked(self, session: Session, entry: PostedOffer, resend: bool) -> Offered:
        offer = entry.offer
        if offer.rated and offer.kind == "seek":
            entry.rating = (await ratings.find(self._db, offer.by.name, offer.rules.arena)).rating
        if resend:
            await self._settled(offer.id)
            game = await self._game_from(offer.id)
            if game == offers.CANCELLED:
                raise gone()
            if game is not None:
                return _offered(offer, game)
        return self._post(session, entry)

    def _post(self, session: Session, entry: PostedOffer, id: int | None = None) -> Offered:
        """With the request's `id`, the reply need not be copied to take it."""
        open_offers, offer = self._open_offers, entry.offer
        if not session.is_open:
            raise gone()
        known = open_offers.index.entries.get(offer.id)
        if known and (known.node == HERE or offer.id in self._matchmaker.starting):
            session.arenas.check_played(known.offer.rules.arena)
            open_offers.hand_to(known, session)
            return _offered(known.offer)
        self._matchmaker.check_room(offer.by.name)
        same_kind = sum(
            other.offer.kind == offer.kind for other in open_offers.index.by(offer.by.name)
        )
        check_count(self._settings.limits, f"{offer.kind}s", same_kind - bool(known))
        open_offers.post(entry, session)
        if offer.to:
            open_offers.after(entry, self._settings.challenge_seconds, partial(self._expire, entry))
        self._matchmaker.match(entry)
        return _offered(offer, id=id)

    def _expire(self, entry: PostedOffer) -> None:
        if entry.offer.id in self._matchmaker.starting:
            self._open_offers.after(entry, 1, partial(self._expire, entry))
        else:
            self._open_offers.close(entry.offer.id, "expired")

    async def _find(self, id: str) -> Offer | None:
        """The offer, if it is open. When this returns, no game is being started from it."""
        await self._settled(id)
        if entry := self._open_offers.index.entries.get(id):
            return entry.offer
        invitation = await self._invitations.find(id)
        if invitation is None or invitation.game:
            return None
        await self._settled(invitation.offer.id)
        return invitation.offer

    async def _settled(self, id: str) -> None:
        while task := self._matchmaker.starting.get(id):
            await asyncio.wait([task])

    async def _game_from(self, offer: str) -> str | None:
        return await offers.game_of(self._db, offer.lower())

    async def _withdraw(self, id: str, reason: str, *, stored: bool = False) -> Ok:
        if stored or self._db.shared:  # where somebody else may be taking it this very moment
            try:
                await self._db.write([offers.claim(id, offers.CANCELLED)])
            except Conflict:
                check_not_taken(await self._game_from(id))
        self._open_offers.close(id, reason)
        return Ok()

    def _challenge_expiry(self) -> int:
        return self._now() + round(self._settings.challenge_seconds * 1000)


def _offered(offer: Offer, game: str | None = None, id: int | None = None) -> Offered:
    unrated = fairness.of_offer(offer.rules, offer.clock) if offer.rated else None
    return Offered(id=id, offer=offer, game=game, unrated=unrated)
