//! What cannot be brought about from outside.

use std::time::Duration;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::runtime::StepInput;
use super::{Service, Takeover};
use crate::error::Code;
use crate::io::json::parse;
use crate::io::tests::{mangled, seeded};
use crate::io::{Reader, decode};
use crate::limits::Limits;
use crate::model::word::Alphabet;
use crate::model::{FAMILIES, ModelKind};
use crate::server::wire::AnswerReader;

#[tokio::test(flavor = "multi_thread")]
async fn a_panic_in_one_learner_stops_that_session_alone() {
    let service = Service::open("sqlite::memory:", Limits::DEFAULT, Takeover::Automatic).await.unwrap();
    let automaton =
        service.register(include_str!("../../../examples/powers.json"), Default::default(), None).await.unwrap().id;
    let open = async |limits: Value| {
        service.create(json!({"automaton": automaton, "limits": limits}).to_string(), None).await.unwrap().id
    };
    let settled = async |id: &str| json!(service.read(id, Duration::from_secs(60), None).await.unwrap());
    let doomed = open(json!({"max_states": 1})).await;
    settled(&doomed).await;

    let session = service.session(&doomed).await.unwrap();
    let mut loaded = service.lock_observations(&session).await.unwrap();
    let target = Some(service.model(session.target.unwrap()).await.unwrap());
    let input = StepInput::new(&loaded.state, None);
    let mut learner = input.into_learner(target, Reader::unhurried()).unwrap();
    learner.teacher.as_mut().unwrap().oracle = Box::new(|_, _| panic!("a fault"));
    loaded.learner = Some(learner);
    drop(loaded);

    let raise = async || service.patch(&doomed, r#"{"limits": {"max_states": 9}}"#).await.unwrap();
    raise().await;
    assert_eq!(settled(&doomed).await["reason"]["code"], "internal");
    assert_eq!(settled(&open(json!({})).await).await["guarantee"], "exact");
    raise().await;
    assert_eq!(settled(&doomed).await["guarantee"], "exact");
}

const MESSAGES: [&str; 2] = [
    r#"{"type": "membership", "answers": [{"word": ["a", "é"], "weight": "-1/2e3"}, {"word": "aé", "weight": 7}]}"#,
    r#"{"type": "equivalence", "round": 1, "equivalent": false, "counterexample": "\u00e9a", "weight": "3x^2"}"#,
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_bytes_panic_the_reader_of_messages(bytes in mangled(&MESSAGES), family in 0..FAMILIES.len()) {
        let kind = ModelKind::named(FAMILIES[family].example).unwrap();
        let alphabet = Alphabet::new(["a", "é"]).unwrap();
        let answers = AnswerReader { kind: &kind, alphabet: &alphabet, mask: &Default::default() };
        let read = decode(&bytes).and_then(|text| parse(&text, Reader::unhurried(), |json| answers.message(json)));
        prop_assert!(read.err().is_none_or(|error| error.code != Code::Internal && !error.detail.is_empty()));
    }
}
