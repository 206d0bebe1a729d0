//! Machines and their learner, against tables that are run and compared by brute force.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;

use super::alphabet;
use crate::model::word::nth_word;
use crate::*;

const KINDS: [MachineKind; 3] = [MachineKind::Mealy, MachineKind::Moore, MachineKind::Dfa];

#[derive(Clone)]
struct Table {
    kind: MachineKind,
    symbols: usize,
    targets: Vec<Vec<usize>>,
    /// For each state: an output for each symbol, or one of its own.
    outputs: Vec<Vec<String>>,
}

impl Table {
    /// Most outputs are the same, so that states are hard to tell apart.
    fn random(kind: MachineKind, states: usize, symbols: usize, rng: &mut Rng) -> Self {
        let targets = (0..states).map(|_| (0..symbols).map(|_| rng.usize(..states)).collect()).collect();
        let width = if kind == MachineKind::Mealy { symbols } else { 1 };
        let choices = if kind == MachineKind::Dfa { &["0", "0", "1"][..] } else { &["0", "0", "0", "1", ""] };
        let mut output = |_| choices[rng.usize(..choices.len())].to_owned();
        let outputs = (0..states).map(|_| (0..width).map(&mut output).collect()).collect();
        Self { kind, symbols, targets, outputs }
    }

    fn small(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self::random(KINDS[seed as usize % 3], rng.usize(1..=6), rng.usize(1..=3), &mut rng)
    }

    /// Only `key`, from the start, gets another output. A wrong symbol leads to a sink.
    fn lock(key: &[usize], symbols: usize) -> Self {
        let sink = key.len();
        let row = |state: usize| {
            (0..symbols).map(|symbol| if key.get(state) == Some(&symbol) { state + 1 } else { sink }).collect()
        };
        let mut outputs = vec![vec!["no".to_owned(); symbols]; sink + 1];
        outputs[sink - 1][key[sink - 1]] = "open".into();
        Self { kind: MachineKind::Mealy, symbols, targets: (0..=sink).map(row).collect(), outputs }
    }

    fn machine(&self) -> Machine {
        Machine::new(self.kind, alphabet(self.symbols), &self.targets, &self.outputs.concat()).unwrap()
    }

    fn run_from(&self, mut state: usize, word: &[Symbol]) -> Vec<&str> {
        let mut outputs = Vec::new();
        for &symbol in word {
            outputs.extend(self.outputs[state].get(symbol as usize).map(String::as_str));
            state = self.targets[state][symbol as usize];
        }
        if self.kind == MachineKind::Mealy { outputs } else { vec![&self.outputs[state][0]] }
    }

    fn run(&self, word: &[Symbol]) -> Vec<&str> {
        self.run_from(0, word)
    }

    fn words(&self, longest: usize) -> impl Iterator<Item = Word> {
        (0..).map(|index| nth_word(index, self.symbols)).take_while(move |word| word.len() <= longest)
    }

    /// The states that words reach, counted by what they answer to every word that could tell them apart.
    fn fewest_states(&self) -> usize {
        let words: Vec<Word> = self.words(self.targets.len()).collect();
        let reach = |word: &Word| word.iter().fold(0, |state, &symbol| self.targets[state][symbol as usize]);
        let reached: BTreeSet<usize> = words.iter().map(reach).collect();
        let behaviour = |state| words.iter().map(|word| self.run_from(state, word)).collect::<Vec<_>>();
        reached.into_iter().map(behaviour).collect::<BTreeSet<_>>().len()
    }

    /// By a search of every pair of states.
    fn equals(&self, machine: &Machine) -> bool {
        let mut pairs = vec![(0, machine.start())];
        let mut seen: HashSet<_> = pairs.iter().copied().collect();
        while let Some((ours, theirs)) = pairs.pop() {
            for symbol in 0..self.symbols {
                let (target, output) = machine.step(theirs, symbol as Symbol);
                if self.run_from(ours, &[symbol as Symbol]) != [output] {
                    return false;
                }
                let next = (self.targets[ours][symbol], target);
                pairs.extend(seen.insert(next).then_some(next));
            }
        }
        machine.outputs(&[""; 0]).unwrap() == self.run(&[])
    }
}

#[derive(Default)]
struct Lesson {
    reference: Option<Machine>,
    /// Whether the learner is saved, and made anew, before each step.
    restarts: bool,
}

