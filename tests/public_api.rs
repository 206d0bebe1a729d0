//! Names every public item of the library, with its type. What a release has made public stays here for good.

use std::fmt::{Debug, Display};

use serde::Serialize;
use serde::de::DeserializeOwned;
use wfalearn::active::{ActiveLearner, Context, ObservationTable, Step};
use wfalearn::explain::{Combine, Explanation, InnerMachine, Recurrence, Regex};
use wfalearn::io::{self, Format, Hints, Imported, Warning, Weigh};
use wfalearn::passive::{self, Fitted, PassiveLearner, Replay, Sample};
use wfalearn::semiring::{
    BigInt, Boolean, Euclidean, EuclideanDomain, Field, Finite, Fraction, Gaussian, Integer, Modular, Natural,
    Polynomials, PrimeField, Rational, Real, Ring, Semiring, Table, Tropical,
};
use wfalearn::testing::{TestContext, TestSource};
use wfalearn::{
    Algebra, Algorithm, Alphabet, Answer, Automaton, Budget, Code, Difference, Equivalence, Error, Evidence, Guarantee,
    Learner, Machine, MachineKind, MachineLearner, Model, ModelKind, ModelLearner, Options, Question, Result, Solver,
    Stats, Symbol, Testing, Transition, Word, learn, learn_dfa, learn_mealy, learn_moore,
};

/// Implements only what each trait requires, so that a new required method breaks this file.
#[derive(Clone)]
struct Parity;

impl Semiring for Parity {
    type Weight = bool;

    fn name(&self) -> String {
        "parity".into()
    }
    fn zero(&self) -> bool {
        false
    }
    fn one(&self) -> bool {
        true
    }
    fn add(&self, a: &bool, b: &bool) -> bool {
        a ^ b
    }
    fn mul(&self, a: &bool, b: &bool) -> bool {
        a & b
    }
    fn parse(&self, text: &str) -> Result<bool> {
        Boolean.parse(text)
    }
    fn print(&self, weight: &bool) -> String {
        Boolean.print(weight)
    }
}

impl Ring for Parity {
    fn neg(&self, a: &bool) -> bool {
        *a
    }
}

impl Euclidean for Parity {
    fn div_rem(&self, a: &bool, _: &bool) -> (bool, bool) {
        (*a, false)
    }
    fn normalizer(&self, _: &bool) -> bool {
        true
    }
}

impl EuclideanDomain for Parity {}

impl Field for Parity {
    fn inv(&self, a: &bool) -> bool {
        *a
    }
}

impl Finite for Parity {
    fn elements(&self) -> Vec<bool> {
        vec![false, true]
    }
}

/// Finds a row among the generators, and tries no sums.
#[derive(Clone, Default)]
struct Lookup(Vec<Vec<bool>>);

impl Solver<Parity> for Lookup {
    fn push(&mut self, row: &[bool], _: Budget) -> Result<()> {
        self.0.push(row.to_vec());
        Ok(())
    }

    fn solve(&self, target: &[bool], _: Budget) -> Result<Option<Vec<bool>>> {
        let found = self.0.iter().position(|row| row == target);
        Ok(found.map(|found| (0..self.0.len()).map(|row| row == found).collect()))
    }
}

#[test]
fn a_semiring_of_ones_own_is_learned_in_every_class() -> Result<()> {
    let solvable = Algebra::solvable(Parity, Lookup::default());
    for algebra in [Algebra::field(Parity), Algebra::domain(Parity), Algebra::finite(Parity), solvable] {
        let automaton: Automaton<Parity> = learn(algebra.clone(), &["a"], |word: &[&str]| word.len() % 2 == 1)?;
        assert!(automaton.weight(&["a"; 5])? && !automaton.weight(&["a"; 8])?);
        assert_eq!(algebra.semiring().name(), "parity");
    }
    let mut sum = [true, false];
    Parity.add_scaled(&mut sum, &true, &[true, true]);
    assert_eq!(sum, [false, true]);
    assert!(Parity.dot(&sum, &sum) && Parity.gcd(&true, &false) && Parity.bits(&true) > 0);
    assert!(Parity.is_zero(&Parity.sub(&true, &true)) && !Parity.annihilator(&true));
    Ok(())
}

