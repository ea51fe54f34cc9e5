"""Where each public name lives."""

from cpsched.api import check, solve
from cpsched.errors import InputError
from cpsched.formats import read, write
from routing.crossdock.problem import CrossDockProblem, Dock, Doors, Fleet, Handling, Request, Visit
from routing.lns.result import Progress, Result
from routing.network import Network, Place
from routing.plan import Plan, PlanRoute, Stop
from scheduling.verdict import Finding, Verdict
