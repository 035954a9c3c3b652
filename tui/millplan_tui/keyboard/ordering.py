"""Waiting until Textual has done all that a key asks for.

Every widget has its own queue of messages. Left alone, Textual sends a burst of keys to the widget
that has the focus when they arrive, though the first of them may open a dialog for the rest.
"""

import asyncio
from collections.abc import Sequence

from textual.dom import DOMNode


async def bubbled(path: Sequence[DOMNode]) -> None:
    """Returns when the messages now at each node, from a widget up to the app, are handled."""
    for node in path:
        reached = asyncio.Event()
        if node.is_running and node.call_later(reached.set):
            await reached.wait()
