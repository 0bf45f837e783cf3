"""Every plan is costed again and checked before anyone sees it."""
