"""The lesson: its words, and what each of its screens computes. `frames.learn` puts them on the page."""
