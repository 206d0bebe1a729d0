//! The default test suite, against black boxes that are not given as automata.

use super::*;
use crate::algebra::semiring::*;
use crate::model::word::random_word;

fn assert_learns(letters: &[&str], states: usize, black_box: impl Fn(&str) -> i64) {
    let learned = learn(Integer, letters, |word| black_box(&word.concat()).into()).unwrap();
    assert_eq!(learned.states(), states);
    let mut rng = fastrand::Rng::with_seed(5);
    for word in
        shortest_words(200, letters.len()).chain((0..100).map(|length| random_word(&mut rng, length, letters.len())))
    {
        assert_eq!(naive(&learned, &word), black_box(&learned.alphabet().spell(&word).concat()).into());
    }
}

#[test]
fn a_bit_of_crc_32_costs_at_most_half_again_the_floor() {
    let bit = |word: &[Symbol]| {
        u64::from(crc32fast::hash(&word.iter().map(|&symbol| b'0' + symbol as u8).collect::<Vec<_>>()) & 1)
    };
    for seed in 0..3 {
        let testing = Equivalence::Testing(Testing { seed, ..Testing::default() });
        let mut learner = Learner::new(
            PrimeField::new(2).unwrap(),
            alphabet(2),
            Options { equivalence: testing, ..Options::default() },
        )
        .unwrap();
        let mut before_last_suite = (0, 0);
        let mut asked = 0;
        while let Question::Membership(words) = learner.step(Budget::unlimited()).unwrap() {
            if learner.stats().equivalence_queries > before_last_suite.0 {
                before_last_suite = (learner.stats().equivalence_queries, asked);
            }
            asked += words.len();
            for word in words.iter() {
                learner.observe(word, bit(word)).unwrap();
            }
        }
        let learned = learner.hypothesis().unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        assert!(learned.states() == 33 && 2 * before_last_suite.1 <= 3 * (33 * 33 + 66), "{before_last_suite:?}");
        assert!(
            (0..200).map(|length| random_word(&mut rng, length, 2)).all(|word| naive(learned, &word) == bit(&word))
        );
    }
}

#[test]
fn counters_are_found() {
    assert_learns(&["a", "b"], 40, |word| i64::from(word.matches('a').count() % 40 == 39));
    assert_learns(&["a", "b", "c"], 31, |word| word.matches('b').count().min(30) as i64);
    assert_learns(&["a"], 101, |word| i64::from(word.len() == 100));
}

#[test]
fn languages_that_are_almost_zero_are_found() {
    assert_learns(&["a", "b"], 10, |word| i64::from(word == "abbabaabb"));
    assert_learns(&["a", "b", "c"], 7, |word| 5 * i64::from(word == "cabbac"));
    assert_learns(&["a", "b", "c", "d"], 5, |word| i64::from(word == "dcba"));
}

#[test]
fn a_handshake_behind_one_path_is_found() {
    // Any symbol out of turn closes the connection, and only every other step replies.
    let replies = |word: &str| {
        word.bytes().zip("cafebhdg".bytes()).take_while(|(sent, expected)| sent == expected).count() as i64 / 2
    };
    assert_learns(&["a", "b", "c", "d", "e", "f", "g", "h"], 9, replies);
}

#[test]
fn a_suite_too_large_is_refused_with_its_size() {
    let target = automaton(&Integer, "1", &["2", "3"], "1");
    let options = |max_states| Options { equivalence: Equivalence::Exhaustive { max_states }, ..Options::default() };
    let error = teach(&Integer.into(), &target, options(40), false).outcome.unwrap_err();
    assert!(error.code == Code::SuiteTooLarge && error.detail.contains(&((1u64 << 41) - 1).to_string()), "{error}");
    assert_eq!(Learner::new(Integer, alphabet(2), options(1 << 20)).err().unwrap().code, Code::SuiteTooLarge);
    assert_eq!(Learner::new(Boolean, alphabet(2), options(3)).err().unwrap().code, Code::Unsupported);
}

