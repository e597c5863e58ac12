"""A running server, for the command and for programs that embed one."""

import logging
from contextlib import AsyncExitStack
from random import Random
from typing import Self

from .api.monitoring import Monitoring
from .api.routes import Api
from .cluster.bus import Bus
from .errors import CannotStart, StoreError
from .handlers.dispatcher import Dispatcher
from .handlers.notices import Notices
from .house.supervisor import Supervisor
from .net.connection_limits import ConnectionLimits
from .net.intake import Intake
from .net.listener import Listener
from .node import Node
from .settings import Settings
from .storage import open_database, uptime
from .storage.database import Database
from .web.previews import Previews
from .web.site import site_router
from .web.study import Study
from .web.worker import AnalysisWorker

log = logging.getLogger(__name__)

_LOOPBACK = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


class Server:
    """A game server: `async with Server(Settings(port=0)) as server:` serves at `server.url`.

    `seed` fixes the random choice of colours, openings and house opponents, for tests.
    """

    def __init__(self, settings: Settings | None = None, *, seed: int | None = None) -> None:
        self.settings = settings or Settings()
        self._rng = Random(seed)
        self._stack = AsyncExitStack()

    @property
    def port(self) -> int:
        return self._listener.port

    @property
    def url(self) -> str:
        """The address at which a browser or a client on this machine reaches the server."""
        host = _LOOPBACK.get(self.settings.host, self.settings.host)
        scheme = "https" if self.settings.tls_cert else "http"
        return f"{scheme}://{f'[{host}]' if ':' in host else host}:{self.port}"

    async def __aenter__(self) -> Self:
        try:
            await self._start()
        except BaseException as error:
            await self._stack.aclose()
            if isinstance(error, StoreError):
                raise CannotStart(f"Cannot use the database: {error}.") from None
            raise
        return self

    async def __aexit__(self, *error: object) -> None:
        await self._stack.aclose()

    async def _start(self) -> None:
        """Open the database and the bus, start the node, listen, and start the house bots."""
        settings, on_exit = self.settings, self._stack.push_async_callback
        db = await open_database(settings.database)
        on_exit(db.close)
        bus = await _open_bus(settings, db)
        on_exit(bus.close)
        node = self._node = Node(settings, db, bus, self._rng)
        on_exit(node.stop)
        if not await node.time.heartbeat():
            raise CannotStart(f"Cannot write to the database: {node.time.fault}.")
        await node.start()

        router = site_router()
        intake = Intake(node.tasks.slicer, lambda: len(node.live.in_memory))
        address_limits = ConnectionLimits(settings, router.answer)
        listener = self._listener = Listener(Dispatcher(node), address_limits, intake)
        Api(node, router)
        self._house = Supervisor(node)
        Monitoring(node, listener, self._house, router)
        self._worker = AnalysisWorker(node.tasks)
        on_exit(self._worker.close)
        Study(node, self._worker, router)
        Previews(node, self._worker, router)
        node.tasks.every(1, Notices(node).poll)
        if db.shared:
            node.tasks.every(0.5, self._disconnect_if_cut_off)
            if settings.redis is None:
                log.warning("without --redis, any other node of this database has its own lobby")
        await listener.open()
        on_exit(listener.close)
        if settings.house_bots:
            self._house.start(self.url)

    def _disconnect_if_cut_off(self) -> None:
        """Ask all clients to reconnect if this node has lost its database.

        Other nodes may still reach the database, in which case the players' clocks are running.
        """
        if self._node.time.is_cut_off:
            self._listener.ask_all_to_reconnect("This node cannot reach its database.")


async def _open_bus(settings: Settings, db: Database) -> Bus:
    """Connect to Redis if it is configured, or else return a bus that reaches no other node."""
    if settings.redis is None:
        return Bus()
    try:
        from .cluster.redis_bus import RedisBus
    except ModuleNotFoundError:
        from voronoi_client.extras import missing_extra_message

        raise CannotStart(missing_extra_message("Redis", "cluster")) from None
    await uptime.name_service(db)
    return await RedisBus.open(settings.redis, (await db.read_clock()).incarnation)
