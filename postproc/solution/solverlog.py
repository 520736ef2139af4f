"""Read residuals and causes of failure from the logs of OpenFOAM's programs."""

import re

_RESIDUAL = re.compile(r"Solving for (\w+), Initial residual = ([^,]+),")


def residuals(iteration: str) -> dict[str, float]:
    """Return each field's initial residual in one iteration's text, and as U the worst of U's.

    >>> residuals("GAMG:  Solving for p, Initial residual = 0.02, Final residual = 0.001")
    {'p': 0.02}
    """
    first = {name: float(value) for name, value in reversed(_RESIDUAL.findall(iteration))}
    velocity = [first[name] for name in ("Ux", "Uy", "Uz") if name in first]
    return {**first, "U": max(velocity)} if velocity else first


def failure_cause(log: str, exit_status: int) -> str:
    """Say in one line why a program ended early, from the end of its log."""
    if fatal := re.search(r"FOAM FATAL (?:IO )?ERROR[^\n]*\n\s*(.+)", log):
        return f"OpenFOAM stopped: {fatal[1].strip()[:200]}"
    if exit_status in (-8, 136) or "sigFpe::sigHandler" in log:
        return "diverged (floating-point error)"
    if exit_status < 0:
        return f"was killed by signal {-exit_status}"
    last = log.strip().rpartition("\n")[2].strip()[:200]
    return f"ended with exit status {exit_status}" + (f": {last}" if last else "")
