"""Mixed-integer programs as arrays, and solving them. The one door to PuLP and HiGHS."""
