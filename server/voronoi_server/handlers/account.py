"""The requests export_account and delete_account."""

from voronoi_protocol import Refused
from voronoi_protocol.arenas import ARENAS
from voronoi_protocol.messages import AccountData, DeleteAccount, ExportAccount, Ok
from voronoi_protocol.names import name_key

from ..node import Node
from ..sessions.session import Session
from ..storage import games, offers, players, ratings, tournaments

_GAMES_PER_PAGE = 50
_BYTES_PER_PAGE = 500_000
_BYTES_PER_MESSAGE = 1000


class AccountRequests:
    def __init__(self, node: Node) -> None:
        self._db, self._accounts, self._erasure = node.db, node.accounts, node.erasure

    async def export(self, session: Session, request: ExportAccount) -> AccountData:
        """Return one page of a player's own data. The first also has ratings and invitations."""
        db, is_first = self._db, request.after is None
        account = await self._accounts.get(session.player.name)
        name = account.name
        async with session.costly_work():
            played, _ = await self._accounts.history(
                account, ARENAS, request.after, _GAMES_PER_PAGE + 1
            )
            records, size = [], 0
            for game in played[:_GAMES_PER_PAGE]:
                if stored := (await games.events_from(db, {game.id: 0})).get(game.id):
                    records.append(games.parse_log(stored.lines).to_dict())
                    size += sum(map(len, stored.lines))
                else:  # its moves have been pruned
                    records.append(game.model_dump())
                if size > _BYTES_PER_PAGE:
                    break
            session.charge(size / _BYTES_PER_MESSAGE)
        ids = [game.id for game in played[: len(records)]]
        entered = {id for each in session.names for id in await tournaments.ids_of_player(db, each)}
        return AccountData(
            player=account.player,
            created_at=account.created_at,
            ratings=await ratings.of_player(db, name) if is_first else [],
            tournaments=sorted(entered) if is_first else [],
            invitations=await offers.invitations_by(db, name) if is_first else [],
            games=records,
            rating_changes=[c for c in await ratings.changes(db, ids) if c.name == name],
            next=ids[-1] if len(played) > len(ids) else None,
        )

    async def delete(self, session: Session, request: DeleteAccount) -> Ok:
        """Start deleting the session's account, if the request confirms its name."""
        player = session.player
        if player.house or name_key(request.name) != name_key(player.name):
            raise Refused("invalid", f"To delete this account, give its name: {player.name}.")
        if account := await players.find(self._db, player.name):
            await self._erasure.begin(account)
        return Ok()
