"""Stress intensity factors along a crack's front."""
