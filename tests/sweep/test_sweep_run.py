"""A stage's sweep from end to end, on the smallest mesh."""

import csv
import json
import shutil

import numpy as np
import pytest

STUDY = """[stage]
geometry = "esp5-80"
speed = "2000 rpm"
mesh = 0.5
positions = 1
water = false
flows = ["40 m3/d"]
[[fluid]]
name = "oil"
density = 900
viscosity = "6 cSt"
[sweep]
"stage.speed" = ["2000 rpm", "4000 rpm"]
"stage.flows" = ["40 m3/d", "80 m3/d"]
"fluid.oil.viscosity" = ["6 cSt", "12 cSt"]
together = [["stage.speed", "stage.flows", "fluid.oil.viscosity"]]
"geometry.impeller.diameter" = ["66 mm", "90 mm"]
"""


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def solved(out):
    return [row for row in table(out / "sweep.csv") if row["status"] != "failed"]


@pytest.fixture(scope="module")
def out(espfoam, launcher, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    (folder / "study.toml").write_text(STUDY)
    done = espfoam("run", "study.toml", "-o", "out", cwd=folder)
    assert done.returncode == 1 and "2 of 4 designs could not be built" in done.stdout
    return folder / "out"


def test_the_affinity_laws_hold_at_equal_reynolds_number(out):
    slow, fast = solved(out)  # both start from rest; a thicker oil would warm in the gaps
    assert [row["stage.speed [rpm]"] for row in (slow, fast)] == ["2000", "4000"]
    for column, power in (("flow_m3_d", 1), ("head_m", 2), ("passage_power_w", 3), ("power_w", 3)):
        assert float(fast[column]) == pytest.approx(2**power * float(slow[column]), rel=0.01)


def test_one_table_has_every_design_and_one_mesh_serves_both_speeds(out):
    rows = table(out / "sweep.csv")
    own = table(out / "designs" / rows[0]["design"] / "points.csv")
    assert list(rows[0])[5:] == list(own[0]) and len(own) == 1
    assert [row["status"] == "failed" for row in rows] == [False, True] * 2
    assert "diameter" in rows[1]["cause"] and not rows[1]["head_m"]
    assert len(table(out / "designs.csv")) == 4
    meshes = [out / row["case"] / "constant/polyMesh/points" for row in solved(out)]
    assert meshes[0].samefile(meshes[1])


def test_every_figure_is_also_a_drawing_and_a_table(out):
    for path in out.glob("figures/*.png"):
        assert "<svg" in path.with_suffix(".svg").read_text()
    drawn = [r for r in table(out / "figures/curves.csv") if r["y_label"] == "Head, m"]
    assert [float(r["y"]) for r in drawn] == pytest.approx(
        [float(r["head_m"]) for r in solved(out)]
    )


def test_an_added_value_alone_is_solved_and_a_borrowed_start_changes_nothing(
    espfoam, wrap_solver, out, tmp_path
):
    more = shutil.copytree(out, tmp_path / "out")
    text = STUDY
    for last, added in (("4000 rpm", "3000 rpm"), ("80 m3/d", "60 m3/d"), ("12 cSt", "9 cSt")):
        text = text.replace(f'"{last}"]', f'"{last}", "{added}"]')
    (tmp_path / "study.toml").write_text(text)
    espfoam("run", "study.toml", "-o", "out", cwd=tmp_path, **wrap_solver(f"pwd >> {tmp_path}/log"))
    assert all("_60m3d_" in line for line in (tmp_path / "log").read_text().splitlines())
    slow, fast, between = solved(more)
    assert [slow, fast] == solved(out)
    assert float(between["head_m"]) == pytest.approx(1.5**2 * float(slow["head_m"]), rel=0.01)


def test_the_losses_are_positive_and_close_on_the_work_and_the_power(out):
    row = {key: float(v) for key, v in solved(out)[0].items() if key.endswith(("_m", "_share"))}
    losses = [row[f"{part}_loss_m"] for part in ("impeller", "bend", "diffuser")]
    assert min(losses) > 0
    assert row["head_m"] + sum(losses) == pytest.approx(row["blade_work_m"], rel=1e-5)
    shares = sum(value for key, value in row.items() if key.endswith("loss_share"))
    assert shares + float(solved(out)[0]["efficiency"]) == pytest.approx(1, abs=1e-5)


def test_the_exported_walls_carry_the_torque(espfoam, out, tmp_path):
    import pyvista

    row = solved(out)[0]
    done = espfoam("export", out / "designs" / row["design"], "-o", tmp_path, "--all", "--json")
    cells, walls = map(pyvista.read, json.loads(done.stdout)["files"][2:4])
    assert cells["viscosity_pa_s"] == pytest.approx(900 * 6e-6)
    walls = walls.compute_normals(point_normals=False, consistent_normals=False)
    areas = walls.compute_cell_sizes()["Area"][:, None]
    forces = (walls["pressure_pa"][:, None] * walls["Normals"] + walls["wall_shear_pa"]) * areas
    moments = np.cross(walls.cell_centers().points, forces)[walls["patch"] < 2, 2]
    assert -6 * moments.sum() == pytest.approx(float(row["passage_torque_n_m"]), rel=0.02)
    assert espfoam("export", out, "-o", tmp_path).returncode == 2


def test_the_exported_shear_rate_is_the_one_that_the_solver_used(espfoam, launcher, tmp_path):
    import pyvista

    law = 'model = "carreau"\nzero_shear_viscosity = "2 Pa s"\ninfinite_shear_viscosity = "20 cP"\n'
    law += 'relaxation_time = "0.1 s"\nflow_index = 0.5\n'
    (tmp_path / "study.toml").write_text(STUDY.partition('viscosity = "6')[0] + law)
    assert espfoam("run", "study.toml", "-o", "out", cwd=tmp_path).returncode == 0
    espfoam("export", "out", "-o", "files", "--all", cwd=tmp_path)
    cells = pyvista.read(next(tmp_path.glob("files/*.vtu")))
    carreau = 0.02 + 1.98 * (1 + (0.1 * cells["shear_rate_1_s"]) ** 2) ** -0.25
    assert np.quantile(np.abs(carreau / cells["viscosity_pa_s"] - 1), 0.95) < 0.01
    for name in ("blade-loading", "impeller-exit", "head-losses"):
        assert table(tmp_path / f"out/figures/{name}.csv")
    rows = table(tmp_path / "out/figures/blade-loading.csv")
    pressure, suction = (
        np.mean([float(row["y"]) for row in rows if side in row["series"]])
        for side in ("pressure side", "suction side")
    )
    assert pressure > suction
