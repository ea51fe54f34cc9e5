"""Where each public name lives."""

from cpsched.api import check, solve
from cpsched.comparison import Comparison, compare
from cpsched.errors import InputError, InputWarning
from cpsched.estimation import Estimate, estimate, fit
from cpsched.exports import export
from cpsched.formats import read, write
from cpsched.packing import pack
from cpsched.regression import Estimator
from cpsched.studies.bench import bench
from cpsched.studies.results import Run
from cpsched.sweeping import sweep
from routing.crossdock.problem import CrossDockProblem, Dock, Doors, Handling, Request
from routing.echelon.problem import EchelonProblem, Parcel, Satellite
from routing.equipment.problem import EquipmentProblem, Rental, Tool
from routing.fleet import Fleet
from routing.general.problem import GeneralProblem, Order, Site, TransferPoint, Vehicle
from routing.lns.result import Progress, Result
from routing.location.problem import Customer, Facility, Level, LocationProblem
from routing.longhaul.problem import Haul, LongHaulProblem, Region
from routing.network import Network, Place
from routing.plan import Plan, PlanRoute, Stop
from routing.swapbody.problem import Body, Consignment, SwapBodyProblem, Vessel
from routing.visit import Visit
from scheduling.loading.floor import Floor, FloorLoad, Item, Position
from scheduling.loading.packing import Packing
from scheduling.loading.tyres.shipment import Shape, Tyre, TyreLoad
from scheduling.schedule import Delay, Lag, Mode, Resource, Route, SameStart, Schedule, Stock, Task
from scheduling.verdict import Finding, Repair, Verdict
