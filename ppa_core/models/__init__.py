"""Seeded example problems, each with a picture of its solution."""
