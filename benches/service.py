"""Workers and load, with clients as teachers, on loopback."""

import functools
import os
import random
import sqlite3
import statistics
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psycopg
from harness import PRIME, Connection, Server, answers, dense, serving, weigh


def workers(seed: int) -> None:
    """A 30-state black box that takes 20 ms a word, with one worker and with eight."""
    target = dense(30, f"mod:{PRIME}", seed)
    # The lone worker fills this, so that the eight do not queue for Python's one lock.
    known = functools.cache(functools.partial(weigh, target))

    def slow(word: list[str]) -> int:
        ready = time.perf_counter() + 0.02
        weight = known(tuple(word))
        time.sleep(max(0, ready - time.perf_counter()))
        return weight

    def seconds(server: Server, count: int) -> float:
        call = server.connect()
        session, start = call.open(semiring=target["semiring"], alphabet=target["alphabet"]), time.perf_counter()
        with ThreadPoolExecutor(count) as pool:
            last, *_ = pool.map(lambda _: server.connect().teach(session, slow, "max=1&lease=60"), range(count))
        elapsed, automaton = time.perf_counter() - start, call("POST", "/v1/automata", target)["id"]
        assert call("POST", f"/v1/automata/{automaton}/equivalence", {"hypothesis": last["hypothesis"]})["equivalent"]
        return elapsed

    with serving() as server:
        alone, together = seconds(server, 1), seconds(server, 8)
    print(f"8 workers are {alone / together:.1f} times as fast as one, which takes {alone:.1f} s")


def _milliseconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - start)


def _round_trips(call: Connection, commit: Callable[[], object]) -> None:
    """Times single answers within a long suite, each beside an empty request and a bare commit."""
    testing = {"mode": "testing", "tests": 400_000}
    session, facts = call.open(semiring="integer", alphabet=list("abcd"), equivalence=testing), 0
    for mark in (1000, 100_000):
        while facts < mark:
            words = call("GET", f"{session}/question?max={mark - facts}")["words"]
            call("POST", f"{session}/answers?max=1", answers(words, len))
            facts += len(words)
        samples = []
        for _ in range(300):
            message = answers(call("GET", f"{session}/question?max=1")["words"], len)
            send = functools.partial(call, "POST", f"{session}/answers?max=1", message)
            samples.append([_milliseconds(action) for action in (send, lambda: call("GET", "/healthz"), commit)])
        answer, empty, bare = map(statistics.median, zip(*samples, strict=True))
        print(
            f"  answer {mark}: {answer:.2f} ms,",
            f"{answer / (empty + bare):.2f} of an empty request ({empty:.2f}) plus a commit ({bare:.2f})",
        )
        facts += len(samples)


def _crowd(server: Server, seed: int) -> None:
    def teacher(number: int) -> bool:
        call, target = server.connect(), dense(5, "integer", seed + number)
        session = call.open(
            semiring="integer", alphabet=target["alphabet"], equivalence={"mode": "testing", "tests": 60}
        )
        call.teach(session, functools.partial(weigh, target), "max=4")
        learned, rng = call("GET", f"{session}/hypothesis?format=matrices"), random.Random(number)
        words = [rng.choices(target["alphabet"], k=length) for length in range(20)]
        return all(weigh(learned, word) == weigh(target, word) for word in words)

    start = time.perf_counter()
    with ThreadPoolExecutor(200) as pool:
        right = sum(pool.map(teacher, range(200)))
    print(f"  200 teachers at once: no errors, {right} right, {time.perf_counter() - start:.1f} s")


def _idle(server: Server) -> None:
    call, before = server.connect(), server.mebibytes("VmRSS")
    for _ in range(10_000):
        call("GET", call.open(semiring="integer", alphabet=["a", "b"]) + "/question")
    print(f"  10,000 idle sessions add {server.mebibytes('VmRSS') - before:.0f} MiB")


@contextmanager
def _scratch_database(url: str) -> Iterator[str]:
    name = f"bench_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{url}&dbname={name}"
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _load(server: Server, execute: Callable[[str], object], seed: int) -> None:
    execute("CREATE TABLE bare (value TEXT)")
    _idle(server)
    _round_trips(server.connect(), lambda: execute("INSERT INTO bare VALUES ('a word and its weight')"))
    _crowd(server, seed)


def load(seed: int) -> None:
    """Idle sessions, one answer's round trip, and 200 teachers. PostgreSQL needs WFALEARN_TEST_POSTGRES."""
    print("SQLite")
    with serving() as server:
        file = sqlite3.connect(server.folder / "bare.db", isolation_level=None)
        file.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
        _load(server, file.execute, seed)
    if "WFALEARN_TEST_POSTGRES" not in os.environ:
        print("PostgreSQL: not measured, because WFALEARN_TEST_POSTGRES is not set")
        return
    print("PostgreSQL")
    with (
        _scratch_database(os.environ["WFALEARN_TEST_POSTGRES"]) as url,
        serving(url) as server,
        psycopg.connect(url, autocommit=True) as bare,
    ):
        _load(server, bare.execute, seed)
