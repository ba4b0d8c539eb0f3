"""Seeded random cases: a/t 0.02 to 0.95, a/c 0.05 to 2, R/t 2 to 50, walls of 2 to 200 mm."""

import sys
from contextlib import closing

import numpy as np

from fefrac.pools import Processes, cores
from fefrac.views.style import new_plot
from validation.support.ledger import Ledger
from validation.support.random_cases import KINDS, Trial

SINGLES, GROWTHS, MOST_SPREAD = 200, 20, 0.02
# A crack that meets a surface before its stop depth has met a criterion too.
CRITERIA = ("depth", "break-through", "edge")

trials = [
    Trial(KINDS[number % len(KINDS)], number // len(KINDS), grows)
    for grows, count in ((True, GROWTHS), (False, SINGLES))
    for number in range(count)
]
found = {}
with closing(Processes(cores())) as pool:
    for number, answer in pool.run(trials):
        print(trials[number], answer, file=sys.stderr, flush=True)
        if not isinstance(answer, Exception):
            found[trials[number]] = answer

ledger = Ledger("robustness")
figure, axes = new_plot("Unknowns", "Spread between domains (%)")
singles = {trial: each for trial, each in found.items() if not trial.grows}
grown = [each for trial, each in found.items() if trial.grows]
for kind, marker in zip(KINDS, "os^vD<>x", strict=True):
    own = np.array(
        [
            [each["dof"], 100 * each["spread"]]
            for trial, each in singles.items()
            if trial.kind == kind
        ]
    )
    axes.loglog(*own.T, marker, markersize=4, label=kind)
    ledger.report(f"{kind}: largest spread of {len(own)} cracks, %", None, own[:, 1].max())
sound = sum(each["spread"] < MOST_SPREAD for each in singles.values())
ledger.bound(f"Single cracks of {SINGLES} with a spread under 2 %", sound, least=SINGLES - 1)
ledger.report(
    "Those that needed a second mesh", None, sum(each["attempts"] > 1 for each in singles.values())
)
ledger.report("Most unknowns", None, max(each["dof"] for each in singles.values()))
ledger.bound(
    f"Growth runs of {GROWTHS} that met a criterion",
    sum(each["reason"] in CRITERIA for each in grown),
    least=GROWTHS,
)
ledger.report("Most solves in a run", None, max(each["solves"] for each in grown))
ledger.report("Largest spread in a run, %", None, 100 * max(each["spread"] for each in grown))
axes.legend()
ledger.finish(figure)
