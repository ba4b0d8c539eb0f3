"""`view` and `report`."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
