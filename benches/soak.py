"""Teachers against two replicas that are killed, cut off and run out of disk. Linux only."""

import http.client
import json
import os
import random
import resource
import socket
import subprocess
import tempfile
import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from harness import PRIME, ROOT, Json, answers, dense, weigh

FAULTS = {"SQLite": 250, "PostgreSQL": 3000}
BETWEEN_FAULTS = 0.15
TEACHERS = 6
PATIENCE = 60
"""Seconds for which a request may fail on both replicas, or a session may stand still, while the faults go on."""

DISK = """
CREATE SEQUENCE full_disk MINVALUE 0 START 0;
CREATE FUNCTION refuse() RETURNS trigger AS $$ BEGIN
    IF (SELECT last_value FROM full_disk) = 1 THEN RAISE disk_full; END IF;
    RETURN NEW;
END $$ LANGUAGE plpgsql;
CREATE TRIGGER refuse BEFORE INSERT ON log FOR EACH ROW EXECUTE FUNCTION refuse();
"""
"""PostgreSQL's own disk is left alone: a trigger raises the error that a full one gives."""


class Link:
    """A proxy whose open connections can be made to stop forwarding, and stay open."""

    def __init__(self, port: int) -> None:
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self._era = 0
        threading.Thread(target=self._accept, args=(port,), daemon=True).start()

    def silence(self) -> None:
        self._era += 1

    def _accept(self, port: int) -> None:
        with suppress(OSError):
            while True:
                pair = self.listener.accept()[0], socket.create_connection(("127.0.0.1", port))
                for source, sink in (pair, pair[::-1]):
                    threading.Thread(target=self._forward, args=(source, sink, self._era), daemon=True).start()

    def _forward(self, source: socket.socket, sink: socket.socket, era: int) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while (data := source.recv(1 << 16)) and era == self._era:
                sink.sendall(data)
            if era != self._era:
                # Longer than any of the server's timeouts.
                time.sleep(30)
            sink.shutdown(socket.SHUT_RDWR)


class Replica:
    def __init__(self, database: str) -> None:
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.address = f"127.0.0.1:{free.getsockname()[1]}"
        self._command = [str(ROOT / "target/release/wfalearn"), "--listen", self.address, "--database", database]
        self.start()

    def start(self) -> None:
        # Python ignores SIGXFSZ. The server inherits that, so a file that is too large is an error to it.
        self.process = subprocess.Popen(self._command, stderr=subprocess.DEVNULL, restore_signals=False)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def restart(self) -> None:
        self.stop()
        self.start()

    def limit_files(self, size: int) -> None:
        with suppress(ProcessLookupError):
            resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


class Teacher(threading.Thread):
    """Teaches one session after another, and remembers what was acknowledged."""

    def __init__(self, replicas: list[Replica], seed: int, is_over: threading.Event) -> None:
        super().__init__(daemon=True)
        self.counts: Counter[str] = Counter()
        self.longest_wait = 0.0
        self._replicas, self._rng, self._is_over = replicas, random.Random(seed), is_over
        self._last_progress = time.monotonic()

    def _wait_since_progress(self) -> float:
        wait = time.monotonic() - self._last_progress
        self.longest_wait = max(self.longest_wait, wait)
        return wait

    def call(self, method: str, path: str, body: object = None) -> Any:
        headers = {"Idempotency-Key": uuid.uuid4().hex}
        while self._wait_since_progress() < PATIENCE:
            connection = http.client.HTTPConnection(self._rng.choice(self._replicas).address, timeout=1)
            with suppress(OSError, http.client.HTTPException):
                connection.request(method, path, None if body is None else json.dumps(body), headers)
                reply = connection.getresponse()
                text = reply.read()
                if reply.status < 300:
                    parsed = json.loads(text)
                    self._wait_since_progress()
                    if parsed.get("type") != "working":
                        self._last_progress = time.monotonic()
                    return parsed
                if reply.status != 503:
                    raise RuntimeError(f"{method} {path}: {text!r}")
            time.sleep(0.02)
        raise RuntimeError(f"{method} {path}: the session has stood still for {PATIENCE} s")

    def run(self) -> None:
        self.counts["failed teachers"] += 1
        while not self._is_over.is_set():
            self._teach(dense(8, f"mod:{PRIME}", self._rng.getrandbits(32)))
        self.counts["failed teachers"] -= 1

    def _teach(self, target: Json) -> None:
        settings = {key: target[key] for key in ("semiring", "alphabet")}
        settings["equivalence"] = {"mode": "testing", "tests": 40, "max_length": 20}
        path = f"/v1/sessions/{self.call('POST', '/v1/sessions', settings)['id']}"
        acknowledged: set[tuple[str, ...]] = set()
        question: Json = {"type": "working"}
        while question["type"] != "done":
            if question["type"] == "stopped":
                self.counts.update(["stopped", f"stopped as {question['reason']['code']}"])
                self.call("PATCH", path, {"limits": {}})
            words = question.get("words", [])
            self.counts["asked again"] += len(acknowledged.intersection(map(tuple, words)))
            message = answers(words, lambda word: weigh(target, word))
            question = self.call("POST", f"{path}/answers?max=4&wait=0.5", message)
            acknowledged.update(map(tuple, words))
        stored = {tuple(fact["word"]) for fact in self.call("GET", f"{path}/observations?limit=100000")["items"]}
        learned = self.call("GET", f"{path}/hypothesis?format=matrices")
        fresh = [self._rng.choices(target["alphabet"], k=30) for _ in range(5)]
        self.counts["wrong results"] += any((weigh(learned, word) - weigh(target, word)) % PRIME for word in fresh)
        self.counts.update({"sessions": 1, "answers": len(acknowledged), "lost": len(acknowledged - stored)})


