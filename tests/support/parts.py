"""Drawings of simple parts, which may be turned and moved, with their cases."""

import gmsh
import numpy as np
from scipy.spatial.transform import Rotation


def holed_plate(occ):
    """200 × 100 × 5, with a hole of 10 at the origin."""
    occ.cut(
        [(3, occ.addBox(-100, -50, 0, 200, 100, 5))], [(3, occ.addCylinder(0, 0, -1, 0, 0, 7, 5))]
    )


def shaft(occ, radius=2):
    """Along x: a diameter of 30 up to x = 40, and one of 20 up to x = 100."""
    thick, thin = occ.addCylinder(0, 0, 0, 40, 0, 0, 15), occ.addCylinder(40, 0, 0, 60, 0, 0, 10)
    (solid,), _ = occ.fuse([(3, thick)], [(3, thin)])
    occ.synchronize()
    if radius:
        corner = gmsh.model.getEntitiesInBoundingBox(39, -11, -11, 41, 11, 11, 1)
        occ.fillet([solid[1]], [tag for _, tag in corner], [radius])


def beam(occ):
    """150 long in x, 20 deep in y and 10 wide."""
    return occ.addBox(0, -10, -5, 150, 20, 10)


def notched_beam(occ):
    """With a half-round notch of radius 3 in its top, at x = 90."""
    occ.cut([(3, beam(occ))], [(3, occ.addCylinder(90, 10, -6, 0, 0, 12, 3))])


def scratched_plate(occ):
    """The holed plate, with a sharp groove 0.4 deep across its edge at x = 60."""
    holed_plate(occ)
    groove = occ.addBox(0, 0, -1, 4, 4, 7)
    occ.rotate([(3, groove)], 0, 0, 0, 0, 0, 1, np.pi / 4)
    occ.translate([(3, groove)], 60, 49.6, 0)
    occ.cut(occ.getEntities(3)[:1], [(3, groove)])


def lug(occ):
    """40 wide and 10 thick, with a bore of 20 at the origin and its root at x = -100."""
    arm, head = occ.addBox(-100, -20, 0, 100, 40, 10), occ.addCylinder(0, 0, 0, 0, 0, 10, 20)
    occ.cut(occ.fuse([(3, arm)], [(3, head)])[0], [(3, occ.addCylinder(0, 0, -1, 0, 0, 12, 10))])


class Part:
    """What `build` draws, turned and moved by a `seed` that is not zero."""

    def __init__(self, folder, build, seed=0):
        random = np.random.default_rng(seed)
        self.turn = Rotation.from_rotvec(random.normal(size=3) * bool(seed))
        self.shift, self.path = random.uniform(-500, 500, 3) * bool(seed), folder / "part.step"
        gmsh.initialize(interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            build(occ := gmsh.model.occ)
            if seed:
                occ.rotate(
                    occ.getEntities(3), 0, 0, 0, *self.turn.as_rotvec(), self.turn.magnitude()
                )
                occ.translate(occ.getEntities(3), *self.shift)
            occ.synchronize()
            gmsh.write(str(self.path))
        finally:
            gmsh.finalize()

    def point(self, *drawn):
        return (self.turn.apply(drawn) + self.shift).tolist()

    def vector(self, *drawn):
        return self.turn.apply(drawn).tolist()

    def as_drawn(self, crack):
        """A crack's centre, normal and inward."""
        vectors = [np.array(crack.centre) - self.shift, crack.normal, crack.inward]
        return self.turn.inv().apply(vectors)

    def traction(self, face, **vectors):
        loads = {key: self.vector(*each) for key, each in vectors.items()}
        return {"traction": [{"face": self.point(*face), **loads}]}

    def tables(self, clamped, **tables):
        body = {"kind": "file", "path": str(self.path)}
        return {"body": body, "support": [{"face": self.point(*clamped)}], **tables}
