"""A cracked pipe's path to its limit load, beside CalculiX on the same mesh and steps."""

from validation.support.ledger import Ledger
from validation.support.plastic_pipe import beside_calculix

curve, theirs, seconds, their_seconds = beside_calculix()

ledger = Ledger("collapse-speed")
ledger.report("Unknowns", None, curve.last.displacement.size)
ledger.report("Steps", None, len(curve.residuals))
ledger.report("fefrac, seconds", None, seconds)
ledger.report("CalculiX, seconds", None, their_seconds)
ledger.bound("Times faster", their_seconds / seconds, least=2)
ledger.check_worst("Load at equal displacement", theirs[1], curve.factors[1:], 0.02)
ledger.finish()
