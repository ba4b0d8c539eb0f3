"""Tubular joints by their proportions."""

CHORD_DIAMETER = 500.0


def joint(beta, gamma, tau, angle, toe_radius=0.0, alpha=12):
    """The [body] table. The weld's leg is the brace's wall, as for a full-strength fillet."""
    wall = CHORD_DIAMETER / (2 * gamma)
    return {
        "kind": "tubular_joint",
        "chord_diameter": CHORD_DIAMETER,
        "chord_wall": wall,
        "chord_length": alpha * CHORD_DIAMETER / 2,
        "brace_diameter": beta * CHORD_DIAMETER,
        "brace_wall": tau * wall,
        "brace_length": 4 * beta * CHORD_DIAMETER,
        "angle": angle,
        "weld": {"leg": tau * wall, "toe_radius": toe_radius},
    }
