"""Token buckets. They are handed the time, in seconds."""


class Bucket:
    """One costly act may overdraw it, and the debt is then waited off."""

    __slots__ = ("_at", "_burst", "_rate", "_tokens")

    def __init__(self, rate: float, burst: float, now: float) -> None:
        self._rate, self._burst, self._tokens, self._at = rate, burst, burst, now

    def take(self, cost: float, now: float) -> float:
        """0 if the cost is paid, or else how long to wait."""
        tokens = min(self._burst, self._tokens + (now - self._at) * self._rate)
        self._at = now
        if tokens < 1:
            self._tokens = tokens
            return (1 - tokens) / self._rate
        self._tokens = tokens - cost
        return 0.0

    def owe(self, cost: float) -> None:
        """For work that turned out to cost more."""
        self._tokens -= cost

    def is_full(self, now: float) -> bool:
        return self._tokens + (now - self._at) * self._rate >= self._burst


class Buckets:
    """A bucket for each key, which allows `amount` at once and again over each `seconds`."""

    def __init__(self, amount: float, seconds: float) -> None:
        self._amount, self._seconds = amount, seconds
        self._buckets: dict[str, Bucket] = {}

    def take(self, key: str, now: float, cost: float = 1) -> float:
        if key not in self._buckets:
            self._buckets[key] = Bucket(self._amount / self._seconds, max(self._amount, 1), now)
        return self._buckets[key].take(cost, now)

    def owe(self, key: str, cost: float) -> None:
        if key in self._buckets:
            self._buckets[key].owe(cost)

    def forget_full(self, now: float) -> None:
        self._buckets = {
            k: bucket for k, bucket in self._buckets.items() if not bucket.is_full(now)
        }
