"""A second opinion on K that shares nothing with fefrac: a structured quarter model of 20-node
hexahedra, solved by CalculiX, with K from the crack's opening behind its deepest point."""

from itertools import product

import numpy as np

from validation.support.calculix import run_deck

YOUNG, POISSON = 207000.0, 0.3
# A 20-node hexahedron's nodes, in half steps of the grid.
_SQUARE, _MIDDLES = [(0, 0), (2, 0), (2, 2), (0, 2)], [(1, 0), (2, 1), (1, 2), (0, 1)]
_NODES = [
    (*p, k)
    for ring, k in ((_SQUARE, 0), (_SQUARE, 2), (_MIDDLES, 0), (_MIDDLES, 2), (_SQUARE, 1))
    for p in ring
]


def _with_middles(steps):
    return np.interp(np.arange(2 * len(steps) - 1) / 2, np.arange(len(steps)), steps)


def _graded(first, last, ratio):
    count = int(np.ceil(np.log(last / first) / np.log(ratio)))
    return np.r_[0, np.geomspace(first, last, count + 1)]


def deepest_k(a, c, wall, half_span, half_length, radius=None, outward=1, ratio=1.7):
    """Under a tension of 1, for c > a. With a `radius`, that of the cracked surface, the plate is
    rolled into a pipe whose crack is outer (`outward` 1) or inner (-1)."""
    tip = 0.002 * min(a, wall - a)
    phi = _with_middles(np.radians([0, 3, 7, 13, 21, 30, 39, 48, 57, 66, 74, 82, 90]))
    corner, side = 10, c + wall  # At phi[corner] the rays reach the back face's end, x = side.
    focus, rim = np.sqrt(c**2 - a**2), np.arctanh(a / c)
    mu = rim * (1 - _with_middles(_graded(tip / a, 1, ratio)))[::-1, None]
    inside = np.stack([focus * np.cosh(mu) * np.cos(phi), focus * np.sinh(mu) * np.sin(phi)], -1)
    edge = np.stack(
        [
            side * np.minimum(np.cos(phi) / np.cos(phi[corner]), 1),
            wall * np.minimum(phi / phi[corner], 1),
        ],
        -1,
    )
    shares = _with_middles(_graded(tip / (wall - a), 1, ratio))[1:, None, None]
    reach = _graded(wall, half_span - side, 1.4)
    beyond = _with_middles(np.linspace(0, reach[-1], 9) if radius else reach)[1:, None, None] * [
        1,
        0,
    ]
    plane = np.concatenate([inside, inside[-1] + shares * (edge - inside[-1]), edge + beyond])
    heights = _with_middles(np.r_[_graded(tip, wall, ratio), _graded(wall, half_length, 1.35)[2:]])

    x, y, z = np.broadcast_arrays(plane[..., 0, None], plane[..., 1, None], heights)
    if radius:
        x, y = ((radius - outward * y) * f(x / radius) for f in (np.sin, np.cos))
    points, numbers = np.stack([x, y, z], -1), 1 + np.arange(x.size).reshape(x.shape)
    front, near = len(inside) - 1, len(plane) - len(beyond) - 1
    cells = [
        (i, j, k)
        for i, j, k in product(*(range(0, n - 1, 2) for n in x.shape))
        if i < near or j < corner
    ]
    # Rolling the outer side turns the elements inside out, unless two directions change places.
    order = [(q, p, r) for p, q, r in _NODES] if radius and outward > 0 else _NODES
    elements = np.array([[numbers[i + p, j + q, k + r] for p, q, r in order] for i, j, k in cells])
    used = np.isin(numbers, elements)

    def nodes(*index):
        return numbers[index][used[index]]

    lines = [
        "*NODE",
        *(
            f"{n},{p[0]:.12e},{p[1]:.12e},{p[2]:.12e}"
            for n, p in zip(numbers[used], points[used], strict=True)
        ),
    ]
    lines += ["*ELEMENT, TYPE=C3D20R, ELSET=SOLID"]
    lines += [
        "{},{},\n{}".format(n, *(",".join(map(str, part)) for part in (row[:12], row[12:])))
        for n, row in enumerate(elements, 1)
    ]
    behind = numbers[0:front:2, -1, 0]
    lines += [
        "*NSET, NSET=BEHIND",
        *map(str, behind),
        "*MATERIAL, NAME=METAL",
        "*ELASTIC",
        f"{YOUNG},{POISSON}",
    ]
    lines += ["*SOLID SECTION, ELSET=SOLID, MATERIAL=METAL", "*STEP", "*STATIC", "*BOUNDARY"]
    lines += [f"{n},3" for n in nodes(slice(front, None), slice(None), 0)]
    lines += [f"{n},1" for n in (*nodes(slice(None), -1), *(nodes(-1) if radius else ()))]
    lines += [f"{numbers[near, -1, -1]},2", "*DLOAD"]
    lines += [f"{n},P2,-1" for n, cell in enumerate(cells, 1) if cell[2] == len(heights) - 3]
    printed, _ = run_deck([*lines, "*NODE PRINT, NSET=BEHIND", "U", "*END STEP"])

    r = a - plane[0:front:2, -1, 1]
    apparent = printed[:, 3] * YOUNG / (4 * (1 - POISSON**2)) * np.sqrt(2 * np.pi / r)
    chosen = (r > 15 * tip) & (r < 350 * tip)
    return np.polyfit(r[chosen], apparent[chosen], 2)[-1]
