"""The same as `solve` at about 400,000 unknowns. The peers take long, and over 9 GB."""

from validation.support.solver_race import race

race("solve_large", 400_000, ("CalculiX", "NGSolve"))
