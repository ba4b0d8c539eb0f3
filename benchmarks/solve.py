"""Assembly and solve on one cracked mesh of about 40,000 unknowns, beside other solvers."""

from validation.support.solver_race import PEERS, race

race("solve", 40_000, PEERS)
