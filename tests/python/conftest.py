"""Tests the mpem that can be imported, such as a wheel's; or else python/ against build/."""

import importlib.util
import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

if importlib.util.find_spec("mpem") is None:
    sys.path.insert(0, str(ROOT / "python"))
    os.environ["PYTHONPATH"] = str(ROOT / "python")
    os.environ.setdefault("MPEM_LIBRARY", str(ROOT / "build" / "libmpem.so.1"))
    os.environ.setdefault("MPEM", str(ROOT / "build" / "mpem"))
