"""The remeshing loop, and the life that it gives."""