#[test]
fn the_built_in_semirings_keep_their_weights_and_classes() -> Result<()> {
    fn name<S: Semiring<Weight = W> + Into<Algebra<S>> + Debug, W>(semiring: S, _: W) -> String {
        semiring.into().semiring().name()
    }
    fn copy<S: Copy>(semiring: S) -> S {
        semiring
    }
    fn euclidean<S: Euclidean>(semiring: S) -> S {
        semiring
    }
    fn domain<S: EuclideanDomain>(semiring: S) -> S {
        semiring
    }
    fn field<S: Field>(semiring: S) -> S {
        semiring
    }
    fn finite<S: Finite>(semiring: S) -> S {
        semiring
    }

    let half: Fraction<BigInt> = Rational.ratio(2, 4);
    assert_eq!((half.numerator(), half.denominator()), (&BigInt::from(1), &BigInt::from(2)));
    let row = |text: &str| text.chars().map(String::from).collect::<Vec<String>>();
    let table = Table::new(&row("01"), "0", "1", &[row("01"), row("11")], &[row("00"), row("01")])?;
    let names = [
        name(copy(finite(Boolean)), true),
        name(copy(domain(Gaussian)), (BigInt::ZERO, BigInt::ZERO)),
        name(copy(domain(Integer)), BigInt::ZERO),
        name(copy(euclidean(Modular::new(4u128)?)), 0u64),
        name(copy(Natural), BigInt::ZERO),
        name(copy(domain(Polynomials::new(Rational))), vec![half.clone()]),
        name(Polynomials::new(PrimeField::new(3)?), vec![0u64]),
        name(copy(field(PrimeField::new(5u64)?)), 0u64),
        name(copy(field(Rational)), half.clone()),
        name(copy(Real::default()), 0f64),
        name(Real::new(1e-6)?, 0f64),
        name(finite(table), 0u8),
        name(copy(Tropical::MIN_PLUS), Some(half)),
        name(Tropical::MAX_PLUS, None),
    ];
    assert_eq!(
        names.join(" "),
        "boolean gaussian integer mod:4 natural poly:rational poly:mod:3 mod:5 rational real real table min-plus max-plus"
    );
    Ok(())
}

/// Two states, of which one is enough: a word of n symbols weighs 2·3^n.
fn target() -> Result<Automaton<Integer>> {
    let transitions: Vec<Transition<BigInt>> = vec![(0usize, 0 as Symbol, 0usize, 3.into()), (1, 0, 1, 3.into())];
    Automaton::new(Integer, Alphabet::new(["a"])?, vec![1.into(); 2], transitions, vec![1.into(); 2])
}

#[test]
fn automata_and_alphabets_keep_their_methods() -> Result<()> {
    let target = target()?;
    let alphabet: &Alphabet = target.alphabet();
    let word: Word = alphabet.word(&["a", "a"])?;
    let _: &Vec<u32> = &word;
    let _: &[String] = alphabet.names();
    assert_eq!(alphabet.spell(&word), ["a", "a"]);
    assert_eq!(alphabet, &alphabet.clone());
    let _: &Integer = target.semiring();
    let _: Vec<Transition<&BigInt>> = target.transitions().collect();
    assert_eq!(target.initial(), target.finals());
    assert!(target.clone().to_string().contains("q0"));

    let algebra = Algebra::from(Integer);
    let minimal = algebra.minimize(&target, Budget::unlimited())?;
    assert_eq!(minimal.states(), 1usize);
    assert_eq!(algebra.difference(&minimal, &target, Budget::unlimited())?, None::<Word>);
    assert_eq!(algebra.guarantee(), Guarantee::Exact);
    let spent = || Err(Code::Cancelled.because("enough"));
    let budget = Budget::new(&spent);
    assert_eq!(budget.check(), spent());
    assert!(algebra.minimize(&target, budget).is_err());
    Ok(())
}

