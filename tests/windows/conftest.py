"""Tests of the installed program. They change the registry, so only .ci/windows runs them."""

import os

import pytest

collect_ignore_glob = [] if "XLRL_WINE_FOLDER" in os.environ else ["test_*.py"]


@pytest.fixture
def own_home():
    """The user's real folders, where the installer has put the add-in."""
