"""What a load test must reach in order to pass."""

from dataclasses import asdict, dataclass

from voronoi_protocol.errors import quoted

from ..online.errors import BadSetting
from .report import Report


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The limits that a load test must keep, where None is no limit. By default: no errors."""

    max_errors: int | None = 0
    max_move_p99_ms: float | None = None
    max_pairing_p99_ms: float | None = None
    max_pause_ms: float | None = None
    min_moves_per_second: float | None = None

    def __post_init__(self) -> None:
        for name, bound in asdict(self).items():
            if bound is not None and not (type(bound) in (int, float) and bound >= 0):
                raise BadSetting(f"{name} is a number from 0, not {quoted(bound)}.")

    def missed_by(self, report: Report) -> list[str]:
        """Return a phrase for each threshold that the report misses."""
        ceilings = (
            ("errors", report.errors, self.max_errors, ""),
            ("move p99", report.move_ms.p99, self.max_move_p99_ms, " ms"),
            ("pairing p99", report.pairing_ms.p99, self.max_pairing_p99_ms, " ms"),
            ("longest pause", report.longest_pause_ms, self.max_pause_ms, " ms"),
        )
        missed = [
            f"{name} {value:g}{unit}, above {most:g}"
            for name, value, most, unit in ceilings
            if most is not None and value > most
        ]
        rate, least = report.moves_per_second, self.min_moves_per_second
        if least is not None and rate < least:
            missed.append(f"moves a second {rate:g}, below {least:g}")
        return missed
