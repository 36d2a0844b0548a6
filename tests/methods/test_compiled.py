"""Compiled kernels do what their Python says, and the cache never gets in the way."""

import math
import os
import subprocess
import sys
import threading
import time
from typing import NamedTuple

import numpy as np
import pytest

from rrpkit_methods import _lanes
from rrpkit_methods._compiled import Fixed, Pointer, Record, cache, inline, kernel
from rrpkit_methods._compiled.fingerprint import fingerprint


class Parcel(Record):
    weight: int
    count: int
    rest: _lanes.Lanes


class Inner(NamedTuple):
    grid: np.ndarray
    flag: bool


class Outer(NamedTuple):
    scale: float
    inner: Inner
    size: int
    memory: np.ndarray


@kernel
def use_everything(outer, pair, column, absent):
    if absent is not None:
        absent.anything()
    parcel = Parcel(outer.memory, 2)
    parcel.count = parcel.address + outer.size + outer.inner.flag
    parcel.rest[1] = outer.inner.grid[1, 2] + column[1] + len(column)
    return math.exp(outer.scale) * parcel.weight + pair[0] - pair[1]


@pytest.mark.parametrize("size", [5, Fixed(6), Fixed(7)])
def test_arguments_and_records_arrive_as_python_sees_them(size):
    def run(function):
        grid, memory = np.arange(6).reshape(2, 3), np.arange(64, dtype=np.uint8)
        outer = Outer(0.5, Inner(grid, True), size, memory.view(Pointer))
        return function(outer, (3, 1.5), grid[:, 1], None), memory.tolist()

    assert run(use_everything) == run(use_everything.py_func)


@kernel
def use_every_operation(a, b, out, sums):
    x, y = _lanes.load(a, 0), _lanes.load(_lanes.onwards(b, 1), 1)
    _lanes.save(out, 0, _lanes.plus(x, _lanes.spread(a, 3)))
    _lanes.save(out, 32, _lanes.minus(_lanes.larger(x, y), _lanes.smaller(x, y)))
    _lanes.save(out, 64, _lanes.excess(x, y))
    _lanes.save(out, 96, _lanes.only_where(x, _lanes.equal(x, y)))
    sums[0], sums[1] = _lanes.above(x, y), _lanes.unequal(x, y)
    sums[2], sums[3] = _lanes.dot(x, _lanes.load(sums, 8)), _lanes.total(x)
    sums[4], sums[5] = _lanes.highest(x), _lanes.squares(x)
    sums[6], sums[7] = _lanes.count_bits(sums[0]), _lanes.lowest_bit(sums[1])


@pytest.mark.parametrize("lane", [np.uint8, np.int32])
def test_the_vector_instructions_match_their_definitions(lane):
    def run(function):
        a, b = np.random.default_rng(1).integers(7, size=(2, 40)).astype(lane)
        out, sums = np.zeros(128, dtype=lane), np.arange(40)
        function(a, b, out, sums)
        return out.tolist(), sums.tolist()

    assert run(use_every_operation) == run(use_every_operation.py_func)


def kernel_from(helper="return x + STEP", step=1, path="a.py"):
    scope = {"inline": inline, "kernel": kernel, "STEP": step, "__name__": "made"}
    text = f"@inline\ndef helper(x):\n    {helper}\n@kernel\ndef top(x):\n    return helper(x)"
    exec(compile(text, path, "exec"), scope)
    return scope["top"]


def test_a_kernel_is_known_by_all_that_it_reaches_and_by_nothing_else():
    known = fingerprint(kernel_from())
    assert fingerprint(kernel_from("# why\n    return x + STEP", path="b.py")) == known
    assert fingerprint(kernel_from("return x - STEP")) != known
    assert fingerprint(kernel_from(step=2)) != known


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache.tempfile, "tempdir", str(tmp_path))
    return tmp_path / "rrpkit"


@pytest.mark.parametrize(
    "damage",
    [lambda it: b"", lambda it: it[: len(it) // 2], lambda it: it[:99] + b"?" + it[100:]],
    ids=["emptied", "cut short", "one byte"],
)
def test_a_damaged_file_is_compiled_again(folder, damage):
    assert kernel_from()(1) == 2
    (file,) = (it for it in folder.iterdir() if not it.suffix)
    damaged = damage(file.read_bytes())
    file.write_bytes(damaged)
    assert kernel_from()(1) == 2
    assert file.read_bytes() != damaged


def test_of_two_first_runs_one_compiles(folder):
    built, got = [], []

    def build():
        built.append(time.sleep(0.2))
        return b"code"

    def fetch():
        got.append(cache.fetch("name", build, lambda _: None))

    threads = [threading.Thread(target=fetch) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (len(built), got) == (1, [b"code", b"code"])


def test_the_cache_moves_on_when_the_users_folder_is_not_writable(folder):
    folder.touch()
    assert cache.fetch("name", lambda: b"first", lambda _: None) == b"first"
    assert cache.fetch("name", lambda: b"second", lambda _: None) == b"first"


def test_with_no_writable_folder_old_code_serves_and_new_code_is_announced(folder, monkeypatch):
    said = []
    cache.fetch("old", lambda: b"kept", lambda _: None)
    monkeypatch.setattr(cache, "_is_writable", lambda _: False)
    assert cache.fetch("old", lambda: b"built", said.append) == b"kept"
    assert cache.fetch("new", lambda: b"built", said.append) == b"built"
    assert [it.endswith("No cache folder is writable.") for it in said] == [True]


def test_a_later_solve_does_not_import_numba():
    script = (
        "import sys, rrpkit; rrpkit.solve(rrpkit.generate(8, alpha=2), method='sweep');"
        "print('numba' in sys.modules)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", script], text=True) for _ in range(2)]
    assert runs[1].strip() == str(os.name != "posix")
