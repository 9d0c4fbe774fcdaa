"""P-PPA Explorer. Start it with `ppa`, `make run` or `streamlit run app.py`."""

from pathlib import Path

from ppa_core.ui import shell

shell.run(Path(__file__).resolve().parent)
