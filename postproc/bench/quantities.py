"""The columns of a pump's table, by their names in English, Russian, Ukrainian and French."""

from foamcases.inputs import units
from foamcases.inputs.tables.columns import Quantity as Quantity

_MASS_FLOW = units.Kind("a mass flow", "kg/s", "kg/h", "kg/s or kg/h")
_TORQUE = units.Kind("a torque", "N·m", "N·m", "N·m or lbf·ft")


def _quantity(key: str, names: str, *kinds: units.Kind, staged: bool = False) -> Quantity:
    plain = names.split(", ")
    forms = ["{}", "calc {}"]
    if staged:
        forms += [
            "{} stage",
            "calc {} stage",
            "{} per stage",
            "stage {}",
            "{} ступени",
            "{} ступеня",
            "{} par étage",
        ]
    return Quantity(key, tuple(form.format(name) for name in plain for form in forms), kinds)


RPM_NAMES = ("rpm", "об/мин", "об/хв", "tr/min")
FLOW = _quantity(
    "flow",
    "flow, flow rate, q, rate, capacity, volume flow, подача, расход, дебит, витрата, débit",
    units.FLOW,
)
MASS_FLOW = _quantity(
    "mass_flow",
    "mass flow, mass flow rate, массовый расход, масова витрата, débit massique",
    _MASS_FLOW,
)
HEAD = _quantity("head", "head, total head, h, напор, напір, hauteur, hmt", units.HEAD, staged=True)
RISE = _quantity(
    "pressure_rise",
    "pressure rise, dp, δp, delta p, differential pressure, перепад давления, перепад тиску, "
    "pression différentielle",
    units.PRESSURE,
    staged=True,
)
INLET = _quantity(
    "inlet_pressure",
    "inlet pressure, intake pressure, p in, давление на входе, тиск на вході",
    units.ABSOLUTE_PRESSURE,
)
OUTLET = _quantity(
    "outlet_pressure",
    "outlet pressure, discharge pressure, p out, давление на выходе, тиск на виході",
    units.ABSOLUTE_PRESSURE,
)
POWER = _quantity(
    "power",
    "power, shaft power, brake power, p, n, мощность, потужність, puissance",
    units.POWER,
    staged=True,
)
TORQUE = _quantity(
    "torque", "torque, момент, крутящий момент, крутний момент, couple", _TORQUE, staged=True
)
EFFICIENCY = _quantity("efficiency", "efficiency, eff, eta, η, кпд, к п д, ккд, rendement")
SPEED = _quantity(
    "speed",
    "speed, shaft speed, n, частота вращения, обороты, частота обертання, vitesse, "
    + ", ".join(RPM_NAMES),
    units.SPEED,
)
VISCOSITY = _quantity(
    "viscosity",
    "viscosity, kinematic viscosity, dynamic viscosity, mu, mu nominal, nu, μ, ν, вязкость, "
    "в'язкість, в’язкість, viscosité",
    units.DYNAMIC_VISCOSITY,
    units.KINEMATIC_VISCOSITY,
)
DENSITY = _quantity(
    "density", "density, rho, ρ, плотность, густина, masse volumique", units.DENSITY
)
FLUID = _quantity("fluid", "fluid, liquid, жидкость, рідина, fluide")
PUMP = _quantity("pump", "pump, manufacturer, насос, производитель, виробник, pompe")
ALL = (
    FLOW, HEAD, POWER, EFFICIENCY, MASS_FLOW, RISE, INLET, OUTLET, TORQUE, SPEED, VISCOSITY,
    DENSITY, FLUID, PUMP,
)  # fmt: skip
