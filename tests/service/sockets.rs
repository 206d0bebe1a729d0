//! The dialogue over WebSockets.

use tungstenite::Message;

use crate::support::*;

fn close_code(socket: &mut Socket) -> u16 {
    loop {
        if let Message::Close(frame) = socket.read().unwrap() {
            return frame.unwrap().code.into();
        }
    }
}

on_both! {
    fn a_teacher_changes_between_sockets_and_rest_at_any_point(database) {
        let (server, target) = (Server::start(database, &[]), dense(6, 5));
        let (session, mut rng) = (server.open(tested()), fastrand::Rng::with_seed(1));
        let connect = || server.socket(&format!("{session}/ws?max=4")).unwrap();
        let (mut watcher, mut socket) = (connect(), connect());
        let first = receive(&mut socket).unwrap();
        assert_eq!(receive(&mut watcher).unwrap(), first);
        assert_eq!(exchange(&mut socket, "{").unwrap()["code"], "malformed");
        assert_eq!(exchange(&mut socket, answers(&[json!(["z"])], |_| 1)).unwrap()["code"], "unknown_symbol");
        let last = Teacher::default().teach(first, |word| weigh(&target, word), |answer| {
            assert!(answer["answers"].as_array().unwrap().len() <= 4);
            if rng.bool() {
                return exchange(&mut socket, answer);
            }
            server.answer(&session, answer).ok();
            socket = connect();
            receive(&mut socket)
        });
        assert_eq!(receive(&mut watcher), last);
        assert_learned(&server, &session, &target);
        server.send("DELETE", &session, "").ok();
        assert_eq!((receive(&mut watcher).unwrap()["code"].as_str(), close_code(&mut watcher)), (Some("not_found"), 1000));
    }

    fn sockets_with_leases_share_the_words(database) {
        let (server, target) = (Server::start(database, &[]), dense(8, 6));
        let session = server.open(tested());
        let work = || {
            let (mut socket, mut teacher) = (server.socket(&format!("{session}/ws?max=2&lease=600")).unwrap(), Teacher::default());
            let first = receive(&mut socket).unwrap();
            assert_eq!(teacher.teach(first, |word| weigh(&target, word), |answer| exchange(&mut socket, answer)).unwrap()["type"], "done");
            teacher.acknowledged.len()
        };
        let answered: usize = std::thread::scope(|scope| [(); 4].map(|()| scope.spawn(work)).map(|worker| worker.join().unwrap()).iter().sum());
        assert_eq!(answered, server.all(&format!("{session}/observations"), 1000).len());
        assert_learned(&server, &session, &target);
    }
}

#[test]
fn a_socket_answers_pings_and_closes_with_the_right_code() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, &["--max-frame", "1000"]);
    let path = format!("{}/ws", server.open(tested()));
    let [mut large, mut open] = [(); 2].map(|()| server.socket(&path).unwrap());
    receive(&mut large).and(receive(&mut open)).unwrap();
    open.send(Message::Ping("there?".into())).unwrap();
    assert_eq!(open.read().unwrap(), Message::Pong("there?".into()));
    assert!(exchange(&mut large, " ".repeat(1001)).unwrap()["detail"].as_str().unwrap().contains("--max-frame = 1000"));
    assert_eq!(close_code(&mut large), 1009);
    signal(server.child.id(), "TERM");
    assert_eq!(close_code(&mut open), 1001);
    assert!(server.child.wait().unwrap().success());
}

#[test]
fn a_client_that_does_not_read_is_held_back_and_holds_back_nobody_else() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let alphabet: Vec<String> = (0..100).map(|number| format!("{number:0>2000}")).collect();
    let session = server.open(json!({"semiring": "integer", "alphabet": alphabet, "algorithm": "paper"}));
    let mut deaf = server.socket(&format!("{session}/ws")).unwrap();
    deaf.get_ref().set_write_timeout(Some(std::time::Duration::from_millis(500))).unwrap();
    let padded = format!("{}{}", answers(&[], |_| 0), " ".repeat(100_000));
    assert!((0..2000).any(|_| deaf.send(padded.as_str().into()).is_err()), "200 MB were taken, and no reply was read");
    assert_eq!(server.question(&session)["type"], "membership");
}

#[test]
fn a_message_far_above_the_limit_always_ends_with_1009() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-frame", "1000"]);
    let path = format!("{}/ws", server.open(tested()));
    for _ in 0..10 {
        let mut socket = server.socket(&path).unwrap();
        socket.send(" ".repeat(20_000_000).into()).unwrap();
        assert_eq!(close_code(&mut socket), 1009);
    }
}

#[test]
fn a_refused_version_is_told_the_right_one() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let headers = [
        ("Connection", "Upgrade"),
        ("Upgrade", "websocket"),
        ("Sec-WebSocket-Key", "AAAAAAAAAAAAAAAAAAAAAA=="),
        ("Sec-WebSocket-Version", "8"),
    ];
    let refused = server.attempt("GET", &format!("{}/ws", server.open(tested())), &headers, b"").unwrap();
    assert_eq!(refused.headers["sec-websocket-version"], "13");
    refused.refused(400, "malformed", &["WebSocket"]);
}
