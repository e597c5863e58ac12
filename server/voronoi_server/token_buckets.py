"""Token buckets for rate limits. The caller passes in the time, in seconds."""

_SWEEP_SECONDS = 60


class Bucket:
    """A token bucket. One costly request may overdraw it, and later ones wait until it refills."""

    __slots__ = ("_at", "_burst", "_rate", "_tokens")

    def __init__(self, rate: float, burst: float, now: float) -> None:
        self._rate, self._burst, self._tokens, self._at = rate, burst, burst, now

    def take(self, cost: float, now: float) -> float:
        """Spend `cost` tokens and return 0, or if there are none return the seconds to wait."""
        tokens = min(self._burst, self._tokens + (now - self._at) * self._rate)
        self._at = now
        if tokens < 1:
            self._tokens = tokens
            return (1 - tokens) / self._rate
        self._tokens = tokens - cost
        return 0.0

    def charge(self, cost: float) -> None:
        """Spend more tokens unconditionally, for work that cost more than was paid."""
        self._tokens -= cost

    def is_full(self, now: float) -> bool:
        """Return whether the bucket has refilled completely by `now`."""
        return self._tokens + (now - self._at) * self._rate >= self._burst


class Buckets:
    """A token bucket for each key, which holds `amount` and refills over `seconds`."""

    def __init__(self, amount: float, seconds: float) -> None:
        self._amount, self._seconds = amount, seconds
        self._buckets: dict[str, Bucket] = {}
        self._swept_at = 0.0

    def take(self, key: str, now: float) -> float:
        """Spend one of a key's tokens and return 0, or with none return the seconds to wait."""
        if now > self._swept_at + _SWEEP_SECONDS:  # a full bucket is as good as none, so free it
            self._swept_at = now
            self._buckets = {k: old for k, old in self._buckets.items() if not old.is_full(now)}
        if key not in self._buckets:
            self._buckets[key] = Bucket(self._amount / self._seconds, max(self._amount, 1), now)
        return self._buckets[key].take(1, now)

    def charge(self, key: str, cost: float) -> None:
        """Spend more of a key's tokens unconditionally, for work that cost more than was paid."""
        if key in self._buckets:
            self._buckets[key].charge(cost)
