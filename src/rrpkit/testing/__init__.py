"""Ready-made checks for plugins, and the tiny projects and plain enumeration behind them."""

from rrpkit.testing._enumeration import cost_of, least_cost, schedules
from rrpkit.testing._projects import tiny_projects

__all__ = ["cost_of", "least_cost", "schedules", "tiny_projects"]
