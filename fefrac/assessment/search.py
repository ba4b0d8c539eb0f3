"""Where a margin that is costly to find falls through zero."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

MOST_EVALUATIONS = 30


def last_safe(
    margin: Callable[[float], float], safe: float, unsafe: float, close: float, narrow: float
) -> float:
    """Between a place with a positive margin and a later one without.

    Each guess is the root of a monotone curve through all the margins so far. It ends at a margin
    of at most `close`, or when the two places are `narrow` apart, and returns the safe one.
    """
    known = {place: margin(place) for place in (safe, unsafe)}
    while known[safe] > close and unsafe - safe > narrow and len(known) < MOST_EVALUATIONS:
        places = sorted(known)
        # Aiming a little short of zero makes the last guess a safe one.
        curve = PchipInterpolator(places, [known[each] - close / 2 for each in places])
        guard = min(narrow, (unsafe - safe) / 2) * 0.99
        place = float(np.clip(brentq(curve, safe, unsafe), safe + guard, unsafe - guard))
        if len(known) > 6 and len(known) % 2:  # The margin is not smooth, so halve the gap too.
            place = (safe + unsafe) / 2
        known[place] = margin(place)
        safe, unsafe = (place, unsafe) if known[place] >= 0 else (safe, place)
    return safe
