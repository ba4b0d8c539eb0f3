"""Bodies, and the crack's surface and front."""
