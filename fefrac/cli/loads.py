"""`count`, `damage`, `waves` and `hull`."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
