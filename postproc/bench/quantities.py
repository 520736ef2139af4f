"""The columns of a pump's table. Their names are among the reader's words."""

from foamcases.inputs import units
from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.table import Wanted

_MASS_FLOW = units.Kind("a mass flow", "kg/s", "kg/h", "kg/s or kg/h")
_TORQUE = units.Kind("a torque", "N·m", "N·m", "N·m or lbf·ft")

FLOW = Quantity("flow", (units.FLOW,), by_unit=True)
MASS_FLOW = Quantity("mass_flow", (_MASS_FLOW,), also=("flow",))
HEAD = Quantity("head", (units.HEAD,), limits=(-100, 6000), by_unit=True)
RISE = Quantity("pressure_rise", (units.PRESSURE,), also=("head",), by_unit=True)
INLET = Quantity("inlet_pressure", (units.ABSOLUTE_PRESSURE,))
OUTLET = Quantity("outlet_pressure", (units.ABSOLUTE_PRESSURE,))
POWER = Quantity("power", (units.POWER,), by_unit=True)
TORQUE = Quantity("torque", (_TORQUE,))
EFFICIENCY = Quantity("efficiency", limits=(-1, 1))
SPEED = Quantity("speed", (units.SPEED,), limits=(300 * units.RPM, 12_000 * units.RPM))
FREQUENCY = Quantity("frequency", (units.FREQUENCY,), also=("speed",), limits=(1, 500))
STAGES = Quantity("stages")
VISCOSITY = Quantity(
    "viscosity", (units.DYNAMIC_VISCOSITY, units.KINEMATIC_VISCOSITY), by_unit=True
)
DENSITY = Quantity("density", (units.DENSITY,), limits=(300, 3000))
FLUID = Quantity("fluid", ())
PUMP = Quantity("pump", ())


def _enough(found: set[Quantity]) -> bool:
    rise = bool(found & {HEAD, RISE}) or found >= {INLET, OUTLET}
    return rise and bool(found & {FLOW, MASS_FLOW})


_PLOTTED = (HEAD, RISE, OUTLET, INLET, POWER, TORQUE, EFFICIENCY)
PUMP_TABLE = Wanted(
    (FLOW, *_PLOTTED, MASS_FLOW, SPEED, FREQUENCY, STAGES, VISCOSITY, DENSITY, FLUID, PUMP),
    _enough,
    "flow with head or pressure rise",
    leading=(FLOW, MASS_FLOW),
    plotted=_PLOTTED,
)
