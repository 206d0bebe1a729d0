//! Fits the odds of the tours again, on seeded machines: `cargo bench --bench tours [-- ROUNDS]`.
//!
//! The cost of a run is its inputs and resets until the hypothesis is right. A search scales one number at a time, on
//! one set of machines. What it finds is then held against the built-in numbers on machines that it has not seen.

use fastrand::Rng;
use rayon::prelude::*;
use wfalearn::testing::TourStyle;
use wfalearn::{Alphabet, Answer, Budget, Equivalence, Machine, MachineKind, ModelLearner, Options, Question, Testing};

type Styles = [TourStyle; 2];
/// For each input of a state, the target and the output.
type Row = Vec<(usize, String)>;
type Family = fn(&mut Rng) -> Vec<Row>;

const FAMILIES: [(&str, Family); 4] =
    [("handshake", handshake), ("hidden step", hidden_step), ("retries", retries), ("uniform", uniform)];
const SEEN: std::ops::Range<u64> = 0..24;
const UNSEEN: std::ops::Range<u64> = 1000..1096;
/// A change is kept if it brings the cost below this share, because smaller gains are mostly chance.
const WORTH_KEEPING: f64 = 0.98;
const DEFAULT_ROUNDS: usize = 2;
/// The numbers of one style.
const NUMBERS: usize = 8;
/// Enough that no run ends before its hypothesis is right.
const TESTS: u64 = 1_000_000;

/// One input leads on from each step, with a reply half of the time. Most others end in a sink.
fn handshake(rng: &mut Rng) -> Vec<Row> {
    let steps = rng.usize(5..12);
    let inputs = rng.usize(6..12);
    let sink = steps;
    let mut rows = Vec::new();
    for state in 0..steps {
        let refusal = |_| if rng.u32(..7) == 0 { (state, String::new()) } else { (sink, "alert".to_owned()) };
        let mut row: Row = (0..inputs).map(refusal).collect();
        let reply = if rng.bool() { format!("reply {state}") } else { String::new() };
        row[rng.usize(..inputs)] = ((state + 1) % steps, reply);
        rows.push(row);
    }
    rows.push(vec![(sink, "closed".into()); inputs]);
    rows
}

/// A handshake with a flaw: one odd input leads to a copy of a step, which differs from it in one reply.
fn hidden_step(rng: &mut Rng) -> Vec<Row> {
    let mut rows = handshake(rng);
    let step = rng.usize(..rows.len() - 1);
    let mut copy = rows[step].clone();
    let refused: Vec<usize> = (0..copy.len()).filter(|&input| copy[input].1 == "alert").collect();
    let changed = rng.usize(..copy.len());
    copy[changed].1 = "odd".into();
    if let Some(&input) = rng.choice(&refused) {
        rows[step][input] = (rows.len(), String::new());
    }
    rows.push(copy);
    rows
}

/// A deep path with no sink. A wrong input stays, or starts again.
fn retries(rng: &mut Rng) -> Vec<Row> {
    let steps = rng.usize(6..16);
    let inputs = rng.usize(5..10);
    let row = |state: usize| {
        let wrong = |_| if rng.u32(..4) == 0 { (0, "reset".to_owned()) } else { (state, "error".to_owned()) };
        let mut row: Row = (0..inputs).map(wrong).collect();
        row[rng.usize(..inputs)] = ((state + 1) % steps, if state + 1 == steps { "done" } else { "ok" }.into());
        row
    };
    (0..steps).map(row).collect()
}

fn uniform(rng: &mut Rng) -> Vec<Row> {
    let states = rng.usize(10..30);
    (0..states).map(|_| (0..6).map(|_| (rng.usize(..states), rng.u8(..2).to_string())).collect()).collect()
}