def _run(name: str, replicas: list[Replica], faults: dict[str, Callable[[int], object]], seed: int) -> None:
    rng, is_over = random.Random(seed), threading.Event()
    teachers = [Teacher(replicas, rng.getrandbits(32), is_over) for _ in range(TEACHERS)]
    totals: Counter[str] = Counter()
    try:
        for teacher in teachers:
            teacher.start()
        for fault in rng.choices(list(faults), k=FAULTS[name]):
            time.sleep(rng.uniform(0, 2 * BETWEEN_FAULTS))
            faults[fault](rng.randrange(2))
            totals[fault] += 1
            # One that starts while the disk is full exits.
            for replica in replicas:
                if replica.process.poll() is not None:
                    replica.start()
        is_over.set()
        for teacher in teachers:
            teacher.join()
            totals.update(teacher.counts)
        totals["longest wait in seconds"] = round(max(teacher.longest_wait for teacher in teachers))
        listed = Teacher(replicas, seed, is_over).call("GET", "/v1/sessions?limit=100000")["items"]
        totals["extra sessions"] = len(listed) - totals["sessions"]
    finally:
        for replica in replicas:
            replica.stop()
    print(f"{name}: " + ", ".join(f"{key} {value}" for key, value in totals.items()), flush=True)
    if any(
        totals[key] for key in ("lost", "asked again", "wrong results", "extra sessions", "failed teachers", "stopped")
    ):
        raise SystemExit("the soak test has failed")


def _on_sqlite(seed: int) -> None:
    with tempfile.TemporaryDirectory(dir=ROOT / "target") as folder:
        replicas = [Replica(str(Path(folder, "soak.db"))) for _ in range(2)]

        def fill_disk(_: int) -> None:
            for size in (0, resource.RLIM_INFINITY):
                for replica in replicas:
                    replica.limit_files(size)
                time.sleep(BETWEEN_FAULTS / 2)

        _run("SQLite", replicas, {"kills": lambda which: replicas[which].restart(), "full disks": fill_disk}, seed)


def _on_postgres(server: str, seed: int) -> None:
    def execute(url: str, sql: str) -> None:
        subprocess.run(["psql", "--quiet", "--command", sql, url], check=True, stdout=subprocess.DEVNULL)

    name = f"soak_{uuid.uuid4().hex}"
    execute(server, f"CREATE DATABASE {name}")
    url, port = f"{server}&dbname={name}", urlsplit(server).port or 5432
    migrate = [str(ROOT / "target/release/wfalearn"), "sessions", "--database", url]
    subprocess.run(migrate, check=True, capture_output=True)
    execute(url, DISK)
    links = [Link(port) for _ in range(2)]
    replicas = [Replica(url.replace(f":{port}/", f":{link.port}/")) for link in links]
    faults: dict[str, Callable[[int], object]] = {
        "kills": lambda which: replicas[which].restart(),
        "silent links": lambda which: links[which].silence(),
        "full disks": lambda _: execute(url, "SELECT setval('full_disk', 1), pg_sleep(0.1), setval('full_disk', 0)"),
    }
    try:
        _run("PostgreSQL", replicas, faults, seed)
    finally:
        execute(server, f"DROP DATABASE {name} WITH (FORCE)")


def soak(seed: int) -> None:
    """The faults on PostgreSQL need WFALEARN_TEST_POSTGRES, as .ci/postgres prints it."""
    server = os.environ.get("WFALEARN_TEST_POSTGRES")
    _on_sqlite(seed)
    if server:
        _on_postgres(server, seed)
    else:
        print("PostgreSQL was left out: set WFALEARN_TEST_POSTGRES")
