"""The random orders of `grow`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fefrac.case.case import Case, case_error
from fefrac.case.spectrum import YEAR
from fefrac.commands.case_loading import LoadedCase
from fefrac.commands.output import warned
from fefrac.growth.loop import Leg
from fefrac.growth.orders import run_orders
from fefrac.growth.stops import Stops
from fefrac.pools import Pool
from fefrac.results.growth import GrowthResult
from fefrac.results.orders import Orders

LEVELS = 80
# Orders times blocks: more would take hours.
MOST_WORK = 50_000_000


def check_orders(case: Case, loaded: LoadedCase, scheduler: str | None) -> None:
    """Refuses what can be refused before any solve."""
    table, blocks = case.spectrum, len(loaded.loading.turns)
    if not table or not table.orders:
        if scheduler:
            raise case_error(
                case, "--scheduler is for spectrum.orders, and the case has none. Remove it."
            )
        return
    if case.growth and case.growth.stop_cycles:
        raise case_error(
            case,
            "growth.stop_cycles would give every one of spectrum.orders the same life. Remove it; "
            "spectrum.depth_after gives the depth after a time.",
        )
    if table.depth_after and not loaded.duration:
        raise case_error(case, "spectrum.depth_after needs spectrum.duration, of one pass. Add it.")
    if table.orders * blocks > MOST_WORK:
        raise case_error(
            case,
            f"spectrum.orders = {table.orders:,} of {blocks:,} blocks is past the limit. Give at "
            f"most {MOST_WORK // blocks:,} orders, or fewer blocks.",
        )


def with_orders(
    result: GrowthResult, loaded: LoadedCase, legs: Sequence[Leg], stops: Stops, pool: Pool
) -> GrowthResult:
    """The depth is that after `depth_after`, or else after one pass."""
    table, duration, length = loaded.case.spectrum, loaded.duration, loaded.loading.programme.cycles
    assert table is not None and table.orders is not None
    if not legs:
        return warned(result, ["The crack does not grow, so no random orders were run."])
    deepest = stops.depth if stops.depth < np.inf else result.steps[-1].depth
    levels = np.geomspace(result.steps[0].depth, deepest * (1 - 1e-6), LEVELS)
    lives = run_orders(legs, stops, table.orders, table.seed, levels, pool)
    passes = table.depth_after / duration if table.depth_after and duration else 1.0
    early = run_orders(
        legs, replace(stops, cycles=passes * length), table.orders, table.seed, levels[:0], pool
    )
    orders = Orders(
        seed=table.seed,
        cycles=np.where(lives.failed, lives.cycles, np.nan),
        years_a_cycle=duration and duration / YEAR / length,
        depth_after=duration and passes * duration,
        depths=early.depths,
        levels=levels,
        crossings=np.where(lives.crossings < 0, np.nan, lives.crossings),
    )
    notes = []
    if resting := int((~lives.failed).sum()):
        notes.append(f"In {resting:,} orders the crack came to rest. The lives leave them out.")
    if failed := int(early.failed.sum()):
        notes.append(
            f"{failed:,} orders ended before their depth was due, which is that at the end."
        )
    return warned(replace(result, orders=orders), notes)