fn machine(rows: &[Row]) -> Machine {
    let alphabet = Alphabet::new((0..rows[0].len()).map(|input| input.to_string())).unwrap();
    let targets: Vec<Vec<usize>> = rows.iter().map(|row| row.iter().map(|(target, _)| *target).collect()).collect();
    let outputs: Vec<&String> = rows.iter().flatten().map(|(_, output)| output).collect();
    Machine::new(MachineKind::Mealy, alphabet, &targets, &outputs).unwrap()
}

fn cost(target: &Machine, styles: Styles, seed: u64) -> f64 {
    let mut testing = Testing::default();
    testing.tests = Some(TESTS);
    testing.seed = seed;
    let mut options = Options::default();
    options.equivalence = Equivalence::Testing(testing);
    let alphabet = target.alphabet();
    let mut learner = ModelLearner::new(MachineKind::Mealy.into(), alphabet.clone(), options).unwrap();
    learner.set_tour_styles(styles);
    let mut cost = 0;
    while let Question::Membership(words) = learner.step(Budget::unlimited()).unwrap() {
        let hypothesis = learner.hypothesis().and_then(|model| model.as_machine());
        if hypothesis.is_some_and(|machine| machine.difference(target, Budget::unlimited()) == Ok(None)) {
            break;
        }
        for word in words {
            cost += 1 + word.len();
            learner.observe(&word, Answer::outputs(target.outputs(&alphabet.spell(&word)).unwrap())).unwrap();
        }
    }
    cost as f64
}

fn geometric_mean(costs: Vec<f64>) -> f64 {
    (costs.iter().map(|cost| cost.ln()).sum::<f64>() / costs.len() as f64).exp()
}

fn family_cost(family: Family, styles: Styles, seeds: std::ops::Range<u64>) -> f64 {
    let run = |seed| cost(&machine(&family(&mut Rng::with_seed(seed))), styles, seed);
    geometric_mean(seeds.into_par_iter().map(run).collect())
}

fn total_cost(styles: Styles) -> f64 {
    geometric_mean(FAMILIES.iter().map(|&(_, family)| family_cost(family, styles, SEEN)).collect())
}

/// With one of its numbers, which are counted through both styles, multiplied by `factor`.
fn scaled(mut styles: Styles, number: usize, factor: f64) -> Styles {
    let TourStyle { first, further, decay, mean_length } = &mut styles[number / NUMBERS];
    let odds = [
        &mut first.stays,
        &mut first.goes_back,
        &mut first.ends,
        &mut further.stays,
        &mut further.goes_back,
        &mut further.ends,
    ];
    match odds.into_iter().nth(number % NUMBERS) {
        Some(odds) => *odds *= factor,
        None if number % NUMBERS == NUMBERS - 1 => *mean_length = (f64::from(*mean_length) * factor).ceil() as u32,
        None => *decay = (f64::from(*decay) * factor).ceil() as i32,
    }
    styles
}

fn main() {
    let rounds = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(DEFAULT_ROUNDS);
    let mut fitted = TourStyle::BUILT_IN;
    let built_in_cost = total_cost(fitted);
    let mut fitted_cost = built_in_cost;
    for number in (0..2 * NUMBERS).cycle().take(rounds * 2 * NUMBERS) {
        for factor in [0.5, 2.0] {
            let trial = scaled(fitted, number, factor);
            let trial_cost = total_cost(trial);
            if trial_cost < WORTH_KEEPING * fitted_cost {
                fitted = trial;
                fitted_cost = trial_cost;
            }
        }
    }
    println!(
        "{fitted:#?}\nOn the machines that it has seen, it costs {:.2} of the built-in.",
        fitted_cost / built_in_cost
    );
    for (name, family) in FAMILIES {
        let [built_in, fitted] = [TourStyle::BUILT_IN, fitted].map(|styles| family_cost(family, styles, UNSEEN));
        println!("{name}, unseen: built-in {built_in:.0}, fitted {fitted:.0}, ratio {:.2}", fitted / built_in);
    }
}
