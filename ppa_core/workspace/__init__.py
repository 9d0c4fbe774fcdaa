"""What a visitor has set, and the forms in which it is stored. Nothing here computes a run."""
