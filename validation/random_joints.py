"""Twenty seeded random joints, with fillets and a toe crack anywhere, all build and give K."""

import numpy as np

import fefrac
from fefrac.views.style import new_plot
from validation.support.joints import joint
from validation.support.ledger import Ledger

ledger = Ledger("random_joints")
figure, axes = new_plot("Unknowns", "Spread between domains (%)")
random = np.random.default_rng(4)

for _ in range(20):
    sizes = random.uniform((0.3, 6, 0.4, 45), (0.8, 25, 1, 90))
    body = joint(*sizes, toe_radius=random.uniform(1, 3), alpha=8)
    depth, at = (
        random.uniform(0.1, 0.5) * body["chord_wall"],
        random.choice([0, 180, random.uniform(0, 360)]),
    )
    tables = {
        "body": body,
        "crack": {"at": at, "depth": depth, "half_length": 2 * depth},
        "load": {"tension": 1},
    }
    name = "β = {:.2f}, γ = {:.1f}, τ = {:.2f}, {:.0f}°".format(*sizes) + f", crack at {at:.0f}°"
    try:
        checks = fefrac.sif(fefrac.load_case(tables), accuracy="draft").checks
    except fefrac.AnalysisError as error:
        checks = {"spread": np.nan, "dof": 0, "attempts": error}
    ledger.bound(f"{name}, attempt {checks['attempts']}: spread, %", 100 * checks["spread"], most=2)
    axes.plot(checks["dof"], 100 * checks["spread"], "o", color="C0")

ledger.finish(figure)
