from importlib.metadata import version

import pytest

from foamtools.programs.discovery import find_openfoam
from foamtools.solving import cluster

TRIM = "MALLOC_TRIM_THRESHOLD_"


@pytest.fixture
def solvers_setting(tmp_path, monkeypatch):
    """What the solver is given on a worker that has this value."""

    def admit(value):
        monkeypatch.setenv(TRIM, str(value))
        monkeypatch.setattr(cluster, "_launchers", {})
        cluster._admit(cluster._Ticket(tmp_path, version("espfoam"), find_openfoam().version))
        return int(cluster._launchers[tmp_path.name].openfoam.environment[TRIM])

    return admit


def test_the_nannys_malloc_setting_does_not_reach_the_solver(solvers_setting):
    import dask
    import distributed  # noqa: F401  (it loads the nanny's settings)

    assert solvers_setting(dask.config.get("distributed.nanny.pre-spawn-environ")[TRIM]) > 1e8


def test_the_users_own_malloc_setting_does(solvers_setting):
    assert solvers_setting(12345) == 12345
