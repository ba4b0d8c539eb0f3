"""Corrêa (2022): a wellhead's S-N damage, from her history and from her own table of cycles."""

import tomllib

import fefrac
from validation.support.ledger import Ledger

# Her Table 1 counted as a repeating history, in MPa. Her Table 3 lacks the largest of these.
RANGES = (33.2, 26.2, 19.0, 15.3, 14.1, 13.6, 5.3, 5.0, 4.6, 2.4, 2.3, 1.2, 1.1, 0.6)
# Her Table 3's amplitudes at zero mean, times 10.
HER_AMPLITUDES = (
    44.1,
    11.8,
    39.3,
    114.8,
    53.3,
    25.8,
    193.1,
    48.1,
    17.6,
    9.5,
    143.9,
    6.3,
    96.3,
    8.2,
)

ledger = Ledger("wellhead")
tables = tomllib.loads(fefrac.example("wellhead"))
cycles = fefrac.count(tables["spectrum"]["history"], repeating=True).cycles
found = sorted(cycles.range, reverse=True)
ledger.bound(
    "Largest difference in the 14 ranges (MPa)",
    max(abs(ours - known) for ours, known in zip(found, RANGES, strict=True)),
    most=1e-9,
)
for factor, damage, printed_days in ((10, 7.940e-5, 54), (24, 5.165e-3, 0.75)):
    result = fefrac.damage(
        fefrac.load_case(tables | {"fatigue": tables["fatigue"] | {"scf": factor}})
    )
    ledger.check(f"Damage a pass, amplitudes × {factor}", damage, result.damage, 0.0005)
    ledger.report(f"Life in days, × {factor}, beside hers", printed_days, 365.25 * result.years)

# Her cycles to failure follow from the exponent rounded to -0.21.
hers = {
    "spectrum": {"blocks": [[2 * each, 1] for each in HER_AMPLITUDES], "duration": 90},
    "fatigue": {"curve": tables["fatigue"]["curve"] | {"b": -0.21}},
}
result = fefrac.damage(fefrac.load_case(hers))
ledger.check("Her own cycles: life in s (her Table 6)", 4_683_443, 90 * result.repeats, 0.005)
ledger.check("Her own cycles: life in days", 54, 365.25 * result.years, 0.01)
ledger.finish()
