"""All that a release offered is still there. A release's list is never rewritten."""

from pathlib import Path

import click
import interface
import pytest

import postproc
from foamcases.pipe.study import PipeTable
from foamtools.cli import main

RELEASES = ("d320a1c", "7d24715")


def test_nothing_that_was_released_has_gone():
    present = interface.listing()
    for release in RELEASES:
        released = Path(__file__).with_name(f"interface-{release}.txt").read_text("utf-8")
        assert interface.broken(released.splitlines(), present) == [], release


@pytest.fixture
def noticed(monkeypatch):
    """What a change breaks, by one part of the listing."""

    def change(part, how, *arguments):
        before = list(part())
        getattr(monkeypatch, how)(*arguments)
        return interface.broken(before, list(part()))

    return change


def test_a_lost_command_is_noticed(noticed):
    assert "gone: espfoam well" in noticed(interface.commands, "delitem", main.commands, "well")


@pytest.mark.parametrize("required", [False, True])
def test_a_new_flag_breaks_only_if_it_is_required(noticed, required):
    run = main.commands["run"]
    more = [*run.params, click.Option(["--new"], required=required)]
    found = noticed(interface.commands, "setattr", run, "params", more)
    assert found == ["new: espfoam run | --new required"] * required


def test_swapped_arguments_are_noticed(noticed, monkeypatch):
    monkeypatch.setattr(postproc, "pump_reynolds", lambda flow, speed: 0)
    found = noticed(interface.names, "setattr", postproc, "pump_reynolds", lambda speed, flow: 0)
    assert "gone: postproc.pump_reynolds | argument flow at 0" in found


def test_a_lost_key_is_noticed(noticed):
    found = noticed(interface.keys, "delitem", PipeTable.model_fields, "cross_check")
    assert found == ["gone: study file [pipe] | cross_check"]
