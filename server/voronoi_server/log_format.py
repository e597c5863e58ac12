"""Logs on standard error: one line for each event, with its fields, as text or as JSON."""

import json
import logging
import re
from datetime import UTC, datetime

_BUILT_IN = {*vars(logging.makeLogRecord({})), "message", "asctime", "taskName"}


class LineFormatter(logging.Formatter):
    """A one-line log format. Values are JSON-quoted, so that a user's text cannot forge a line."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        level, event = record.levelname.lower(), record.getMessage()
        fields = {name: value for name, value in vars(record).items() if name not in _BUILT_IN}
        if record.exc_info:
            fields["traceback"] = self.formatException(record.exc_info)
        if self._as_json:
            return json.dumps({"time": time, "level": level, "event": event, **fields}, default=str)
        pairs = (f"{name}={_quote_if_needed(str(value))}" for name, value in fields.items())
        return " ".join((time, level, json.dumps(event)[1:-1], *pairs))


def _quote_if_needed(text: str) -> str:
    return text if re.fullmatch(r"[\w./:-]+", text, re.ASCII) else json.dumps(text)


def set_up_logs(format: str, level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(LineFormatter(format == "json"))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger(__package__).setLevel(level.upper())
