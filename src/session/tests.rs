//! What cannot be brought about from outside.

use std::time::Duration;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::config::Config;
use super::engine::Start;
use super::*;
use crate::catalog::Spec;
use crate::format::tests::{mangled, seeded, with_reader};
use crate::{Algorithm, Budget, Equivalence};

#[tokio::test(flavor = "multi_thread")]
async fn a_panic_in_one_learner_stops_that_session_alone() {
    let service = Service::open("sqlite::memory:", Limits::default(), true).await.unwrap();
    let (automaton, _) =
        service.register(include_str!("../../examples/powers.json"), Default::default()).await.unwrap();
    let open = async |limits: Value| {
        service.create(json!({"automaton": automaton, "limits": limits}).to_string()).await.unwrap().0
    };
    let settled = async |id: &str| {
        serde_json::from_str::<Value>(&service.session(id, Duration::from_secs(60), None).await.unwrap()).unwrap()
    };
    let doomed = open(json!({"max_states": 1})).await;
    settled(&doomed).await;

    let live = service.live(&doomed).await.unwrap();
    let mut state = service.state(&live, true).await.unwrap();
    let target = Some(service.model(live.target.unwrap()).await.unwrap());
    let mut engine =
        Start::new(&state, None).engine(&live.setting, target, service.limits, Budget::unlimited()).unwrap();
    engine.teacher.as_mut().unwrap().1 = Box::new(|_, _| panic!("a fault"));
    state.engine = Some(engine);
    drop(state);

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
    fn no_bytes_panic_the_reader_of_messages(bytes in mangled(&MESSAGES), family in 0..crate::catalog::EXAMPLES.len()) {
        let (semiring, alphabet) = (Spec::named(crate::catalog::EXAMPLES[family].1), vec!["a".into(), "é".into()]);
        let config = Config { name: None, automaton: None, semiring, alphabet, algorithm: Algorithm::Fast, equivalence: Equivalence::Teacher };
        let read = with_reader(|reader| answer::read(&bytes, Purpose::Answer, &config.setting().unwrap(), reader));
        prop_assert!(read.err().is_none_or(|error| error.code != Code::Internal && !error.detail.is_empty()));
    }
}
