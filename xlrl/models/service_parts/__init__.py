"""Distribution centers for repair modules, and refurbished returns (Piplani and Saraswat, 2012)."""

from xlrl.models.service_parts.model import ServiceParts

__all__ = ["ServiceParts"]
