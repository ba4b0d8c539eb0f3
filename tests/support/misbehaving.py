"""Bodies that misbehave in Gmsh's process, which must be able to import them."""

import os
import time


class Hanging:
    def build(self, occ):
        time.sleep(600)


class Crashing:
    def build(self, occ):
        os._exit(1)