#[test]
fn a_learner_keeps_its_methods() -> Result<()> {
    let target = target()?;
    let mut options = Options::default();
    options.algorithm = Algorithm::Paper;
    options.equivalence = Equivalence::Teacher;
    options.max_states = Some(9usize);
    options.max_queries = 99u64;
    options.examples = Vec::<Word>::new();
    let mut learner: Learner<Integer> = Learner::new(Integer, target.alphabet().clone(), options)?;
    let guarantee = loop {
        let saved: String = learner.save();
        learner.restore(&saved)?;
        match learner.step(Budget::unlimited())? {
            Question::Membership(words) => {
                for word in words {
                    learner.observe(&word, target.weight(&target.alphabet().spell(&word))?)?;
                }
            }
            Question::Equivalence => {
                learner.refute(&[0])?;
                learner.accept();
            }
            Question::Done(guarantee) => break guarantee,
            _ => unreachable!(),
        }
    };
    assert_eq!(guarantee, Guarantee::Teacher);
    assert_eq!(learner.hypothesis().map(Automaton::states), Some(1));
    let Stats { states, membership_queries, test_queries, equivalence_queries, .. } = learner.stats();
    assert_eq!((states, membership_queries, test_queries, equivalence_queries), (1usize, 2u64, 0u64, 1u64));
    let Evidence { words, symbols, longest, complete_to_length, since_last_surprise, .. } = learner.evidence();
    assert_eq!(
        (words, symbols, longest, complete_to_length, since_last_surprise),
        (2u64, 1u64, 1usize, Some(1usize), 0u64)
    );
    assert_eq!(learner.stats().symbols, 1u64);
    assert!(wire_of_copy(&[Evidence::default()]).starts_with("{words:0,"));
    Ok(())
}

fn wire<T: Clone + Debug + Eq + Send + Sync + Serialize + DeserializeOwned>(value: T) -> String {
    let text = serde_json::to_string(&value).unwrap();
    assert_eq!(serde_json::from_str::<T>(&text).unwrap(), value);
    text.replace('"', "")
}

fn wire_of_copy<T: Copy + Debug + Eq + Send + Sync + Serialize + DeserializeOwned>(values: &[T]) -> String {
    values.iter().map(|value| wire(*value)).collect::<Vec<_>>().join(" ")
}

#[test]
fn plain_values_keep_their_traits_and_their_names() {
    fn plain<T: Clone + Debug + Eq + Send + Sync>() {}
    fn shared<T: Clone + Send + Sync>() {}
    fn sent<T: Send>() {}
    fn error<T: std::error::Error + Display>() {}
    plain::<(Options, Question, Alphabet, Fraction<BigInt>)>();
    shared::<(Algebra<Integer>, Automaton<Integer>)>();
    sent::<Learner<Integer>>();
    error::<Error>();

    let mut testing = Testing::default();
    testing.tests = Some(1u64);
    testing.max_length = Some(2usize);
    testing.seed = 3u64;
    assert!(wire_of_copy(&[testing]).starts_with("{tests:1,max_length:2,seed:3"));
    assert!(wire_of_copy(&[Stats::default()]).starts_with("{states:0,"));
    let modes = [Equivalence::Teacher, Equivalence::Exhaustive { max_states: 4usize }, Equivalence::Testing(testing)];
    assert!(wire_of_copy(&modes).starts_with("{mode:teacher} {mode:exhaustive,max_states:4} {mode:testing,tests:1"));
    assert_eq!(wire_of_copy(&[Algorithm::Fast, Algorithm::Paper]), "fast paper");
    let guarantees = [Guarantee::Exact, Guarantee::Teacher, Guarantee::Bounded, Guarantee::Tested];
    assert_eq!(wire_of_copy(&guarantees), "exact teacher bounded tested");

    let failure: Result<(), Error> = Err(Code::Internal.because("why"));
    let Err(Error { code, detail, .. }) = &failure else { unreachable!() };
    assert_eq!(wire(code.because(detail)), "{code:internal,detail:why}");
    let codes = [
        Code::Malformed,
        Code::InvalidRequest,
        Code::InvalidSemiring,
        Code::InvalidWeight,
        Code::UnknownSymbol,
        Code::UnknownState,
        Code::Unsupported,
        Code::LimitExceeded,
        Code::TimeLimit,
        Code::MemoryLimit,
        Code::Cancelled,
        Code::MaxStates,
        Code::MaxQueries,
        Code::MaxSeconds,
        Code::SuiteTooLarge,
        Code::NoNaturalAutomaton,
        Code::Precision,
        Code::ConflictingAnswer,
        Code::StaleRound,
        Code::NotTeacher,
        Code::NoHypothesis,
        Code::NotFound,
        Code::MethodNotAllowed,
        Code::Unauthorized,
        Code::Forbidden,
        Code::Unavailable,
        Code::CommandFailed,
        Code::Internal,
        Code::UnknownTicket,
        Code::Unanswerable,
        Code::TooNoisy,
        Code::SystemChanged,
        Code::Crashed,
        Code::KeyReused,
    ];
    assert_eq!(
        wire_of_copy(&codes),
        "malformed invalid_request invalid_semiring invalid_weight unknown_symbol unknown_state unsupported \
         limit_exceeded time_limit memory_limit cancelled max_states max_queries max_seconds suite_too_large \
         no_natural_automaton precision conflicting_answer stale_round not_teacher no_hypothesis not_found \
         method_not_allowed unauthorized forbidden unavailable command_failed internal unknown_ticket unanswerable \
         too_noisy system_changed crashed key_reused"
    );
}

