//! Links to PostgreSQL that stop forwarding and stay open.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use sqlx::Connection;

use crate::support::*;

#[derive(Default)]
struct Link {
    opened: AtomicUsize,
    /// The connections below this number are silent.
    silent: AtomicUsize,
    /// All go silent for good when a client has sent this.
    trap: Mutex<Option<&'static [u8]>>,
    held: Mutex<Vec<TcpStream>>,
}

impl Link {
    fn to(database: &Database) -> (Arc<Self>, Database) {
        let target = database.url.split(['@', '/']).nth(3).unwrap().to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = database.url.replace(&target, &listener.local_addr().unwrap().to_string());
        let link = Arc::new(Self::default());
        let shared = link.clone();
        std::thread::spawn(move || {
            for client in listener.incoming().map_while(Result::ok) {
                let (server, number) = (TcpStream::connect(&target).unwrap(), shared.opened.fetch_add(1, SeqCst));
                for (from, to) in [(client.try_clone().unwrap(), server.try_clone().unwrap()), (server, client)] {
                    let link = shared.clone();
                    std::thread::spawn(move || link.forward(number, from, to));
                }
            }
        });
        (link, Database::at(url.replace("sslmode=require", "sslmode=disable")))
    }

    fn forward(&self, number: usize, mut from: TcpStream, mut to: TcpStream) {
        to.set_nodelay(true).unwrap();
        let mut buffer = [0; 1 << 16];
        loop {
            let count = from.read(&mut buffer).unwrap_or(0);
            let bytes = &buffer[..count];
            let is_trap =
                self.trap.lock().unwrap().is_some_and(|trap| bytes.windows(trap.len()).any(|part| part == trap));
            if is_trap && self.silent.swap(usize::MAX, SeqCst) == 0 {
                to.write_all(bytes).unwrap();
            }
            if number < self.silent.load(SeqCst) {
                return self.held.lock().unwrap().extend([from, to]);
            }
            if count == 0 || to.write_all(bytes).is_err() {
                _ = to.shutdown(Shutdown::Both);
                return;
            }
        }
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_replica_that_vanishes_in_a_commit_holds_up_nobody() {
    let database = Database::postgres();
    let (link, linked) = Link::to(&database);
    let (vanishing, other) = (Server::start(&linked, &[]), Server::start(&database, &[]));
    let endless = json!({"equivalence": {"mode": "testing", "tests": 1_000_000_000}, "limits": {"max_seconds": 4}});
    let sessions = [1, 2, 3].map(|seed| vanishing.learn(&dense(30, seed), endless.clone()));
    *link.trap.lock().unwrap() = Some(b"\"checkpoint\"");
    eventually(|| link.silent.load(SeqCst) > 0);
    std::thread::scope(|scope| {
        for session in sessions.iter().cycle().take(30) {
            scope.spawn(|| other.send("PATCH", session, json!({"limits": {"max_states": 99}})).ok());
        }
        for _ in 0..20 {
            other.get("/readyz");
            std::thread::sleep(std::time::Duration::from_millis(300));
        }
    });
    eventually(|| sessions.iter().all(|session| other.get(session)["reason"]["code"] == "max_seconds"));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_replica_starts_though_another_has_vanished_with_the_lock_for_migrations() {
    let database = Database::postgres();
    drop(Server::start(&database, &[]));
    let runtime = runtime();
    let mut vanished = runtime.block_on(sqlx::PgConnection::connect(&database.url)).unwrap();
    runtime.block_on(sqlx::raw_sql("SELECT pg_advisory_lock(8603671256323158638)").execute(&mut vanished)).unwrap();
    Server::start(&database, &[]).get("/readyz");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_call_on_a_silent_link_ends_when_another_connection_shows_the_silence() {
    let database = Database::postgres();
    let (link, linked) = Link::to(&database);
    let server = Server::start(&linked, &[]);
    server.open(tested());
    std::thread::scope(|scope| {
        let busy = scope.spawn(|| {
            std::iter::repeat_with(|| server.send("GET", "/readyz", "")).take(20_000).find(|reply| reply.status != 200)
        });
        std::thread::sleep(std::time::Duration::from_millis(500));
        link.silent.store(link.opened.load(SeqCst), SeqCst);
        busy.join().unwrap().unwrap().refused(503, "unavailable", &["has gone silent"]);
    });
    server.get("/readyz");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn silent_links_are_dropped_and_new_ones_are_made() {
    let (database, target, mut teacher) = (Database::postgres(), dense(6, 4), Teacher::default());
    let (link, linked) = Link::to(&database);
    let server = Server::start(&linked, &[]);
    let session = server.open(tested());
    std::thread::scope(|scope| {
        for _ in 0..20 {
            scope.spawn(|| (0..200).for_each(|_| _ = server.get(&session)));
        }
    });
    link.silent.store(link.opened.load(SeqCst), SeqCst);
    std::thread::scope(|scope| {
        for _ in 0..20 {
            scope.spawn(|| eventually(|| server.send("GET", "/readyz", "").status == 200));
        }
    });
    teacher.over_rest(&server, &session, |word| weigh(&target, word));
    assert_learned(&server, &session, &target);
}
