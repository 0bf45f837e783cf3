"""Sites anywhere, with the least volume times distance: the multi-source Weber problem."""

from xlrl.solving.weber.placement import Placement, place_sites

__all__ = ["Placement", "place_sites"]