#[test]
fn a_machine_is_learned_in_one_call_or_step_by_step() -> Result<()> {
    let budget = Budget::unlimited();
    let is_odd = |word: &[&str]| word.len() % 2 == 1;
    let dfa: Machine = learn_dfa(&["a"], is_odd)?;
    let moore: Machine = learn_moore(&["a"], |word: &[&str]| u8::from(is_odd(word)).to_string())?;
    let mealy: Machine =
        learn_mealy(&["a"], |word: &[&str]| word.iter().map(|symbol| symbol.to_uppercase()).collect())?;
    let kinds: [MachineKind; 3] = [dfa.kind(), moore.kind(), mealy.kind()];
    assert_eq!(kinds, [MachineKind::Dfa, MachineKind::Moore, MachineKind::Mealy]);
    let step: (usize, &str) = mealy.step(mealy.start(), 0);
    let outputs: Vec<&str> = moore.outputs(&["a"; 3])?;
    assert_eq!((step, outputs), ((0, "A"), vec!["1"]));

    let alphabet: Alphabet = dfa.alphabet().clone();
    let padded = Machine::new(MachineKind::Dfa, alphabet.clone(), &[vec![1], vec![2], vec![1]], &["0", "1", "0"])?;
    let difference: Option<Word> = padded.difference(&dfa, budget)?;
    assert_eq!((difference, padded.minimize(budget)?.states()), (None, 2));

    let mut learner = MachineLearner::new(MachineKind::Dfa, alphabet.clone(), Options::default())?;
    learner.set_reference(&padded, budget)?;
    while let Question::Membership(words) = learner.step(budget)? {
        for word in words {
            learner.observe(&word, &dfa.outputs(&alphabet.spell(&word))?)?;
        }
    }
    learner.refute(&[0])?;
    learner.restore(&learner.save())?;
    assert_eq!(learner.step(budget)?, Question::Equivalence);
    learner.accept();
    assert_eq!(learner.step(budget)?, Question::Done(Guarantee::Teacher));
    let hypothesis: Option<&Machine> = learner.hypothesis();
    let (stats, evidence): (Stats, Evidence) = (learner.stats(), learner.evidence());
    assert_eq!((hypothesis.map(Machine::states), stats.membership_queries), (Some(2), evidence.words));

    let length = learn(Integer, &["a"], |word: &[&str]| word.len().into())?;
    Learner::new(Integer, alphabet, Options::default())?.set_reference(&length, budget)
}

#[test]
fn costs_that_differ_within_the_tolerance_are_one_cost() -> Result<()> {
    let costs: Tropical = Tropical::MIN_PLUS.with_tolerance(1e-6)?;
    let mut learner = Learner::new(costs, Alphabet::new(["a"])?, Options::default())?;
    learner.observe(&[0], costs.parse("1")?)?;
    learner.observe(&[0], costs.parse("1.0000001")?)?;
    assert_eq!(learner.observe(&[0], costs.parse("1.001")?).unwrap_err().code, Code::ConflictingAnswer);
    Ok(())
}

