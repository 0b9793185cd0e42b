"""Stages in their own processes, without Prefect."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

from haulplan.errors import CrashError, InputError, OverrunError, StoppedError
from haulplan.intake.pipeline import ingest
from haulplan.parallel import Workers
from haulplan.running.cores import Cores
from haulplan.running.processes import StageProcesses
from haulplan.selection import Goal
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace
from tests.helpers import CASES, copy_case, edit_raw


def ingested(case, stage, folder, **overrides):
    workspace = Workspace.at(case)
    settings = load_settings(workspace, None, overrides)
    folder.mkdir(exist_ok=True)
    ingest(workspace, Goal.stage(stage), folder, settings).raise_faults()
    return stage, folder, settings


def stage_processes():
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.Error):  # An earlier test's child may be ending.
            found += [child] * ("haulplan.running.stage_process" in child.cmdline())
    return found


def signalling(number):
    return lambda part, ended: stage_processes()[0].send_signal(number)


def test_parts_borrow_only_cores_that_no_stage_waits_for():
    cores, is_waiting = Cores(2), threading.Event()
    cores.take(lambda: None)
    assert [cores.borrow(), cores.borrow()] == [True, False]
    stage = threading.Thread(target=cores.take, args=(is_waiting.set,))
    stage.start()
    is_waiting.wait()

    cores.give_back()

    assert not cores.borrow()
    stage.join()


@pytest.mark.slow
def test_parts_that_hold_the_gil_get_processes_and_a_crash_names_the_part():
    ids = Workers(2).map(lambda _: os.getpid(), {"a": 1, "b": 2}, holds_gil=True)
    assert os.getpid() not in ids

    with pytest.raises(CrashError, match="while solving north"):
        Workers(2).map(os._exit, {"north": 1, "south": 1}, holds_gil=True)


@pytest.mark.slow
@pytest.mark.parametrize(("number", "cause"), [(signal.SIGSEGV, "SIGSEGV"), (9, "memory")])
def test_a_crash_is_reported_by_stage_part_and_cause(tmp_path, number, cause):
    job = ingested(CASES / "supply-textbook", "supply", tmp_path)

    with StageProcesses() as processes, pytest.raises(CrashError) as caught:
        processes.run(*job, on_part=signalling(number))

    assert "The supply stage crashed" in str(caught.value)
    assert cause in str(caught.value)


@pytest.mark.slow
def test_a_solver_that_hangs_is_stopped(tmp_path):
    limits = {"supply.time_limit_s": 1, "execution.grace_s": 4}
    job = ingested(CASES / "supply-textbook", "supply", tmp_path, **limits)

    with StageProcesses() as processes, pytest.raises(OverrunError, match="supply stage overran"):
        processes.run(*job, on_part=signalling(signal.SIGSTOP))

    assert stage_processes() == []


@pytest.mark.slow
def test_a_stage_stops_once_it_is_no_longer_wanted(tmp_path):
    job, solving = ingested(CASES / "supply-textbook", "supply", tmp_path), threading.Event()

    def hold(*part):
        signalling(signal.SIGSTOP)(*part)  # Or it might finish first.
        solving.set()

    with StageProcesses(lambda: not solving.is_set()) as processes, pytest.raises(StoppedError):
        processes.run(*job, on_part=hold)

    assert stage_processes() == []


@pytest.mark.slow
def test_stages_overlap_and_their_parts_share_the_cores(tmp_path):
    case = CASES / "supply-textbook"
    jobs = [ingested(case, "supply", tmp_path / name, workers=2) for name in "ab"]
    both_solving, parts, at_once, watchers = threading.Barrier(2, timeout=120), [], [], set()

    def count(part, ended):
        parts.append(ended)
        at_once.append(sum(not other.done() for other in parts))
        # Each stage's first part stays open until the other's has started, however quick it is.
        if threading.get_ident() not in watchers:
            watchers.add(threading.get_ident())
            both_solving.wait()

    with StageProcesses() as processes, ThreadPoolExecutor() as threads:
        reports = list(threads.map(lambda job: processes.run(*job, on_part=count), jobs))

    assert max(at_once) == 2
    assert reports[0].headlines == reports[1].headlines
    assert reports[0].peak_memory_mb > 50


@pytest.mark.slow
def test_a_stages_own_error_arrives_whole(tmp_path):
    case = copy_case("rates-itemised", tmp_path)
    edit_raw(case, "road_effects", "asphalt,flat,warm", "asphalt,flat,cold")
    _, folder, settings = ingested(case, "rates", tmp_path / "run")

    with StageProcesses() as processes:
        processes.run("routes", folder, settings)
        with pytest.raises(InputError) as caught:
            processes.run("rates", folder, settings)

    assert "asphalt, flat, warm" in str(caught.value.faults[0])
