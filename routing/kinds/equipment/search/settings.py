"""The parameters of the equipment search, each with its reason."""

from dataclasses import dataclass

from routing.search.lns.settings import SearchSettings


@dataclass(frozen=True)
class Settings(SearchSettings):
    # A change of day touches four routes, so days freeze early and cycles are long.
    hottest: float = 1.5
    coldest: float = 0.08
    cycle_iterations: float = 100.0
    most_legs: int = 3
    blink: float = 0.05
    routing_share: float = 0.02
    routing_seconds: float = 0.1
    # The heats at which a cycle stops shaping the fleet, and stops lowering the peaks of tools.
    fleet_heat: float = 0.3
    tool_heat: float = 0.12
    closing_heat: float = 0.9 * fleet_heat
    # From hot to cold: the price of driving beyond a day's limit, in that of any distance.
    overage: tuple[float, float] = (2.0, 20.0)
    overage_beside_tools: tuple[float, float] = (30.0, 500.0)
    # A day that stays too long multiplies its own price by this in each slice; at first up to twice.
    overage_growth: float = 1.1
    # From hot to cold: the most that a tool is priced at, in mean drives.
    tool_price: tuple[float, float] = (20.0, 100.0)
    # A peak is priced from this many below it, so that lowering one of several equal days gains something.
    width: float = 1.5
    # A tool that costs more than this many full days of a vehicle is held to CP-SAT's days. They are changed after
    # this many iterations per request without progress.
    dear_tool: float = 2.0
    fixed_days_patience: float = 70.0
    # Down to this heat, the fleet is cut again once its days are `nearly` short enough. It then gets a vehicle back
    # if they are `hopeless`. Both are the excess of all days, in limits of one.
    lowering_heat: float = 0.6
    nearly: float = 0.15
    hopeless: float = 0.5