#[test]
fn a_model_of_any_kind_is_learned_written_read_and_explained() -> Result<()> {
    let budget = Budget::unlimited();
    let mut options = Options::testing();
    options.unreliable = true;
    options.keep_growing = true;
    let mut learner = ModelLearner::new(ModelKind::auto(), Alphabet::new(["a"])?, options.clone())?;
    learner.observe_no_answer(&[0; 999])?;
    learner.observe(&[], Answer::text("0"))?;
    let model: Model = learner.run(|word| Answer::text(word.len()))?;
    let kind: &ModelKind = model.kind();
    assert_eq!((kind.name(), kind.machine(), model.states()), ("integer", None, 2));
    assert!(kind.semiring::<Integer>().is_some() && model.as_automaton::<Integer>().is_some());
    assert!(model.as_machine().is_none() && learner.draft(budget)?.is_some());
    assert_eq!(model.answer(&["a"; 3])?.as_weight::<BigInt>(), Some(&3.into()));
    assert_eq!(kind.print(&kind.parse("1e2")?), "100");
    assert_eq!((learner.stats().unanswerable, learner.evidence().complete_to_length > Some(9)), (1, true));
    ModelLearner::new(ModelKind::named("auto")?, model.alphabet().clone(), options)?.restore(&learner.save())?;

    let mut hints = Hints::default();
    hints.format = Some(Format::Dot);
    hints.weigh = Some(Weigh::Sum);
    let Imported { model: read, warnings, .. } = io::read(io::write(&model, Format::Dot)?.as_bytes(), &hints)?;
    assert!(warnings.iter().any(|Warning { code, detail, .. }| code == "unused_option" && !detail.is_empty()));
    assert!(model.difference(&read.minimize(budget)?, budget)?.is_none() && read.guarantee() == Guarantee::Exact);
    let other = Model::from_automaton(Integer, target()?);
    let Some(Difference { word, answer, other_answer, .. }) = model.difference(&other, budget)? else { panic!() };
    assert_eq!((word, answer, other_answer), (vec![], Answer::weight(BigInt::ZERO), kind.parse("2")?));

    let Explanation { simplest, machine, recurrence, regex, .. } = Explanation::of(&model, budget)?;
    let Some(InnerMachine { combine: Combine::Sum, initial, model: inside, .. }) = machine else { panic!() };
    let Some(Recurrence { coefficients, .. }) = recurrence else { panic!() };
    assert_eq!((simplest.states(), kind.print(&initial), inside.states(), coefficients.len()), (2, "0".into(), 1, 2));
    assert!(regex.map(|Regex { text, .. }| text).is_none() && io::explain(&model)?.contains("f(n) = n"));
    Ok(())
}

/// Implements only what each seam requires. Its hypothesis gives every word the label of the empty one.
struct Constant;

fn constant(alphabet: &Alphabet, answer: &Answer) -> Result<Model> {
    Ok(Machine::new(MachineKind::Moore, alphabet.clone(), &[vec![0]], &answer.labels())?.into())
}

impl ActiveLearner for Constant {
    fn close(&mut self, _: &mut ObservationTable, _: &Context) -> Step<()> {
        Ok(())
    }

    fn hypothesis(&mut self, _: &ObservationTable, context: &Context) -> Step<Model> {
        Ok(constant(context.alphabet(), &context.answers(&[Word::new()])?[0])?)
    }
}

impl PassiveLearner for Constant {
    fn fit(&mut self, sample: &Sample, _: Budget, report: &mut dyn FnMut(Model)) -> Result<()> {
        report(constant(sample.alphabet(), &Answer::text("even"))?);
        Ok(())
    }
}

impl TestSource for Constant {
    fn word(&self, context: &TestContext, _: u64, _: u64) -> Word {
        [context.access(context.states() - 1), &vec![0; context.max_length()]].concat()
    }
}

#[test]
fn each_seam_takes_a_part_of_ones_own_and_a_learner_that_is_stuck_is_stopped() -> Result<()> {
    let alphabet = Alphabet::new(["a"])?;
    let parity = |word: &[&str]| Answer::text(["even", "odd"][word.len() % 2]);
    let learner =
        || ModelLearner::with_learner(Constant, MachineKind::Moore.into(), alphabet.clone(), Options::testing());
    let mut tested = learner()?;
    tested.add_test_source(Constant);
    assert_eq!(tested.run(|_| Answer::text("even"))?.answer(&["a"])?.labels(), ["even"]);
    assert!(learner()?.run(parity).is_err_and(|error| error.detail.contains("stuck")));

    let mut sample = Sample::new(MachineKind::Moore.into(), alphabet.clone());
    for word in (0..6).map(|length| vec!["a"; length]) {
        sample.push(&word, Some(parity(&word)))?;
    }
    let mut learners: [Box<dyn PassiveLearner>; 2] = [Box::new(Constant), Box::new(Replay::default())];
    let fits = learners.each_mut().map(|learner| passive::fit(&mut **learner, &sample, Budget::unlimited()).unwrap());
    let outcomes = fits.map(|Fitted { model, mistakes, stopped, .. }| (model.states(), mistakes, stopped));
    assert_eq!(outcomes, [(1, 3, None), (2, 0, None)]);
    Ok(())
}

