"""Plots and pictures. They are drawn from a result's JSON and VTU files."""
