"""Other people's files, which lie beside the checkout and never in it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="reads third-party files from ../shared, which is absent"
)
