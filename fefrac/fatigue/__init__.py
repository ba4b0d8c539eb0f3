"""How fast a material cracks."""