impl Lesson {
    /// Fails if a word is asked that is known already, also as a prefix of a Mealy machine's.
    fn teach(&self, target: &Table, equivalence: Equivalence) -> (MachineLearner, Guarantee) {
        let budget = Budget::unlimited();
        let oracle = target.machine();
        let fresh = || {
            let options = Options { equivalence, ..Options::default() };
            let mut learner = MachineLearner::new(target.kind, alphabet(target.symbols), options).unwrap();
            if let Some(reference) = &self.reference {
                learner.set_reference(reference, budget).unwrap();
            }
            learner
        };
        let mut learner = fresh();
        let mut asked: Vec<Word> = Vec::new();
        let mut known: HashSet<Word> = HashSet::new();
        loop {
            if self.restarts {
                let saved = learner.save();
                learner = fresh();
                asked.iter().for_each(|word| learner.observe(word, &target.run(word)).unwrap());
                learner.restore(&saved).unwrap();
            }
            match learner.step(budget).unwrap() {
                Question::Membership(mut words) => {
                    words.sort_by_key(|word| std::cmp::Reverse(word.len()));
                    for word in words {
                        assert!(known.insert(word.clone()), "{word:?} is known");
                        if target.kind == MachineKind::Mealy {
                            known.extend((0..word.len()).map(|length| word[..length].to_vec()));
                        }
                        learner.observe(&word, &target.run(&word)).unwrap();
                        asked.push(word);
                    }
                }
                Question::Equivalence => match learner.hypothesis().unwrap().difference(&oracle, budget).unwrap() {
                    Some(word) => learner.refute(&word).unwrap(),
                    None => learner.accept(),
                },
                Question::Done(guarantee) => {
                    let stats = learner.stats();
                    assert_eq!(stats.membership_queries + stats.test_queries, asked.len() as u64);
                    assert_eq!(stats.symbols, asked.concat().len() as u64);
                    return (learner, guarantee);
                }
            }
        }
    }
}

fn testing(tests: Option<u64>, seed: u64) -> Equivalence {
    Equivalence::Testing(Testing { tests, seed, ..Testing::default() })
}

#[test]
fn minimising_leaves_one_state_for_each_behaviour() {
    for target in (0..600).map(Table::small) {
        let minimal = target.machine().minimize(Budget::unlimited()).unwrap();
        assert_eq!(minimal.states(), target.fewest_states());
        assert!(target.equals(&minimal));
    }
}

#[test]
fn a_difference_is_as_short_as_the_first_that_brute_force_finds() {
    let mut differences = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let left = Table::random(KINDS[seed as usize % 3], 5, 2, &mut rng);
        let mut right = left.clone();
        right.targets[rng.usize(..5)][rng.usize(..2)] = rng.usize(..5);
        let shortest = left.words(9).find(|word| left.run(word) != right.run(word));
        let found = left.machine().difference(&right.machine(), Budget::unlimited()).unwrap();
        assert_eq!(found.as_ref().map(Vec::len), shortest.map(|word| word.len()), "seed {seed}");
        assert!(found.iter().all(|word| left.run(word) != right.run(word)));
        differences += usize::from(found.is_some());
    }
    assert!((100..500).contains(&differences), "{differences}");
}

#[test]
fn every_mode_learns_the_smallest_machine_and_asks_nothing_that_is_known() {
    for seed in 0..240 {
        let target = Table::small(seed);
        for (equivalence, expected) in [
            (Equivalence::Teacher, Guarantee::Teacher),
            (Equivalence::Exhaustive { max_states: target.targets.len() }, Guarantee::Bounded),
            (testing(Some(600), seed), Guarantee::Tested),
        ] {
            let (learner, guarantee) = Lesson::default().teach(&target, equivalence);
            assert_eq!(guarantee, expected);
            assert!(target.equals(learner.hypothesis().unwrap()), "seed {seed}, {equivalence:?}");
            assert_eq!(learner.stats().states, target.fewest_states());
        }
    }
}

#[test]
fn an_exhaustive_suite_opens_every_lock_within_its_bound_and_need_not_open_a_longer() {
    let learn = |lock: &Table, max_states| {
        let (learner, _) = Lesson::default().teach(lock, Equivalence::Exhaustive { max_states });
        lock.equals(learner.hypothesis().unwrap())
    };
    for index in 0..32 {
        let key: Vec<usize> = (0..5).map(|place| index >> place & 1).collect();
        assert!(learn(&Table::lock(&key, 2), 6), "{key:?}");
        assert!(!learn(&Table::lock(&key, 2), 3), "{key:?}");
    }
}

