"""The server, on this machine's loopback address alone."""

from __future__ import annotations

import logging
import os
import socket
from typing import Any

from threadpoolctl import threadpool_limits
from waitress.server import create_server

from loopnet.base.errors import InputError
from loopnet.web.app import MOST_BYTES, make_app
from loopnet.web.jobs import MOST_WAITING

HOST = "127.0.0.1"
_SPARE_THREADS = 4  # for the page's files and its progress, while jobs hold the others


def listen(port: int) -> Any:
    """A server that is bound but not yet running; port 0 takes any that is free."""
    # BLAS's threads belong to the whole process, so they are set once, as a synthesis wants them.
    threadpool_limits(1, user_api="blas")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        bound = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port}: {os.strerror(error.errno or 0)}; choose another `port`"
        ) from None
    return create_server(
        make_app(),
        sockets=[bound],
        threads=MOST_WAITING + _SPARE_THREADS,
        max_request_body_size=2 * MOST_BYTES,
    )
