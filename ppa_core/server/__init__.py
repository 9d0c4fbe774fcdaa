"""What visitors share, with no Streamlit in it: the live socket, caches, turns and cancelling."""
