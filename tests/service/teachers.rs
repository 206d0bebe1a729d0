//! Clients as teachers: partial, wrong, late and racing answers.

use std::collections::HashSet;
use std::sync::Mutex;

use crate::support::*;

fn length(word: &Value) -> u32 {
    word.as_array().unwrap().len() as u32
}

fn verdict(round: &Value, counterexample: Option<&str>) -> Value {
    json!({"type": "equivalence", "round": round, "equivalent": counterexample.is_none(), "counterexample": counterexample})
}

on_both! {
    fn answers_come_in_part_in_any_order_and_again(database) {
        let (server, target) = (Server::start(database, &[]), dense(5, 2));
        let (session, mut asked) = (server.open(tested()), HashSet::new());
        let mut question = server.question(&session);
        while let Some(last) = words(&question).last() {
            assert!(asked.insert(last.clone()));
            let answer = answers(&[last.clone(), last.clone()], |word| weigh(&target, word));
            question = server.answer(&session, &answer).ok();
            assert_eq!(server.answer(&session, &answer).ok(), question);
        }
        let stats = server.settled(&session)["stats"].take();
        assert_eq!(stats["membership_queries"].as_u64().unwrap() + stats["test_queries"].as_u64().unwrap(), asked.len() as u64);
        assert_eq!(question["guarantee"], "tested");
        assert_learned(&server, &session, &target);
    }

    fn equivalence_answers_are_tied_to_their_round(database) {
        let server = Server::start(database, &[]);
        let session = server.open(json!({"semiring": "integer", "alphabet": ["a"], "algorithm": "paper"}));
        let (mut teacher, powers) = (Teacher::default(), |word: &Value| 2u64.pow(length(word)) - 1);
        let first = teacher.over_rest(&server, &session, powers);
        assert_eq!((&first["type"], &first["round"]), (&json!("equivalence"), &json!(1)));
        server.answer(&session, &verdict(&json!(2), None)).refused(409, "stale_round", &["round 2", "round 1"]);
        let again = server.answer(&session, &verdict(&json!(1), Some("aa"))).ok();
        assert!(again["round"] == 1 && again["notice"].as_str().unwrap().contains("no counterexample"), "{again}");
        for _ in 0..2 {
            assert_eq!(server.answer(&session, &verdict(&json!(1), Some("aaa"))).ok()["words"], json!([["a", "a", "a"]]));
        }
        let second = teacher.over_rest(&server, &session, powers);
        assert!(second["round"] == 2 && second["notice"].is_null());
        server.answer(&session, &verdict(&json!(1), None)).refused(409, "stale_round", &[]);
        for _ in 0..2 {
            assert_eq!(server.answer(&session, &verdict(&json!(2), None)).ok()["guarantee"], "teacher");
        }
    }

    fn a_late_counterexample_reopens_a_finished_session(database) {
        let server = Server::start(database, &[]);
        let session = server.open(json!({"semiring": "integer", "alphabet": ["a"], "equivalence": {"mode": "testing", "max_length": 5}}));
        let (mut teacher, late) = (Teacher::default(), |word: &Value| 1 + u32::from(length(word) == 9));
        let done = teacher.over_rest(&server, &session, late);
        assert_eq!(done["hypothesis"]["states"].as_array().unwrap().len(), 1);
        server.answer(&session, &verdict(&done["round"], Some("aaaaaaaaa"))).ok();
        assert_eq!(teacher.over_rest(&server, &session, late)["hypothesis"]["states"].as_array().unwrap().len(), 11);
    }

    fn a_correction_relearns_without_asking_what_is_known(database) {
        let (server, target) = (Server::start(database, &[]), dense(3, 3));
        let (session, mut teacher, spoilt) = (server.open(tested()), Teacher::default(), json!(["a", "b"]));
        let right = weigh(&target, &spoilt);
        let wrong = teacher.over_rest(&server, &session, |word| weigh(&target, word) + u64::from(*word == spoilt));
        assert!(wrong["type"] == "done" && wrong["hypothesis"]["states"].as_array().unwrap().len() > 3);

        let mut correction = answers(&[json!(vec!["b"; 200]), spoilt.clone()], |word| weigh(&target, word));
        let known = server.all(&format!("{session}/observations"), 1000);
        server.answer(&session, &correction).refused(409, "conflicting_answer", &["[\"a\",\"b\"]", &right.to_string(), &(right + 1).to_string()]);
        assert_eq!(server.all(&format!("{session}/observations"), 1000), known);
        correction.as_object_mut().unwrap().remove("type");
        server.post(&format!("{session}/corrections"), &correction);
        teacher.over_rest(&server, &session, |word| weigh(&target, word));
        assert_learned(&server, &session, &target);
        let events = server.all(&format!("{session}/events"), 1000);
        let recorded: Vec<_> = events.iter().filter(|event| event["type"] == "correction").map(|event| (&event["word"], &event["old_weight"])).collect();
        assert_eq!(recorded, [(&spoilt, &json!((right + 1).to_string()))]);
    }

    fn a_dead_workers_words_come_back(database) {
        let mut server = Server::start(database, &[]);
        let session = server.open(tested());
        let held = server.get(&format!("{session}/question?lease=3"));
        drop(server);
        server = Server::start(database, &[]);
        assert_eq!(server.get(&format!("{session}/question?wait=0")), json!({"type": "working"}));
        assert_eq!(server.get(&format!("{session}/question?lease=60")), held);
    }

    fn racing_workers_get_different_words_and_agree_on_one_weight(database) {
        let (server, target) = (Server::start(database, &[]), dense(10, 4));
        let (session, handed) = (server.open(tested()), Mutex::new(HashSet::new()));
        let work = || {
            let mut earlier = answers(&[], |_| 0);
            loop {
                let question = server.get(&format!("{session}/question?max=3&lease=600&wait=1"));
                if question["type"] == "done" {
                    return;
                }
                assert!(words(&question).len() <= 3 && words(&question).iter().all(|word| handed.lock().unwrap().insert(word.clone())));
                let answer = answers(words(&question), |word| weigh(&target, word));
                for message in [&answer, &std::mem::replace(&mut earlier, answer.clone())] {
                    server.post(&format!("{session}/answers?wait=0"), message);
                }
                if !words(&question).is_empty() {
                    server.answer(&session, &answers(words(&question), |word| weigh(&target, word) + 1)).refused(409, "conflicting_answer", &[]);
                }
            }
        };
        std::thread::scope(|scope| (0..6).for_each(|_| _ = scope.spawn(work)));
        assert_learned(&server, &session, &target);

        let contested = server.open(tested());
        let (server, contested) = (&server, &contested);
        let statuses = std::thread::scope(|scope| {
            [1, 2, 3, 4].map(|weight| scope.spawn(move || server.answer(contested, &answers(&[json!([])], |_| weight)).status)).map(|racer| racer.join().unwrap())
        });
        assert_eq!(statuses.iter().map(|status| (*status == 200, *status == 409)).fold((0, 0), |(a, b), (x, y)| (a + u8::from(x), b + u8::from(y))), (1, 3));
    }
}