#[test]
fn a_learner_that_is_restored_before_each_step_ends_right() {
    let lesson = Lesson { restarts: true, ..Lesson::default() };
    for seed in 0..60 {
        let target = Table::small(seed);
        for equivalence in [Equivalence::Teacher, Equivalence::Exhaustive { max_states: 6 }, testing(Some(200), seed)] {
            assert!(target.equals(lesson.teach(&target, equivalence).0.hypothesis().unwrap()), "seed {seed}");
        }
    }
}

#[test]
fn a_large_basis_gets_a_discrimination_tree_and_is_restored_with_it() {
    for kind in KINDS {
        let target = Table::random(kind, 160, 3, &mut Rng::with_seed(4));
        let (steady, _) = Lesson::default().teach(&target, Equivalence::Teacher);
        let (restored, _) = Lesson { restarts: true, ..Lesson::default() }.teach(&target, Equivalence::Teacher);
        for learner in [&steady, &restored] {
            assert!(target.equals(learner.hypothesis().unwrap()));
            assert!(!learner.0.experiment.snapshot.table.splits.is_empty());
        }
        assert!(restored.stats().symbols < steady.stats().symbols * 3 / 2);
    }
}

#[test]
fn a_long_chain_is_learned_and_minimised() {
    let lock = Table::lock(&[0; 300], 2);
    let (learner, _) = Lesson::default().teach(&lock, Equivalence::Teacher);
    assert!(lock.equals(learner.hypothesis().unwrap()));
    assert_eq!(Table::lock(&[1; 50_000], 2).machine().minimize(Budget::unlimited()).unwrap().states(), 50_001);
}

#[test]
fn a_reference_leads_to_states_that_tests_do_not_find() {
    let old = Table::lock(&[3, 1, 4, 1, 5, 2, 0, 5, 3, 5], 6);
    let mut new = old.clone();
    new.outputs[4][0] = "changed".into();
    new.targets[7][2] = 1;
    let is_learned = |lesson: Lesson| new.equals(lesson.teach(&new, testing(Some(300), 1)).0.hypothesis().unwrap());
    assert!(!is_learned(Lesson::default()));
    assert!(is_learned(Lesson { reference: Some(old.machine()), restarts: false }));
    assert!(is_learned(Lesson { reference: Some(old.machine()), restarts: true }));
}

#[test]
fn nothing_in_a_reference_is_taken_as_fact() {
    for seed in 0..150 {
        let target = Table::small(seed);
        let mut rng = Rng::with_seed(!seed);
        let stranger = Table::random(target.kind, 8, rng.usize(1..=4), &mut rng);
        let lesson = Lesson { reference: Some(stranger.machine()), restarts: false };
        let (learner, _) = lesson.teach(&target, Equivalence::Teacher);
        assert!(target.equals(learner.hypothesis().unwrap()), "seed {seed}");
        assert_eq!(learner.stats().states, target.fewest_states());
    }
}

#[test]
fn an_answer_of_the_wrong_length_or_against_a_known_prefix_is_refused_and_changes_nothing() {
    let mut learner = MachineLearner::new(MachineKind::Mealy, alphabet(2), Options::default()).unwrap();
    learner.observe(&[0, 1], &["x", "y"]).unwrap();
    assert!(learner.observe(&[0, 1, 1], &["x"]).unwrap_err().detail.contains(r#"["a","b","b"] has 1 outputs"#));
    let conflict = learner.observe(&[0, 1, 0], &["x", "z", "x"]).unwrap_err();
    assert_eq!(conflict.code, Code::ConflictingAnswer);
    assert!(conflict.detail.ends_with(r#"2     "b"    "y"     "z"  <- differs"#), "{conflict}");
    learner.observe(&[0, 1, 0], &["x", "y", "other"]).unwrap();
}

#[test]
fn a_machine_over_no_symbols_has_one_state() {
    assert_eq!(learn_mealy(&[], |_| Vec::<String>::new()).unwrap().states(), 1);
    assert_eq!(learn_moore(&[], |_| "only").unwrap().outputs(&[""; 0]).unwrap(), ["only"]);
}

#[test]
fn outputs_that_never_repeat_stop_the_run_with_advice() {
    let numbered = |word: &[&str]| (0..word.len()).map(|step| step.to_string()).collect::<Vec<_>>();
    let error = learn_mealy(&["a", "b"], numbered).unwrap_err();
    assert_eq!(error.code, Code::MaxStates);
    assert!(error.detail.contains("sequence number"), "{error}");
}
