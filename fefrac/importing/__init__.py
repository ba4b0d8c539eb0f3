"""Bodies from users' drawings and meshes."""
