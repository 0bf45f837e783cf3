"""The one door to PuLP and HiGHS."""
