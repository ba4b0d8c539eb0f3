"""A penny crack in a large block, and its life by a plain loop over every cycle.

The loop shares no code with the package. Newman and Raju give a penny K = σ √(π a / 2.464).
"""

from itertools import cycle
from math import pi, sqrt

SHAPE = sqrt(pi / 2.464)
C, M, GAMMA, YIELD = 2e-12, 3.0, 0.6, 400.0
START, STOP = 2.0, 6.0


def penny(spectrum=None, load=None, **growth):
    """The case's tables, for `--method bs7910`."""
    law = {"kind": "walker", "c": C, "m": M, "gamma": GAMMA}
    return {
        "body": {"kind": "block", "size": 5000},
        "material": {"yield_strength": YIELD},
        "crack": {"kind": "embedded", "depth": START, "half_length": START},
        "load": load or {"tension": 1},
        "growth": {"law": law, "stop_depth": STOP} | growth,
    } | ({"spectrum": spectrum} if spectrum else {})


def plain_life(blocks, retardation=None, toughness=float("inf")):
    """The cycles to the stop depth under repeated `blocks` of (range, cycles, mean)."""
    kind = retardation and retardation["kind"]
    zone_pi = (2 if retardation and retardation.get("plane") == "stress" else 6) * pi
    depth, cycles = START, 0
    overload_depth = overload_k = overload_zone = 0.0
    for stress_range, count, mean in cycle(blocks):
        for _ in range(count):
            top = (mean + stress_range / 2) * SHAPE * sqrt(depth)
            bottom = (mean - stress_range / 2) * SHAPE * sqrt(depth)
            if top >= toughness or depth >= STOP:
                return cycles
            zone, since, factor = (max(top, 0) / YIELD) ** 2 / zone_pi, depth - overload_depth, 1.0
            if since + zone >= overload_zone:
                overload_depth, overload_k, overload_zone = depth, top, zone
            elif kind == "wheeler":
                factor = ((since + zone) / overload_zone) ** retardation["exponent"]
            elif kind == "willenborg":
                residual = overload_k * sqrt(1 - since / overload_zone) - top
                top, bottom = top - residual, bottom - residual
            if top > 0:
                bottom = max(bottom, 0)
                depth += factor * C * ((top - bottom) / (1 - bottom / top) ** (1 - GAMMA)) ** M
            cycles += 1
    raise ValueError("there are no blocks")


def paris_life(stress_range, c=C):
    """The closed form, at R = 0."""
    return 2 * (START**-0.5 - STOP**-0.5) / (c * (SHAPE * stress_range) ** 3)