#[test]
fn a_twin_of_a_state_deep_in_a_protocol_is_found() {
    // Both "b" and "g" lead on from the second step, and they part only three moves later.
    let replies = |word: &str| {
        let mut path = String::new();
        let mut total = 0;
        for symbol in word.chars().filter(|symbol| !"ij".contains(*symbol)) {
            path.push(symbol);
            match ["cbfea", "cgfeh"].iter().any(|session| session.starts_with(&path)) {
                true => total += path.len() as i64,
                false => break,
            }
        }
        total
    };
    assert_learns(&["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"], 9, replies);
}

/// Learns a function of strings by testing, and gives the learner with how it ended.
fn tested<S: Semiring>(
    algebra: impl Into<Algebra<S>>,
    letters: &str,
    options: Options,
    black_box: impl Fn(&str) -> i64,
) -> (Learner<S>, Result<Question>) {
    let algebra = algebra.into();
    let alphabet = Alphabet::new(letters.chars()).unwrap();
    let mut learner = Learner::new(algebra.clone(), alphabet.clone(), options).unwrap();
    loop {
        match learner.step(Budget::unlimited()) {
            Ok(Question::Membership(words)) => {
                for word in words {
                    let answer = black_box(&alphabet.spell(&word).concat());
                    learner.observe(&word, algebra.semiring.parse(&answer.to_string()).unwrap()).unwrap();
                }
            }
            end => return (learner, end),
        }
    }
}

fn seeded(seed: u64) -> Options {
    Options { equivalence: Equivalence::Testing(Testing { seed, ..Testing::default() }), ..Options::default() }
}

fn with_example(letters: &str, example: &str, seed: u64) -> Options {
    let symbol = |letter| letters.chars().position(|other| other == letter).unwrap() as Symbol;
    Options { examples: vec![example.chars().map(symbol).collect()], ..seeded(seed) }
}

fn accepts(learner: &Learner<Boolean>, text: &str) -> bool {
    learner.hypothesis().unwrap().weight(&text.chars().map(String::from).collect::<Vec<_>>()).unwrap()
}

#[test]
fn a_small_target_costs_under_1500_questions() {
    for seed in 0..3 {
        let (learner, end) = tested(Integer, "xyz", seeded(seed), |word| word.matches("zy").count() as i64);
        assert_eq!((end, learner.stats().states), (Ok(Question::Done(Guarantee::Tested)), 3));
        assert!(learner.stats().queries() < 1500 && learner.evidence().complete_to_length >= Some(5));
    }
}

#[test]
fn every_factor_of_three_letters_is_tried_on_the_smallest_hypothesis() {
    let letters: String = ('a'..='z').collect();
    let factors = std::cell::RefCell::new(std::collections::HashSet::new());
    let length = |word: &str| {
        factors.borrow_mut().extend(word.as_bytes().windows(3).map(<[u8]>::to_vec));
        word.len() as i64
    };
    assert!(tested(Integer, &letters, seeded(4), length).1.is_ok());
    assert_eq!(factors.borrow().len(), 26 * 26 * 26);
}

#[test]
fn one_example_gives_all_of_an_address_parser() {
    let letters = "0123456789.";
    let is_address = |text: &str| text.parse::<std::net::Ipv4Addr>().is_ok();
    let (learner, _) = tested(Boolean, letters, with_example(letters, "10.1.23.4", 1), |word| is_address(word).into());
    for field in (0..1000).flat_map(|number| [format!("{number}"), format!("0{number}")]) {
        for place in 0..4 {
            let mut fields = ["7", "77", "177", "255"];
            fields[place] = &field;
            assert_eq!(accepts(&learner, &fields.join(".")), is_address(&fields.join(".")), "{fields:?}");
        }
    }
}

