"""A measured case as a row of a table, and as an account of what was found."""

from foamcases.inputs.errors import listed
from foamcases.inputs.units import CENTISTOKES, RPM, SECONDS_PER_DAY
from postproc.case.measure import MeasuredCase
from postproc.formats.csvfile import Row

FIT_COLUMNS = (
    "fluid", "flow_m3_d", "head_m", "power_w", "efficiency", "speed_rpm", "viscosity_cst",
    "density_kg_m3", "status", "case",
)  # fmt: skip
_WATER = 0.6, 1.35  # cSt, from 45 to 10 °C


def case_values(case: MeasuredCase) -> Row:
    """Return all its numbers, whatever its status."""
    mean, cst = case.mean, case.viscosity and case.viscosity / CENTISTOKES
    fluid = "water" if cst and _WATER[0] <= cst <= _WATER[1] else "fluid" if cst else case.law
    return {
        "case": str(case.path), "status": case.status, "fluid": fluid,
        "flow_m3_d": mean.flow * SECONDS_PER_DAY, "pressure_rise_pa": mean.pressure_rise,
        "head_m": mean.head, "torque_n_m": mean.torque, "power_w": case.power,
        "efficiency": case.efficiency, "speed_rpm": case.domain.speed / RPM,
        "viscosity_cst": cst, "density_kg_m3": case.density, "mass_imbalance": mean.imbalance,
        "momentum_torque_n_m": mean.momentum_torque, "torque_mismatch": case.torque_mismatch,
        "y_plus": mean.y_plus, "head_amplitude_m": case.spread["head"],
        "torque_amplitude_n_m": case.spread["torque"],
    }  # fmt: skip


def case_row(case: MeasuredCase) -> Row:
    """Return the same for a table, where a case that cannot be trusted has no results."""
    results = ("pressure_rise_pa", "head_m", "torque_n_m", "power_w", "efficiency")
    trusted = case.status not in ("failed", "unconverged")
    return {**case_values(case), **dict.fromkeys(() if trusted else results)}


def findings(case: MeasuredCase) -> dict[str, object]:
    """Return what was found in its files."""
    domain = case.domain
    return {
        "inlets": domain.inlets, "outlets": domain.outlets, "other_openings": domain.side_inlets,
        "rotating_walls": [wall for wall in domain.rotating_walls if wall not in domain.unmeasured],
        "turned_by": case.way, "zones": case.zones, "axis": [each + 0.0 for each in domain.axis],
        "origin_m": domain.origin, "sectors": domain.sectors, "viscosity_model": case.law,
        "cells": case.cells, "processors": case.processors, "times": case.times,
    }  # fmt: skip


def account(case: MeasuredCase) -> list[list[str]]:
    """Say that in words."""
    domain, times = case.domain, case.times
    axis, origin = (" ".join(f"{x + 0.0:.6g}" for x in v) for v in (domain.axis, domain.origin))
    walls = [wall for wall in domain.rotating_walls if wall not in domain.unmeasured]
    span = f"the mean of {len(times)}, from {times[0]:g} to " * (len(times) > 1)
    lines = {
        "Inlet": listed(domain.inlets),
        "Outlet": listed(domain.outlets),
        "Other openings": listed(domain.side_inlets),
        "Rotating walls": listed(walls),
        "Rotation": f"{domain.speed / RPM:.6g} rpm about ({axis}) through ({origin})",
        "Turned by": case.way,
        "Cell zone": listed(case.zones),
        "Mesh": f"{case.cells:,} cells on {360 / domain.sectors:.4g}°"
        + f", in {case.processors} parts" * (case.processors > 1),
        "Viscosity": f"{case.viscosity / CENTISTOKES:.5g} cSt" if case.viscosity else case.law,
        "Time": f"{span}{times[-1]:g}",
        "Checks": f"mass {case.mean.imbalance:+.3%}; angular momentum {case.torque_mismatch:+.1%}",
    }
    return [[name, text] for name, text in lines.items() if text]
