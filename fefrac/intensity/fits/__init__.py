"""Formulae for K, fitted to solved cracks."""
