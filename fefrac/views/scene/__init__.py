"""What the pyvista window, its screenshots and its movies show."""
