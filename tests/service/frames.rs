//! Samples, and the sessions that fit them.

use serde_json::{Value, json};

use crate::cli::run;
use crate::support::*;

const EXAMPLE: &str = include_str!("../../examples/frames.txt");
/// The catalogue's check text in the example's frame, without its CRC and with it.
const UNSEALED: &str = "7e 313233343536373839 0000 0d";
const SEALED: &str = "7e313233343536373839374b0d";

fn open_fit(server: &Server, text: &str, limits: Value) -> String {
    let sample = server.post("/v1/samples", text)["id"].take();
    let session = server.open(json!({"sample": sample, "fit": true, "model": "checksum", "limits": limits}));
    assert_eq!(server.send("DELETE", &format!("/v1/samples/{}", sample.as_str().unwrap()), "").status, 204);
    session
}

on_both! {
    fn a_sample_is_stored_listed_read_and_deleted(database) {
        let server = Server::start(database, &[]);
        let add = |text: &str| server.attempt("POST", "/v1/samples", &[("Idempotency-Key", "k")], text.as_bytes()).unwrap();
        let sample = add("a title\n{12}a5c\n01 02 ff").ok();
        assert_eq!((&sample["words"], &sample["symbols"], &sample["notation"]), (&json!(2), &json!(5), &json!("hex")));
        assert_eq!(sample["warnings"][0]["code"], "skipped_lines");
        assert_eq!(add("a title\n{12}a5c\n01 02 ff").ok(), sample);
        add("01 02 ff").refused(422, "key_reused", &[]);
        drop(server);
        let server = Server::start(database, &[]);
        assert_eq!(server.all("/v1/samples", 1), std::slice::from_ref(&sample));
        let path = format!("/v1/samples/{}", sample["id"].as_str().unwrap());
        assert_eq!(server.get(&format!("{path}?limit=1"))["frames"], json!([{"line": 2, "hex": "a5c0", "bits": 12}]));
        assert_eq!(server.send("DELETE", &path, "").status, 204);
        server.send("GET", &path, "").refused(404, "not_found", &["sample"]);
    }

    fn a_fit_meets_its_limit_goes_on_after_a_restart_and_seals(database) {
        let server = Server::start(database, &[]);
        let session = open_fit(&server, EXAMPLE, json!({"max_seconds": 1e-6}));
        assert_eq!(server.settled(&session)["reason"]["code"], "max_seconds");
        server.send("GET", &format!("{session}/result"), "").refused(404, "no_hypothesis", &["fit"]);
        server.send("PATCH", &session, json!({"limits": {"max_seconds": 600}})).ok();
        drop(server);
        let server = Server::start(database, &[]);
        let done = server.settled(&session);
        assert_eq!((&done["guarantee"], &done["fit"]["result"]["corrupt"]), (&json!("fitted"), &json!([7])));
        let checksum = server.get(&format!("{session}/explanation"))["checksum"].take();
        assert_eq!((&checksum["name"], &checksum["covers"]), (&json!("CRC-16/MODBUS"), &json!({"start": 8, "end": -24})));
        let sealed = server.post(&format!("{session}/hypothesis/seal"), json!({"frames": [UNSEALED, SEALED, ""]}));
        let expected = [(None, Some(SEALED)), (Some(0), Some(SEALED)), (None, None)];
        assert_eq!(sealed["frames"], json!(expected.map(|(device, sealed)| json!({"device": device, "sealed": sealed}))));
        assert_eq!(server.get(&format!("{session}/sample"))["words"], 12);
        let automaton = server.register(&server.question(&session)["hypothesis"]);
        assert_eq!(server.get(&format!("{automaton}/explanation"))["checksum"], checksum);
    }
}

#[test]
fn a_fit_takes_no_answers_and_bad_requests_name_their_cause() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = open_fit(&server, "a5 c2 01\na5 c3 07", json!({}));
    assert_eq!(server.settled(&session)["reason"]["code"], "too_few");
    server.answer(&session, &json!({"type": "membership", "answers": []})).refused(409, "not_teacher", &["sample"]);
    server.send("PATCH", &session, json!({"unreliable": true})).refused(422, "invalid_request", &["limits"]);
    server.send("POST", "/v1/samples?model=checksum", "hello").refused(400, "malformed", &["line 1"]);
    let open = |settings: Value| server.send("POST", "/v1/sessions", settings);
    open(json!({"sample": "none", "fit": true})).refused(404, "not_found", &["sample:"]);
    let frames = server.post("/v1/samples", EXAMPLE)["id"].take();
    open(json!({"sample": frames})).refused(422, "invalid_request", &["\"fit\": true"]);
    open(json!({"fit": true})).refused(422, "invalid_request", &["\"sample\""]);
    open(json!({"sample": "none", "fit": true, "model": "md5"})).refused(422, "invalid_request", &["checksum"]);
}

#[test]
fn the_command_prints_a_model_that_eval_takes_or_none() {
    let [database, of_server] = [Database::sqlite(), Database::sqlite()];
    let server = Server::start(&of_server, &[]);
    for place in [&[][..], &["--server", &server.address]] {
        let fitted = run(&database, &[&["fit", "--model", "checksum"], place].concat(), EXAMPLE);
        assert!(
            fitted.said.contains("Read 12 frames as hex") && fitted.said.contains("Corrupt: line 7."),
            "{}",
            fitted.said
        );
        assert_eq!(run(&database, &["eval", "-", "49 50 51 52 53 54 55 56 57"], fitted.out).out.trim(), "19255");
    }
    let refused = run(&database, &["fit"], "a5 c2 01\na5 c3 07\n".repeat(20));
    assert_eq!((refused.code, refused.out.as_str()), (1, ""));
    assert!(refused.said.contains("too few frames: 2 different"), "{}", refused.said);
}
