"""What the server holds between requests, up to a count."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Recent(Generic[Value]):
    """The values used last. Threads may share it."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._values: OrderedDict[Hashable, Value] = OrderedDict()

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def keep(self, key: Hashable, value: Value) -> Value:
        """If the key is already there, its value stands, and is returned."""
        with self._lock:
            kept = self._values.setdefault(key, value)
            while len(self._values) > self._most:
                self._values.popitem(last=False)
            return kept

    def made(self, key: Hashable, make: Callable[[], Value]) -> Value:
        found = self.get(key)
        return self.keep(key, make()) if found is None else found

    def forget(self, key: Hashable) -> None:
        with self._lock:
            self._values.pop(key, None)
