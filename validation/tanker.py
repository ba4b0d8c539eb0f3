"""The tanker of Schneider (2015) beside her printed figures, and a barge beside closed forms."""

import logging
import tomllib

import numpy as np

import fefrac
from validation.support.ledger import Ledger

# Her Table 8, in kN m. It prints the first without a digit, and the second with the wrong sign.
TABLE_8 = {
    "still_sagging": -2_819_116,
    "still_hogging": 2_783_604,
    "wave_sagging": -4_770_812.55,
    "wave_hogging": 4_806_325.07,
}
tables = tomllib.loads(fefrac.example("tanker"))


def tanker(**keys):
    return fefrac.hull(fefrac.load_case(tables | {"ship": tables["ship"] | keys}))


def check_free_ends(name, afloat):
    for key in ("shear", "moment"):
        curve = np.abs(getattr(afloat, key))
        ledger.bound(
            f"{name}: {key} at the ends, over the largest",
            curve[[0, -1]].max() / curve.max(),
            most=1e-6,
        )


logging.getLogger("fefrac").setLevel(logging.ERROR)
ledger, loaded = Ledger("tanker"), tanker()
for key, printed in TABLE_8.items():
    ledger.check(f"Table 8, {key} (kN m)", printed, getattr(loaded.moments, key) / 1e6, 1e-4)
ledger.check("Sagging stress (MPa)", -55.30, loaded.sagging_stress, 0.001)
ledger.report(
    "Hogging stress (MPa); hers follows from the wrong sign", 14.74, loaded.hogging_stress
)
ledger.report("Stress range (MPa); likewise", 40.56, loaded.stress_range)
ledger.report(
    "Least section modulus (cm³); she states no steel",
    30_085_020,
    loaded.least_section_modulus / 1e3,
)
ledger.check("Critical wave height (m)", 7.75, loaded.critical_wave_height / 1000, 0.005)
ledger.check("Cycles a year", 5.29, loaded.cycles_per_year, 0.001)

# Her correction applies a law of plastic flow to an elastic strain.
hardened = tanker(hardening={"strength": 792.9, "exponent": 0.11264})
ledger.check("Range with her hardening correction (MPa)", 627.32, hardened.stress_range, 0.005)
ledger.check("Years from her 43,701 S-N cycles", 2729, loaded.years_of(43_701), 0.005)
ledger.check("Years from her 2,039 cycles of growth", 127, loaded.years_of(2039), 0.005)
for name, result in (("with her correction", hardened), ("without it", loaded)):
    ledger.report(f"S-N cycles, {name}", 43_701, result.sn_cycles)
    ledger.report(f"S-N years, {name}", 2729, result.sn_years)
    ledger.report(f"Cycles of growth of our crack, {name}", 2039, result.crack_cycles)
    ledger.report(f"Years of growth of our crack, {name}", 127, result.crack_years)

*light, cargo = tables["ship"]["weight"]
ballast = tanker(weight=[*light, cargo | {"mass": 44448.889}])
for name, result, draught, trim in (
    ("Loaded", loaded, 12.70, -1.41),
    ("In ballast", ballast, 7.32, -0.22),
):
    ledger.check(f"{name}: draught (m)", draught, result.afloat.draught / 1000, 0.005)
    ledger.report(f"{name}: trim (°)", trim, result.afloat.trim)
    ledger.bound(
        f"{name}: largest still moment sags (kN m)", result.largest_still_moment / 1e6, most=0
    )
    check_free_ends(name, result.afloat)

# A barge of 100 by 20 m and 8,000 t in fresh water, with 2,000 t more from 20 to 50 m.
weights = [{"mass": 8000, "start": 0, "end": 100e3}, {"mass": 2000, "start": 20e3, "end": 50e3}]
ship = {"length": 100e3, "breadth": 20e3, "depth": 10e3, "water_density": "1 t/m**3"}
afloat = fefrac.hull(fefrac.load_case({"ship": ship | {"weight": weights}})).afloat
slope = 12 * 2000 * 15 / (20 * 100**3)
ledger.check("Barge: draught (m)", 10_000 / (100 * 20), afloat.draught / 1000, 1e-8)
ledger.check("Barge: trim (°)", np.degrees(np.arctan(slope)), afloat.trim, 1e-8)
# About midships: the cargo aft of it, less the even and the triangular parts of its buoyancy.
moment = 9.80665 * (2000 * 15 - 20 * 50**2 / 2 - 20 * slope * 50**3 / 3)
ledger.check(
    "Barge: moment amidships (kN m)",
    moment,
    np.interp(50e3, afloat.positions, afloat.moment) / 1e6,
    1e-8,
)
check_free_ends("Barge", afloat)
ledger.finish()