#[test]
fn one_example_gives_the_rare_first_bytes_of_utf_8() {
    let text = |bytes: &[u8]| bytes.iter().map(|&byte| char::from(byte)).collect::<String>();
    let letters = text(&Vec::from_iter(0..=255));
    let is_valid = |word: &str| str::from_utf8(&word.chars().map(|letter| letter as u8).collect::<Vec<_>>()).is_ok();
    let options = with_example(&letters, &text("ñ日🙂".as_bytes()), 1);
    let (learner, _) = tested(Boolean, &letters, options, |word| is_valid(word).into());
    for (first, second) in (0x70..=0xff).flat_map(|first| (0x70..0xd0).map(move |second| (first, second))) {
        for length in 1..=4 {
            let word = text(&[first, second, 0x80, 0xbf][..length]);
            assert_eq!(accepts(&learner, &word), is_valid(&word), "{word:?}");
        }
    }
}

fn depths(word: &str) -> Vec<i64> {
    (0..=word.len()).map(|end| 2 * word[..end].matches('(').count() as i64 - end as i64).collect()
}

fn is_balanced(word: &str) -> i64 {
    let depths = depths(word);
    (depths.iter().all(|&depth| depth >= 0) && depths.last() == Some(&0)).into()
}

#[test]
fn a_target_with_no_automaton_stops_and_shows_what_drives_the_growth() {
    let limited = || Options { max_states: Some(40), ..seeded(2) };
    let brackets = tested(Boolean, "()", limited(), is_balanced).1.unwrap_err();
    assert!(brackets.code == Code::MaxStates && brackets.detail.contains("\"((((…))))\""), "{brackets}");
    let thirds = |word: &str| (word == ["a", "b", "c"].map(|letter| letter.repeat(word.len() / 3)).concat()).into();
    assert_eq!(tested(Boolean, "abc", limited(), thirds).1.unwrap_err().code, Code::MaxStates);
    let rarer = |word: &str| word.matches('a').count().min(word.matches('b').count()) as i64;
    assert_eq!(tested(Tropical::MIN_PLUS, "ab", seeded(2), rarer).1.unwrap_err().code, Code::MaxStates);
}

#[test]
fn endless_growth_stops_long_before_the_default_limit_unless_told_to_go_on() {
    let bounded = |word: &str| is_balanced(word) * i64::from(depths(word).iter().all(|&depth| depth < 135));
    let (learner, end) = tested(PrimeField::new(2).unwrap(), "()", seeded(0), bounded);
    assert!(end.unwrap_err().detail.contains("above 1024") && learner.stats().states < 135);
    for options in [Options { keep_growing: true, ..seeded(0) }, Options { max_states: Some(1025), ..seeded(0) }] {
        let (learner, end) = tested(PrimeField::new(2).unwrap(), "()", options, bounded);
        assert!(end.is_ok() && learner.stats().states == 135);
    }
}

#[test]
fn a_suite_is_the_same_after_every_reload_and_differs_by_its_seed() {
    // Only "ab" is followed by "c", so it has a sink, and tests must find its states.
    let target =
        automaton(&Boolean, "1 0 0", &["0 1 0; 0 0 0; 0 0 0", "0 0 0; 0 1 1; 0 0 0", "0 0 0; 0 0 0; 1 0 0"], "1 0 0");
    let questions = |seed, reload| {
        let options = Options { examples: vec![vec![0, 1, 2]], ..seeded(seed) };
        teach(&Boolean.into(), &target, options, reload).questions
    };
    assert_eq!(questions(1, false), questions(1, true));
    assert_ne!(questions(1, false), questions(2, false));
}

#[test]
fn tests_and_max_length_bound_a_suite() {
    for (letters, max_length) in [("", 5), ("a", 0), ("a", 9), ("ab", 1), ("abc", 7), ("abcdefgh", 40)] {
        for tests in [1, 2, 50, 900] {
            let equivalence = Equivalence::Testing(Testing {
                tests: Some(tests),
                max_length: Some(max_length),
                seed: 3,
                ..Testing::default()
            });
            let (learner, end) = tested(Integer, letters, Options { equivalence, ..Options::default() }, |_| 7);
            assert!(end.is_ok() && learner.stats().test_queries <= tests, "{letters} {tests}");
            // The learner's own words have two symbols.
            assert!(learner.evidence().longest <= max_length.max(2), "{letters} {max_length}");
        }
    }
}
