"""The process that reviews games: a record on each line in, and its review on a line out.

It ends when its input closes, even in mid-review, and the system closes that however the server
ends.
"""

import json
import os
import signal
import sys
import threading
from queue import SimpleQueue

from voronoi_client.analysis import review
from voronoi_protocol import Record

_NICE = 10


def listen(records: SimpleQueue[bytes]) -> None:
    with open(sys.stdin.fileno(), "rb", closefd=False) as lines:
        for line in lines:
            records.put(line)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server hears Ctrl-C too, and ends this
    if hasattr(os, "nice"):
        os.nice(_NICE)
    records = SimpleQueue[bytes]()
    threading.Thread(target=listen, args=(records,), daemon=True).start()
    while True:
        game = Record.from_dict(json.loads(records.get())).game()
        print(json.dumps(review(game).to_dict()), flush=True)


if __name__ == "__main__":
    main()
