//! What cannot be brought about from outside.

use std::time::Duration;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::api::answer::read_answer;
use super::runtime::StepInput;
use super::state::Settings;
use super::{Freshness, Service, Takeover};
use crate::catalog::{FAMILIES, ModelKind};
use crate::error::Code;
use crate::io::tests::{mangled, seeded, with_reader};
use crate::io::{decode, json};
use crate::learn::{Algorithm, Equivalence};
use crate::limits::Limits;
use crate::model::word::Alphabet;

#[tokio::test(flavor = "multi_thread")]
async fn a_panic_in_one_learner_stops_that_session_alone() {
    let service = Service::open("sqlite::memory:", Limits::default(), Takeover::Automatic).await.unwrap();
    let automaton =
        service.register(include_str!("../../../examples/powers.json"), Default::default(), None).await.unwrap().id;
    let open = async |limits: Value| {
        service.create(json!({"automaton": automaton, "limits": limits}).to_string(), None).await.unwrap().id
    };
    let settled = async |id: &str| {
        serde_json::from_str::<Value>(&service.read(id, Duration::from_secs(60), None).await.unwrap()).unwrap()
    };
    let doomed = open(json!({"max_states": 1})).await;
    settled(&doomed).await;

    let session = service.session(&doomed).await.unwrap();
    let mut loaded = service.lock(&session, Freshness::MaybeStale).await.unwrap();
    let target = Some(service.model(session.target.unwrap()).await.unwrap());
    let input = StepInput::new(&loaded.state, None);
    let mut learner = with_reader(|reader| input.into_learner(target, reader)).unwrap();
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
        let settings = Settings { name: None, automaton: None, kind, alphabet, algorithm: Algorithm::Fast, equivalence: Equivalence::Teacher, examples: Vec::new(), reference: None, unreliable: false };
        let read = with_reader(|reader| json::parse(&decode(&bytes)?, reader, |json| read_answer(json, &settings)));
        prop_assert!(read.err().is_none_or(|error| error.code != Code::Internal && !error.detail.is_empty()));
    }
}
