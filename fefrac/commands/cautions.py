"""Warnings about what linear elastic fracture mechanics assumes."""

from collections.abc import Iterator

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.case.case import Case
from fefrac.commands.cracked_case import CrackedCase
from fefrac.growth.loading import ConstantAmplitude

# K below this share of the front's largest is taken for noise.
NOTICEABLE = 0.02
# Above this share of K_I, the shear modes would turn the crack by some ten degrees.
TURNING_SHEAR = 0.1


def closing(k: FloatArray) -> Iterator[str]:
    """For K (points, 3) under one load."""
    if k[:, 0].min() < -NOTICEABLE * np.abs(k).max():
        yield (
            "The load closes the crack (K_I is negative) on at least part of the front. Contact "
            "is not modelled: there the faces pass through each other."
        )


def about_cycle(loading: ConstantAmplitude, k: FloatArray) -> Iterator[str]:
    """For K (loads, points, 3) of a loading's loads."""
    states = np.tensordot([loading.valley, loading.peak], k, axes=1)
    if states[..., 0].min() < -NOTICEABLE * np.abs(states).max():
        yield (
            "The load closes the crack (K_I is negative) in at least part of the cycle or of the "
            "front. That part gives no growth, and contact between the faces is not modelled."
        )
    swing = np.abs(states[1] - states[0]).max(axis=0)
    if swing[1:].max() > TURNING_SHEAR * swing[0]:
        yield (
            "K_II or K_III passes a tenth of K_I, so a real crack would turn. This one is kept in "
            "its plane and driven by the equivalent K, which can overstate the life."
        )


def about_case(case: Case, cracked: CrackedCase, loading: ConstantAmplitude) -> Iterator[str]:
    nominal = np.array([cracked.body.membrane_and_bending(load) for load in loading.loads])
    peak = max(np.abs(weights @ nominal).sum() for weights in (loading.valley, loading.peak))
    strength = case.material.yield_strength
    if strength and peak > strength:
        yield (
            f"The peak nominal stress, {peak:.0f} MPa, is above the yield strength, "
            f"{strength:.0f} MPa. The analysis is elastic and does not check plastic collapse."
        )


def about_law(law: object, ratio: FloatArray) -> Iterator[str]:
    """`ratio` is K's own R along the front."""
    if isinstance(law, str) and "/low-R/" in law and np.median(ratio) >= 0.5 - 1e-9:
        yield f'The law "{law}" is for R below 0.5, which this cycle is not. Use its high-R twin.'
