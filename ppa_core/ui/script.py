"""The dashboard's script. On a host without `st.App`, run this file: sliders then report on release.

It has no `pages/` folder beside it, so Streamlit always reaches a page through the shell.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

if find_spec("ppa_core") is None:  # in a clone whose package is not installed
    sys.path.append(str(Path(__file__).resolve().parents[2]))

from ppa_core.ui import shell

shell.run()
