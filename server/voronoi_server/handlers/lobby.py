"""The requests seek, challenge, rematch, accept, decline and cancel."""

import asyncio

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
from ..lobby.matchmaker import rematch_key
from ..lobby.offer_index import PostedOffer
from ..lobby.open_offers import check_offer_limit
from ..node import Node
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
        """Post an offer to play anybody on given terms, and match it if possible."""
        entry = PostedOffer(self._build_offer(session, request, None), self._now(), request.house)
        if request.resend or request.rated:
            return self._check_and_post(session, entry, request.resend)
        return self._post(session, entry, request.id)

    async def challenge(self, session: Session, request: Challenge) -> Offered:
        """Post an offer to play one named player, who must be online or a house bot."""
        target = self._presence.find(request.to)
        if target is None and self._settings.house_bots and request.to.lower() in HOUSE_BOTS:
            target = Player(name=request.to.lower(), house=True)  # notified once it connects
        if target is None:
            target = (await self._accounts.get(request.to)).player
            if not request.resend:  # after a restart, the other side may not be back yet
                raise Refused("player_offline", f"{target.name} is not online.")
        if target.name == session.player.name:
            raise Refused("own_offer", "You cannot play yourself: use a second name.")
        _check_rated(request.rated, target)
        entry = PostedOffer(self._build_offer(session, request, target.name), self._now())
        if target.house or not request.resend:  # else they may be back, and about to opt in
            self._check_plays_arena(target, request.rules.arena)
        return await self._check_and_post(session, entry, request.resend)

    async def rematch(self, session: Session, request: Rematch) -> Offered:
        """Challenge the opponent of a finished game to the same terms, with colours swapped."""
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
        if (played := await offers.game_of(self._db, rematch_key(game.id))) is not None:
            return _offered_reply(offer, played)
        self._check_plays_arena(other, game.rules.arena)
        own = (e for e in self._open_offers.index.made_by(me.name) if e.offer.rematch == game.id)
        return self._post(session, PostedOffer(next((e.offer for e in own), offer), self._now()))

    async def accept(self, session: Session, request: Accept) -> Accepted:
        """Start a game from an offer, or return the game if this player has accepted it already."""
        me, offer = session.player, await self._find_open_offer(request.offer)
        if offer is not None:
            if offer.by.name in session.names:
                raise Refused("own_offer", "This offer is your own: it is for somebody else.")
            if offer.to not in (None, me.name):
                raise Refused("not_your_offer", "That challenge is for somebody else.")
            session.arenas.check_played(offer.rules.arena)
            if offer.kind == "invitation":  # other offers end with their maker's connection
                self._check_plays_arena(offer.by, offer.rules.arena)
            _check_rated(offer.rated, me)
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
            raise _no_such_offer()
        if {summary.white.name, summary.black.name}.isdisjoint(session.names):
            raise Refused("offer_taken", "Somebody else has taken that offer.")
        session.arenas.check_played(summary.rules.arena)
        return Accepted(game=summary.id)

    async def decline(self, session: Session, request: Decline) -> Ok:
        """Close a challenge that was made to this player."""
        offer = await self._find_open_offer(request.offer)
        if offer is None:
            return Ok()
        if offer.to != session.player.name:
            raise Refused("not_your_offer", "Only a challenge to you can be declined.")
        return await self._withdraw(offer.id, "declined")

    async def cancel(self, session: Session, request: Cancel) -> Ok:
        """Withdraw this player's own offer, or refuse if it has started a game."""
        offer = await self._find_open_offer(request.offer)
        if offer is None:
            await self._check_not_taken(request.offer)
            return Ok()
        if offer.by.name != session.player.name:
            raise Refused("not_your_offer", "Only its maker can cancel an offer.")
        return await self._withdraw(offer.id, "cancelled", stored=offer.kind == "invitation")

    def _check_plays_arena(self, player: Player, arena: str) -> None:
        """Refuse if a player's bot or client does not support an arena.

        An offline player passes, since their next client may support it.
        """
        name = player.name
        if player.house:
            if arena not in HOUSE_BOTS[name]:
                only = " and the ".join(HOUSE_BOTS[name])
                why = f"{name} cannot play on the {arena}, only on the {only}."
                raise Refused("arena_not_played", why)
        elif self._presence.find(name) and not self._presence.plays(name, arena):
            why = f"{name} is online with a program that has not asked to play on the {arena}."
            raise Refused("arena_not_played", why)

    def _build_offer(self, session: Session, request: Seek | Challenge, to: str | None) -> Offer:
        """Validate a seek, or a challenge to the player `to`, and build its offer."""
        by = session.player
        session.arenas.check_played(request.rules.arena)
        _check_rated(request.rated, by)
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

    async def _check_and_post(self, session: Session, entry: PostedOffer, resend: bool) -> Offered:
        """Post an offer of a game in the lobby, with its maker's rating if it is a rated seek.

        A resent offer that has started a game returns that game, and a cancelled one is refused.
        """
        offer = entry.offer
        if offer.rated and offer.kind == "seek":
            entry.rating = (await ratings.find(self._db, offer.by.name, offer.rules.arena)).rating
        if resend:
            await self._wait_while_starting(offer.id)
            game = await self._game_from(offer.id)
            if game == offers.CANCELLED:
                raise _no_such_offer()
            if game is not None:
                return _offered_reply(offer, game)
        return self._post(session, entry)

    def _post(self, session: Session, entry: PostedOffer, id: int | None = None) -> Offered:
        """Put an offer of a game in the lobby, and try to find it an opponent.

        If this node has the offer already, it only passes to this session. Giving the request's
        `id` saves copying the reply to add it.
        """
        open_offers, offer = self._open_offers, entry.offer
        if not session.is_open:
            raise _no_such_offer()
        known = open_offers.index.entries.get(offer.id)
        if known and (known.node == HERE or offer.id in self._matchmaker.starting):
            session.arenas.check_played(known.offer.rules.arena)
            known.holder = session
            return _offered_reply(known.offer)
        self._matchmaker.check_room(offer.by.name)
        own = open_offers.index.made_by(offer.by.name)
        same_kind = sum(other.offer.kind == offer.kind for other in own)
        check_offer_limit(self._settings.limits, f"{offer.kind}s", same_kind - bool(known))
        open_offers.post(entry, session)
        if offer.to:
            entry.set_timer(self._settings.challenge_seconds, self._expire)
        self._matchmaker.match(entry)
        return _offered_reply(offer, id=id)

    def _expire(self, entry: PostedOffer) -> None:
        """Close a challenge as expired, or try again in a second if its game is being started."""
        if entry.offer.id in self._matchmaker.starting:
            entry.set_timer(1, self._expire)
        else:
            self._open_offers.close(entry.offer.id, "expired")

    async def _find_open_offer(self, id: str) -> Offer | None:
        """Return an open offer or invitation, or None, once no game is being started from it."""
        await self._wait_while_starting(id)
        if entry := self._open_offers.index.entries.get(id):
            return entry.offer
        invitation = await self._invitations.find(id)
        if invitation is None or invitation.game:
            return None
        await self._wait_while_starting(invitation.offer.id)
        return invitation.offer

    async def _wait_while_starting(self, id: str) -> None:
        """Wait until no game is being started from an offer."""
        while task := self._matchmaker.starting.get(id):
            await asyncio.wait([task])

    async def _game_from(self, offer: str) -> str | None:
        """Return the id of the game that an offer started, `CANCELLED`, or None if it is unused."""
        return await offers.game_of(self._db, offer.lower())

    async def _check_not_taken(self, offer: str) -> None:
        """Refuse to withdraw an offer that has started a game."""
        if game := await self._game_from(offer):
            raise Refused("offer_taken", f"Too late: that offer has started the game {game}.")

    async def _withdraw(self, id: str, reason: str, *, stored: bool = False) -> Ok:
        """Close an offer for a reason, or refuse if it has just started a game."""
        if stored or self._db.shared:  # where somebody else may be taking it this very moment
            try:
                await self._db.write([offers.claim(id, offers.CANCELLED)])
            except Conflict:
                await self._check_not_taken(id)
        self._open_offers.close(id, reason)
        return Ok()

    def _challenge_expiry(self) -> int:
        """Return the time at which a challenge that is made now expires."""
        return self._now() + round(self._settings.challenge_seconds * 1000)


def _offered_reply(offer: Offer, game: str | None = None, id: int | None = None) -> Offered:
    """Build the reply to an offer, with the reason if it asks for a rating that it cannot get."""
    unrated = fairness.why_offer_unrated(offer.rules, offer.clock) if offer.rated else None
    return Offered(id=id, offer=offer, game=game, unrated=unrated)


def _check_rated(rated: bool, player: Player) -> None:
    """Refuse a rated game to a guest."""
    if rated and player.guest:
        raise Refused("needs_name", f"Guests play unrated, and {player.name} is a guest.")


def _no_such_offer() -> Refused:
    why = "There is no such offer: it may have expired or been cancelled."
    return Refused("no_such_offer", why)