#[test]
fn a_noisy_teacher_meets_a_limit_with_advice_and_keeps_everything() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let (mut settings, mut teacher, mut rng) = (tested(), Teacher::default(), fastrand::Rng::with_seed(1));
    settings["limits"] = json!({"max_states": 12});
    let session = server.open(settings);
    server.send("GET", &format!("{session}/hypothesis"), "").refused(404, "no_hypothesis", &[]);
    let reason = teacher.over_rest(&server, &session, |_| rng.u32(..))["reason"].take();
    assert!(reason["code"] == "max_states" && reason["detail"].as_str().unwrap().contains("noisy"), "{reason}");
    assert_eq!(server.get(&format!("{session}/hypothesis"))["states"].as_array().unwrap().len(), 12);
    teacher.assert_nothing_lost(&server, &session);
}

#[test]
fn observations_move_to_another_server_and_semiring() {
    let databases = [Database::sqlite(), Database::sqlite()];
    let [here, there] = databases.each_ref().map(|database| Server::start(database, &[]));
    let mut settings =
        json!({"semiring": "integer", "alphabet": ["a", "b"], "equivalence": {"mode": "exhaustive", "max_states": 4}});
    let (first, mut teacher) = (here.open(settings.clone()), Teacher::default());
    assert_eq!(teacher.over_rest(&here, &first, |word| length(word).pow(2))["guarantee"], "bounded");
    (settings["semiring"], settings["observations"]) =
        (json!("rational"), json!(here.all(&format!("{first}/observations"), 7)));
    let done = teacher.over_rest(&there, &there.open(settings), |word| length(word).pow(2));
    assert_eq!((&done["guarantee"], done["hypothesis"]["states"].as_array().unwrap().len()), (&json!("bounded"), 3));
}

#[test]
fn floats_within_the_tolerance_are_one_answer() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(json!({"semiring": "real", "alphabet": ["a"], "tolerance": 1e-6}));
    let answer = |weight: &str| server.answer(&session, &answers(&[json!([])], |_| weight));
    answer("NaN").refused(422, "invalid_weight", &["finite"]);
    assert_eq!([answer("0.5").status, answer("0.50000001").status, answer("0.5001").status], [200, 200, 409]);
}
