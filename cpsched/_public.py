"""Where each public name lives."""

# mypy: implicit-reexport
from cpsched.checking import check
from cpsched.errors import InputError, InputWarning
from cpsched.estimation import Estimate, estimate, fit
from cpsched.exports import export
from cpsched.formats import read, write
from cpsched.formats.estimator import Estimator
from cpsched.packing import pack
from cpsched.solving import solve
from cpsched.studies.bench import bench
from cpsched.studies.comparison import Comparison, compare
from cpsched.studies.results import Run
from cpsched.studies.sweep import sweep
from routing.kinds.crossdock.dock import Appointment, Dock, Door, Doors, Handling
from routing.kinds.crossdock.problem import CrossDockProblem, Request
from routing.kinds.echelon.problem import EchelonProblem, Parcel, Satellite
from routing.kinds.equipment.problem import EquipmentProblem, Rental, Tool
from routing.kinds.general.problem import GeneralProblem, Order, TransferPoint
from routing.kinds.location.problem import Customer, Facility, Level, LocationProblem
from routing.kinds.longhaul.problem import Haul, LongHaulProblem, Region
from routing.kinds.swapbody.problem import Body, Consignment, SwapBodyProblem, Vessel
from routing.model.fleet import Fleet
from routing.model.network import Network, Place, RoadProfile
from routing.model.plan import DoorSlot, Plan, PlanRoute, Stop
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit
from routing.search.lns.result import Progress, Result
from scheduling.loading.floor import Floor, FloorLoad, Item, Position
from scheduling.loading.packing import Packing, Shape
from scheduling.loading.tyres.shipment import Tyre, TyreLoad
from scheduling.model.breaks import Break, Rest
from scheduling.model.schedule import Delay, Lag, Mode, Resource, Route, SameStart, Schedule, Stock, Tariff, Task
from scheduling.model.sequencing import AtDoor, DoorLag, Gap, SameOrder
from scheduling.model.signatures import sign_plainly
from scheduling.model.verdict import Finding, Repair, Verdict

sign_plainly(*globals().values())
