"""What the dashboard and a solver process say to each other, as pickles over two pipes."""

import pickle
import threading
from collections.abc import Callable
from typing import IO, Any, Literal, NamedTuple

Task = Callable[..., Any]
STOP = "stop"


class Channel(NamedTuple):
    """A task's line to the page: it emits events, and ends early when ``stop`` is set."""

    emit: Callable[[Any], None]
    stop: threading.Event


class Request(NamedTuple):
    task: Task
    args: tuple[Any, ...]
    language: str


class Reply(NamedTuple):
    """Any number of events, then one result or one error message."""

    kind: Literal["event", "result", "error"]
    content: Any


def send(pipe: IO[bytes], message: object) -> None:
    # Pickled whole first: a message that cannot be pickled leaves nothing in the pipe.
    pipe.write(pickle.dumps(message))
    pipe.flush()