#[test]
fn samples_are_read_fitted_scored_and_drawn() -> Result<()> {
    let budget = Budget::unlimited();
    let mut hints = io::SampleHints::default().for_alphabet(&Alphabet::new(["a"])?);
    let io::SampleHints { separator, trace_column, input_column, output_column, order_column, .. } = hints.clone();
    let unnamed: [Option<String>; 5] = [separator, trace_column, input_column, output_column, order_column];
    assert!(unnamed.iter().all(Option::is_none));
    hints.needs_answers = true;
    let io::ImportedSample { sample, reading, warnings, .. } = io::read_sample(b"0 1 0 1 0 1 0 1", &hints)?;
    assert!(reading.contains("8 words") && warnings.is_empty());

    let mut options = passive::FitOptions::default();
    (options.seed, options.states, options.unreliable) = (1u64, Some(2usize), false);
    let table = passive::fit_table(&sample, &ModelKind::auto(), &options, budget)?;
    let passive::FittedModel { model, held_out, shown, warnings, stopped, .. } = table;
    let _: (String, Vec<(&'static str, String)>, Option<Error>) = (shown, warnings, stopped);
    let passive::HeldOut { words, predicted, perplexity, ngram_order, ngram_perplexity, .. } = held_out;
    assert_eq!((words, predicted), (2usize, Some(2usize)));
    assert_eq!((perplexity, ngram_order, ngram_perplexity), (None::<f64>, None::<usize>, None::<f64>));

    let score = passive::score(&model, &io::read_sample(b"0 1 5", &hints)?.sample, 1, budget)?;
    assert!(score.describe().contains("2 of 3"));
    let passive::Score { words, perplexity, impossible, predicted, mut odd, .. } = score;
    assert_eq!((words, perplexity, impossible, predicted), (3usize, None::<f64>, None::<usize>, Some(2usize)));
    let passive::OddWord { line, word, step, log_probability, expected, observed, is_guess, .. } = odd.remove(0);
    assert_eq!((line, step, log_probability, is_guess), (1usize, None::<usize>, None::<f64>, false));
    assert_eq!((word, expected, observed), (vec!["a".to_owned(); 2], Some("0".to_owned()), Some("5".to_owned())));

    let dfa = passive::fit_machine(&sample, MachineKind::Dfa, &options, budget)?.model;
    assert_eq!(dfa.as_machine().and_then(|machine| machine.seen(0, 0)), Some(16u64));

    let fitted = passive::fit_distribution(&sample, &options, budget)?.model;
    let distribution: wfalearn::Distribution = fitted.to_distribution().unwrap();
    let after_nothing: Vec<f64> = distribution.next_symbol(&[""; 0])?;
    assert!((distribution.log_probability(&[""; 0])? - after_nothing[1].ln()).abs() < 1e-12);
    assert_eq!(distribution.alphabet(), sample.alphabet());
    let drawn: Option<Option<Word>> = distribution.draw(7, 1000).next();
    let generated: Sample = passive::generate(&fitted, 1, 7, budget)?;
    assert_eq!(drawn.flatten().as_deref(), generated.iter().next().map(|(word, _)| word));
    Ok(())
}

#[test]
fn an_effort_sets_the_price_and_a_counter_is_explained() -> Result<()> {
    let mut testing = wfalearn::Testing::default();
    (testing.effort, testing.seconds) = (wfalearn::Effort::Normal, None::<std::time::Duration>);
    let mut options = wfalearn::Options::default();
    options.equivalence = wfalearn::Equivalence::Testing(testing);
    let mut learner = wfalearn::ModelLearner::new(MachineKind::Dfa.into(), Alphabet::new(["a"])?, options)?;
    let model = learner.run(|word| wfalearn::Answer::text(word.len() <= 150))?;
    let efforts = [wfalearn::Effort::Quick, wfalearn::Effort::Normal, wfalearn::Effort::Thorough];
    assert_eq!(learner.evidence().effort, Some(efforts[1]));

    let counter = wfalearn::explain::Explanation::of(&model, Budget::unlimited())?.counter;
    let wfalearn::explain::Counter { before, factor, limit, .. } = counter.unwrap();
    assert_eq!((before, factor, limit), (Word::new(), vec![0], 150usize));
    Ok(())
}
