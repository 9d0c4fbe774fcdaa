"""Sweeps, maps, tuning, the paper's tables and the theorems' quantities."""
