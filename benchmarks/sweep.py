"""A sweep of 24 cracks on two workers, beside the same on one."""

import json

import numpy as np

from validation.support.ledger import Ledger
from validation.support.timing import command

BODY = 'body = { kind = "pipe", inner_diameter = 210.6, wall = 22 }\n'
ONE_CRACK = BODY + "sweep = { depth_ratios = [0.5], aspect_ratios = [1] }"
CASE = BODY + (
    "sweep = { depth_ratios = [0.1, 0.2, 0.35, 0.5, 0.65, 0.8], "
    "aspect_ratios = [0.125, 0.25, 0.5, 1] }"
)
# Workers in each run. In this order, a machine whose speed drifts favours neither side.
ORDER = (1, 2, 2, 1, 2, 1, 1, 2)

ledger = Ledger("sweep")
command(ONE_CRACK, "sweep")  # The first run on a machine compiles its loops.
seconds, swept = {1: [], 2: []}, []
for workers in ORDER:
    printed, took = command(CASE, "sweep", "--workers", str(workers))
    ledger.report(f"--workers {workers}, from command to result, seconds", None, took)
    seconds[workers].append(took)
    swept.append(json.loads(printed)["cracks"])
ledger.bound("Times faster, by the means", np.mean(seconds[1]) / np.mean(seconds[2]), least=1.7)
ledger.bound(
    "Runs whose results differ from the first's", sum(each != swept[0] for each in swept), most=0
)
ledger.finish()
