"""Sweeps: how far the results move when one input or setting does."""
