//! Several servers on one database.

use std::process::Command;

use crate::support::*;

fn two(database: &Database) -> [Server; 2] {
    std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| Server::start(database, &[]))).map(|starting| starting.join().unwrap())
    })
}

on_both! {
    fn a_teacher_alternates_between_two_servers_and_one_is_killed(database) {
        let (servers, target, mut teacher) = (two(database), dense(12, 12), Teacher::default());
        let (session, mut turn) = (servers[0].open(tested()), 0);
        teacher.teach(servers[1].question(&session), |word| weigh(&target, word), |answer| {
            turn += 1;
            if turn == 30 {
                // It dies with the next step still to compute.
                servers[0].post(&format!("{session}/answers?wait=0"), answers(words(&servers[0].question(&session)), |word| weigh(&target, word)));
                signal(servers[0].child.id(), "KILL");
            }
            Some(servers[if turn < 30 { turn % 2 } else { 1 }].post(&format!("{session}/answers?max=4"), answer))
        });
        assert!(turn > 30);
        teacher.assert_nothing_lost(&servers[1], &session);
        assert_learned(&servers[1], &session, &target);
    }

    fn a_running_session_is_taken_over_with_no_clients_help(database) {
        let ([first, second], target) = (two(database), dense(200, 13));
        let session = first.learn(&target, json!({}));
        drop(first);
        let id = &session["/v1/sessions/".len()..];
        eventually(|| second.log.lock().unwrap().lines().any(|line| line.contains(id) && line.contains("done")));
        assert_learned(&second, &session, &target);
    }

    fn leases_conflicts_and_wakings_cross_servers(database) {
        let [first, second] = two(database);
        let session = first.open(tested());
        second.question(&session);
        let held = first.get(&format!("{session}/question?lease=600"));
        assert_eq!(second.get(&format!("{session}/question?lease=600&wait=0"))["type"], "working");
        let mut socket = second.socket(&format!("{session}/ws")).unwrap();
        let next = first.answer(&session, &answers(words(&held), |_| 1)).ok();
        assert_eq!(receive(&mut socket).unwrap(), next);
        second.answer(&session, &answers(words(&held), |_| 2)).refused(409, "conflicting_answer", &[]);
        first.send("DELETE", &session, "").ok();
        second.answer(&session, &answers(words(&next), |_| 2)).refused(404, "not_found", &[]);
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_service_recovers_when_postgres_comes_back() {
    let _alone = POSTGRES.write().unwrap();
    let control = |action| assert!(Command::new(".ci/postgres").arg(action).output().unwrap().status.success());
    let (database, target, mut teacher) = (Database::unguarded_postgres(), dense(8, 14), Teacher::default());
    let server = Server::start(&database, &[]);
    let (session, mut turn) = (server.open(tested()), 0);
    teacher.teach(
        server.question(&session),
        |word| weigh(&target, word),
        |answer| {
            turn += 1;
            if turn == 8 {
                control("stop");
                let [refused, unready, alive] = [
                    server.answer(&session, answer),
                    server.send("GET", "/readyz", ""),
                    server.send("GET", "/healthz", ""),
                ];
                control("start");
                assert_eq!(
                    (refused.status, refused.headers.contains_key("retry-after"), unready.status, alive.status),
                    (503, true, 503, 200)
                );
                eventually(|| server.send("GET", "/readyz", "").status == 200);
            }
            Some(server.answer(&session, answer).ok())
        },
    );
    teacher.assert_nothing_lost(&server, &session);
    assert_learned(&server, &session, &target);
}
