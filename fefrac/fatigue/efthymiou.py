"""Efthymiou's stress concentration factors for T and Y joints with fixed chord ends.

They were fitted to shell models, and come here from public transcriptions of DNV-RP-C203.
"""

from math import exp, radians, sin

from fefrac.case.body import JointTable

RANGES = {"β": (0.2, 1), "γ": (8, 32), "τ": (0.2, 1), "α": (4, 40)}


def proportions(joint: JointTable) -> dict[str, float]:
    return {
        "β": joint.brace_diameter / joint.chord_diameter,
        "γ": joint.chord_diameter / (2 * joint.chord_wall),
        "τ": joint.brace_wall / joint.chord_wall,
        "α": 2 * joint.chord_length / joint.chord_diameter,
    }


def outside_range(joint: JointTable) -> list[str]:
    found = [
        f"{name} = {value:.3g} is not in {RANGES[name][0]} to {RANGES[name][1]}"
        for name, value in proportions(joint).items()
        if not RANGES[name][0] <= round(value, 9) <= RANGES[name][1]
    ]
    return found + ["the chord's ends are pinned"] * (joint.chord_ends == "pinned")


def efthymiou(joint: JointTable) -> dict[str, dict[tuple[str, str], float]]:
    """By load, and then by member and place."""
    beta, gamma, tau, alpha = proportions(joint).values()
    s, f1, f3 = sin(radians(joint.angle)), 1.0, 1.0
    if alpha < 12:  # A short chord's ends keep it from flattening.
        f1 -= (
            (0.83 * beta - 0.56 * beta**2 - 0.02)
            * gamma**0.23
            * exp(-0.21 * gamma**-1.16 * alpha**2.5)
        )
        f3 -= 0.55 * beta**1.8 * gamma**0.16 * exp(-0.49 * gamma**-0.89 * alpha**1.8)
    brace_saddle = gamma * tau**0.52 * alpha**0.1 * (0.187 - 1.25 * beta**1.1 * (beta - 0.96))
    brace_crown = gamma**1.2 * (0.12 * exp(-4 * beta) + 0.011 * beta**2 - 0.045)
    chord_crown = gamma**0.2 * tau * (2.65 + 5 * (beta - 0.65) ** 2)
    in_plane_brace = 0.65 * beta * tau**0.4 * gamma ** (1.09 - 0.77 * beta)
    out_of_plane = gamma * tau * beta * (1.7 - 1.05 * beta**3) * s**1.6 * f3
    brace_share = tau**-0.54 * gamma**-0.05 * (0.99 - 0.47 * beta + 0.08 * beta**4)
    return {
        "tension": {
            ("chord", "saddle"): gamma * tau**1.1 * (1.11 - 3 * (beta - 0.52) ** 2) * s**1.6 * f1,
            ("chord", "crown"): chord_crown + tau * beta * (0.25 * alpha - 3) * s,
            ("brace", "saddle"): (1.3 + brace_saddle * s ** (2.7 - 0.01 * alpha)) * f1,
            ("brace", "crown"): 3 + brace_crown + beta * tau * (0.1 * alpha - 1.2),
        },
        "in_plane_bending": {
            ("chord", "crown"): 1.45 * beta * tau**0.85 * gamma ** (1 - 0.68 * beta) * s**0.7,
            ("brace", "crown"): 1 + in_plane_brace * s ** (0.06 * gamma - 1.16),
        },
        "out_of_plane_bending": {
            ("chord", "saddle"): out_of_plane,
            ("brace", "saddle"): brace_share * out_of_plane,
        },
    }
