"""Growth under spectra, against closed forms and plain loops, and its cost in solves."""

import logging
import tomllib

import numpy as np
from scipy.signal import lfilter

import fefrac
from validation.support.ledger import Ledger
from validation.support.penny_loop import paris_life, penny, plain_life

MODELS = {
    "Willenborg, plane stress": {"kind": "willenborg", "plane": "stress"},
    "Willenborg, plane strain": {"kind": "willenborg"},
    "Wheeler, exponent 1.5": {"kind": "wheeler", "exponent": 1.5},
}
OVERLOAD = [[200, 4000, 100], [340, 1, 170], [200, 10**7, 100]]
STORM = [[60, 3000, 100], [280, 20, 150], [120, 4000, 60], [180, 600, 120]]


def grow(tables, method="bs7910"):
    return fefrac.grow(fefrac.load_case(tables), method=method)


logging.getLogger("fefrac").setLevel(logging.ERROR)
ledger = Ledger("spectra")
for stress in (200, 4):
    life = grow(penny(load={"tension": stress})).cycles
    ledger.check(f"Paris life at {stress} MPa, closed form", paris_life(stress), life, 0.001)
riser = tomllib.loads(fefrac.example("riser"))
one_block = grow(riser | {"spectrum": {"blocks": [[1, 700]]}})
ledger.check("One block, beside constant amplitude", grow(riser).cycles, one_block.cycles, 0.001)

for name, model in MODELS.items():
    plain, retarded = (
        grow(penny({"blocks": OVERLOAD}, retardation=each)) for each in (None, model)
    )
    expected = plain_life(OVERLOAD, model) - plain_life(OVERLOAD)
    ledger.check(f"Delay by one overload: {name}", expected, retarded.cycles - plain.cycles, 0.01)
    life = grow(penny({"blocks": STORM}, retardation=model)).cycles
    ledger.check(f"Life under four blocks: {name}", plain_life(STORM, model), life, 0.003)

generator = np.random.default_rng(1)
sea = lfilter([1], [1, -1.2, 0.8], generator.normal(size=300_000))
sea *= (1 + 0.5 * np.sin(np.arange(len(sea)) / 7000)) / sea.std()
for name, scale, model in (
    ("no retardation", 16, None),
    ("Willenborg", 16, MODELS["Willenborg, plane strain"]),
    ("Wheeler", 16, MODELS["Wheeler, exponent 1.5"]),
):
    history = {"history": (scale * (3 + sea)).tolist()}
    whole, short = (
        grow(penny(history, retardation=model, threshold=63, condense=each))
        for each in (False, True)
    )
    case = (
        f"Condensed, {whole.repeats:,.0f} passes of {whole.cycles_per_repeat:,.0f} cycles: {name}"
    )
    assert short.condensed
    ledger.check(case, whole.cycles, short.cycles, 0.01)

tables = tomllib.loads(fefrac.example("riser-spectrum"))
blocks, orders = np.array(tables["spectrum"]["blocks"]), grow(tables).orders
regrown = []
for _ in range(100):
    years = np.vstack([generator.permutation(blocks) for _ in range(int(orders.years.largest) + 3)])
    spectrum = {"blocks": years.tolist(), "mean": tables["spectrum"]["mean"]}
    growth = tables["growth"] | {"condense": False}
    regrown.append(grow(tables | {"spectrum": spectrum, "growth": growth}).cycles)
# Three standard errors of the difference.
error = 3 * np.std(regrown) / np.mean(regrown) * np.sqrt(1 / 100 + 1 / 500)
case = "500 orders beside 100 grown one by one"
ledger.check(f"{case}: mean life", np.mean(regrown), orders.life.mean, round(error, 3))
ledger.check(f"{case}: deviation", np.std(regrown, ddof=1), orders.life.standard_deviation, 0.23)

by_elements = grow(tables, "fe")
growth = {key: value for key, value in tables["growth"].items() if key != "retardation"}
constant = grow(tables | {"spectrum": None, "load": {"tension": 100}, "growth": growth}, "fe")
ledger.report("Finite elements: solves at constant amplitude", None, constant.solves)
ledger.bound(
    "Finite elements: solves for riser-spectrum", by_elements.solves, most=1.5 * constant.solves
)
for name, found in (
    ("life in years", by_elements.orders.years),
    ("depth after a year", by_elements.orders.depth),
):
    for key in ("mean", "standard_deviation", "low_99", "high_99"):
        ledger.report(f"riser-spectrum, {name}: {key}", None, getattr(found, key))
ledger.finish()
