"""A sweep of 24 cracks on two workers, beside the same on one."""

import json

from validation.support.ledger import Ledger
from validation.support.timing import command

CASE = """
body = { kind = "pipe", inner_diameter = 210.6, wall = 22 }
sweep = { depth_ratios = [0.1, 0.2, 0.35, 0.5, 0.65, 0.8], aspect_ratios = [0.125, 0.25, 0.5, 1] }
"""

ledger = Ledger("sweep")
command(
    CASE.replace(", 0.25, 0.5, 1]", "]").replace("0.1, 0.2, 0.35, 0.5, 0.65, ", ""), "sweep"
)  # To compile.
(one, slow), (two, fast) = (command(CASE, "sweep", "--workers", count) for count in "12")
ledger.report("One worker, from command to result, seconds", None, slow)
ledger.report("Two workers, seconds", None, fast)
ledger.bound("Times faster", slow / fast, least=1.7)
pairs = zip(json.loads(one)["cracks"], json.loads(two)["cracks"], strict=True)
ledger.bound("Cracks whose results differ", sum(first != second for first, second in pairs), most=0)
ledger.finish()
