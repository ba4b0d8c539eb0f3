"""From a case to what its crack grows under."""

from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray, IntArray
from fefrac.case.case import Case, case_error, need
from fefrac.case.load import CyclicLoad, Load
from fefrac.case.spectrum import YEAR
from fefrac.commands.case_spectrum import case_blocks, case_law, naming, scale_of
from fefrac.commands.section_damage import WALLS, section_damage, section_forces, section_pipe
from fefrac.fatigue.retardation import make_retardation
from fefrac.growth.loading import Loading, between
from fefrac.growth.programme import Programme, make_programme
from fefrac.loading.blocks import Blocks, turning_points
from fefrac.loading.history import History
from fefrac.loading.rainflow import count_cycles
from fefrac.loading.section import nominal_stresses, stress_weights

_SECTION_LOADS = ("tension", "bending", "cross_bending")


@dataclass(frozen=True)
class LoadedCase:
    """`case` has a `[load]`, and its crack on the wall where it grows.

    One pass lasts `duration` seconds. `place` is the wall and the angle that `[section]` chose.
    """

    case: Case
    loading: Loading
    duration: float | None = None
    notes: tuple[str, ...] = ()
    place: tuple[str, float] | None = None


def load_crack(case: Case) -> LoadedCase:
    """The first loads are always `[load]` and any `[steady_load]`, whose K the results show."""
    if case.section:
        return _under_section(case)
    blocks = Blocks(np.ones(1), None, np.ones(1))
    load = need(case, case.load, "[load]")
    if case.spectrum:
        blocks = case_blocks(case, load, repeating=True)
    acting = blocks.cycles > 0
    if not (blocks.range[acting] > 0).any():
        raise case_error(case, "[spectrum] has no cycles. Give a load that varies.")
    steady = [case.steady_load] if case.steady_load else []
    valleys, peaks = (
        np.column_stack(
            [each[acting] * scale_of(case, blocks), np.ones((acting.sum(), len(steady)))]
        )
        for each in blocks.extremes(load.ratio)
    )
    loading = _loading(case, (load, *steady), *between(valleys, peaks, blocks.cycles[acting]))
    return LoadedCase(case, loading, blocks.duration, blocks.notes)


def _loading(case: Case, loads: tuple[Load, ...], programme: Programme, turns: IntArray) -> Loading:
    growth, material = need(case, case.growth, "[growth]"), case.material
    if growth.retardation and not material.yield_strength:
        raise case_error(case, "growth.retardation needs material.yield_strength. Add it.")
    law = case_law(case)
    retardation = make_retardation(growth.retardation, material.yield_strength)
    condense = growth.condense and not (case.spectrum and case.spectrum.orders)
    return Loading(loads, programme, turns, law, retardation, material.poisson, condense)


def _under_section(case: Case) -> LoadedCase:
    crack, pipe = need(case, case.crack, "[crack]"), section_pipe(case)
    if crack.orientation == "axial":
        raise case_error(
            case, 'the forces of [section] do not open crack.orientation = "axial". Remove it.'
        )
    placed = "side" in crack.model_fields_set or crack.at or crack.ligament
    damage, notes = section_damage(case, (crack.side,) if placed else WALLS)
    wall, angle = damage.critical_wall, damage.critical_angle
    weights = stress_weights(pipe, getattr(pipe, f"{wall}_radius"), angle)
    parts, start = [], 0
    with naming(case):
        for forces in section_forces(case):
            if forces.repeats:
                samples = forces.history(weights)
                turns, windows = _cycles(samples @ weights)
                counts = np.full(len(turns), forces.repeats)
                parts.append((samples, windows + start, counts, turns + start))
                start += len(samples)
    if not any(len(counts) for _, _, counts, _ in parts):
        raise case_error(case, "[section] has no cycles. Give forces that vary.")
    samples, windows, counts, turns = map(np.concatenate, zip(*parts, strict=True))
    stresses = samples @ nominal_stresses(pipe, angle)
    stresses[np.abs(stresses) < 1e-12 * np.abs(stresses).max()] = 0
    valley, peak = turns[np.ptp((samples @ weights)[turns], axis=1).argmax()]
    largest = dict(zip(_SECTION_LOADS, (stresses[peak] - stresses[valley]).tolist(), strict=True))
    used = np.abs(stresses).max(axis=0) > 0
    units = [
        Load.model_validate({key: 1}) for key, on in zip(_SECTION_LOADS, used, strict=True) if on
    ]
    # The largest cycle's range is there to be shown, and has no weight.
    shown = (CyclicLoad.model_validate(largest), *([case.steady_load] if case.steady_load else []))
    constant = np.tile(np.arange(len(shown)), (len(stresses), 1))
    programme = make_programme(np.hstack([constant, stresses[:, used]]), windows, counts)
    moved = case.model_copy(
        update={"load": shown[0], "crack": crack.model_copy(update={"side": wall})}
    )
    table = need(case, getattr(case.section, wall) or case.fatigue, "[fatigue]")
    if table.scf != 1:
        notes.append(
            f"The {wall} wall's scf = {table.scf:g} is for S-N damage, and does not magnify K. "
            "Model the weld with [body.weld], or its misalignment with [bs7910] km."
        )
    loading = _loading(case, (*shown, *units), programme, turns)
    return LoadedCase(moved, loading, YEAR, tuple(notes), (wall, angle))


def _cycles(stress: FloatArray) -> tuple[IntArray, IntArray]:
    """A repeating history's cycles by their peaks: their turns (n, 2), and windows (n, 4).

    A turning point's window reaches half way to its neighbours. Off the crack's middle, where the
    loads mix otherwise, K turns a little earlier or later within it.
    """
    history = History.of(stress)
    cycles = count_cycles(history.values, history.indices, repeating=True)
    valleys, peaks = turning_points(history, cycles)
    places = np.column_stack([valleys, peaks])[np.argsort(peaks)]
    at = history.indices
    edges = np.r_[0, (at[:-1] + at[1:]) // 2 + 1, len(stress)]
    return at[places], edges[places[:, [0, 0, 1, 1]] + [0, 1, 0, 1]]
