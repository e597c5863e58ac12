"""The routes `/healthz` and `/metrics`. Gauges are read from live state, so they cannot drift."""

import asyncio
from collections.abc import Iterator
from time import monotonic

from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Histogram,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from ..house.supervisor import Supervisor
from ..net.http import HttpRequest, HttpResponse
from ..net.listener import Listener
from ..node import Node
from ..sessions.presence import HERE
from .router import Router

_COMMIT_BUCKETS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 1, 5)
_LAG_BUCKETS = (0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.25, 1, 5)
_LAG_SAMPLE_SECONDS = 0.02


class Monitoring(Collector):
    def __init__(self, node: Node, listener: Listener, house: Supervisor, router: Router) -> None:
        self._node, self._listener, self._house = node, listener, house
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector(registry=self._registry)
        node.db.on_commit = Histogram(
            "voronoi_commit_seconds",
            "Time for one shared commit",
            buckets=_COMMIT_BUCKETS,
            registry=self._registry,
        ).observe
        lag = Histogram(
            "voronoi_loop_lag_seconds",
            "How late the event loop was for a timer",
            buckets=_LAG_BUCKETS,
            registry=self._registry,
        )
        node.tasks.spawn(_sample_lag(lag))
        router.add("/healthz", self._health)
        router.add("/metrics", self._metrics)

    def collect(self) -> Iterator[Metric]:
        """Yield the current value of each gauge and counter, for Prometheus."""
        node, index = self._node, self._node.open_offers.index
        gauges = {
            "connections": ("Open sockets on this node", len(self._listener.connections)),
            "players": ("Players signed in on this node", len(node.presence.players_on(HERE))),
            "live_games": ("Live games in the whole service", len(node.live.directory.games)),
            "tables": ("Live games that this node follows", len(node.live.in_memory)),
            "seeks": ("Open seeks in the whole service", len(index.seeks)),
            "challenges": ("Open challenges likewise", len(index.entries) - len(index.seeks)),
            "house_bots": ("House bots online", len(node.presence.house)),
            "tasks": ("Background tasks", len(node.tasks)),
            "database_up": ("1 while the database takes writes", node.time.is_up),
        }
        if node.replication and node.settings.redis:
            gauges["bus_up"] = "1 while Redis is connected", node.bus.is_up
            gauges["peers"] = "Other nodes in touch", len(node.replication.peers)
        for name, (text, value) in gauges.items():
            yield GaugeMetricFamily(f"voronoi_{name}", text, float(value))
        yield CounterMetricFamily("voronoi_moves", "Moves committed here", node.live.moves)
        yield CounterMetricFamily(
            "voronoi_house_turns",
            "Turns that house bots thought about here",
            self._house.moves_started,
        )
        dispatcher, limits = self._listener.dispatcher, self._listener.address_limits
        for name, text, label, counts in (
            ("games", "Games whose end was committed here", "reason", node.live.results),
            ("refusals", "Requests refused", "code", dispatcher.refusals),
            ("dropped", "Connections turned away or cut off", "limit", limits.dropped),
        ):
            family = CounterMetricFamily(f"voronoi_{name}", text, labels=[label])
            for label_value, count in sorted(counts.items()):
                family.add_metric([label_value], count)
            yield family

    async def _health(self, query: HttpRequest) -> HttpResponse:
        """Answer `/healthz`. Redis is reported but not required, since games go on without it."""
        node, is_up = self._node, self._node.time.is_up
        health = {"ok": is_up, "database": "ok" if is_up else "The database is not taking writes."}
        if node.settings.redis:
            health["redis"] = "ok" if node.bus.is_up else "Out of reach."
        return HttpResponse.json(health, 200 if is_up else 503)

    async def _metrics(self, query: HttpRequest) -> HttpResponse:
        """Answer `/metrics` in Prometheus's text format."""
        return HttpResponse(generate_latest(self._registry), CONTENT_TYPE_LATEST)


async def _sample_lag(lag: Histogram) -> None:
    """Record for ever how late the event loop wakes from a short sleep."""
    while True:
        due = monotonic() + _LAG_SAMPLE_SECONDS
        await asyncio.sleep(_LAG_SAMPLE_SECONDS)
        lag.observe(max(0, monotonic() - due))
