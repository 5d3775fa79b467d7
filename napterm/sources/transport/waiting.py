"""Ways to wait that neither block the event loop nor leave something half done."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from importlib import import_module
from types import ModuleType
from typing import TypeVar

T = TypeVar("T")


async def in_thread(call: Callable[[], T], abandoned: Callable[[T], object] | None = None) -> T:
    """Make a call that may hang. If the caller gives up, `abandoned` gets the late result.

    Unlike `asyncio.to_thread`, a call that never returns takes up no pool and lets Python exit.
    """
    future: Future[T] = Future()
    future.set_running_or_notify_cancel()

    def work() -> None:
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    try:
        return await asyncio.wrap_future(future)
    except asyncio.CancelledError:
        if abandoned:
            future.add_done_callback(lambda done: done.exception() or abandoned(done.result()))
        raise


async def load(name: str) -> ModuleType:
    """Import a module off the loop, for which one with bleak behind it is too slow."""
    return await in_thread(lambda: import_module(name))


async def uninterrupted(step: Awaitable[T], limit_s: float) -> T:
    """Finish `step`, or spend `limit_s` on it, before giving way to a cancellation."""
    task = asyncio.ensure_future(asyncio.wait_for(step, limit_s))
    cancelled = None
    while not task.done():
        try:
            await asyncio.wait([task])
        except asyncio.CancelledError as error:
            cancelled = error
    if cancelled:
        if not task.cancelled():
            task.exception()  # marks it as seen
        raise cancelled
    return task.result()
