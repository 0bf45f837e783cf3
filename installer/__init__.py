"""Builds dist/xlrl-setup.exe, the installer for Windows."""
