"""The log of `--verbose`."""

from collections.abc import Iterator
from contextlib import contextmanager

from hssp.cli.messages import say


@contextmanager
def log_on_standard_error() -> Iterator[None]:
    import logging

    class Saying(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say(record.getMessage())

    logger, handler = logging.getLogger("hssp"), Saying()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
