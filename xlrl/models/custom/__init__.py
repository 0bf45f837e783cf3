"""The planner's own network: any tiers, with processes that turn products into others."""

from xlrl.models.custom.model import Custom

__all__ = ["Custom"]
