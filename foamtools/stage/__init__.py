"""Meshing, sweeping and calibrating a pump stage."""
