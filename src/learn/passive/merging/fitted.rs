//! From a log to a complete machine, and what speaks for it.

use std::collections::BTreeMap;

use super::guesses::completed;
use super::search::MergeSearch;
use super::traces::{LoggedTrace, Traces};
use super::tree::NONE;
use crate::budget::Budget;
use crate::error::{Error, Result, counted, name_lines};
use crate::learn::passive::report::{FitOptions, FittedModel, HeldOut};
use crate::learn::passive::sample::Sample;
use crate::model::machine::{Label, Machine, MachineKind, ReplyShares, SeenCounts};

const DEFAULT_MOST_STATES: usize = 10_000;
/// One trace in so many is held out from a second fit, which searches for a shorter time.
const HELD_OUT: usize = 10;
const HASTE_WITH_HELD_OUT: u64 = 3;
/// A machine that predicts a lower share of the held-out traces may have learned the rest by heart.
const WEAK_SHARE: f64 = 0.65;

/// A small machine that agrees with every trace of `sample`, by evidence-driven state merging. It is complete, and tells
/// how often each transition was [seen](Machine::seen). A Moore machine takes the outputs of a Mealy sample as the
/// labels of the states that the steps lead to.
pub fn fit_machine(sample: &Sample, kind: MachineKind, options: &FitOptions, budget: Budget) -> Result<FittedModel> {
    let traces = Traces::of(sample, kind, budget)?;
    let all: Vec<&LoggedTrace> = traces.all.iter().collect();
    let (mut machine, mut stopped) = merged(&traces, &all, options, 1, budget)?;
    count_transitions(&mut machine, &traces);
    let mut held_out = HeldOut::default();
    if stopped.is_none() && all.len() >= HELD_OUT {
        match hold_out(&traces, options, budget) {
            Ok(score) => held_out = score,
            Err(error) => stopped = budget.check().err().map(|_| error),
        }
    }
    let mut outvoted: Vec<usize> =
        all.iter().filter(|trace| !traces.is_predicted(&machine, trace)).map(|trace| trace.line).collect();
    outvoted.sort_unstable();
    let mut warnings = Vec::new();
    if !outvoted.is_empty() {
        warnings.push(("outvoted", format!("It outvotes an answer in the traces at {}.", name_lines(&outvoted))));
    }
    if held_out.predicted.is_some_and(|predicted| (predicted as f64) < WEAK_SHARE * held_out.words as f64) {
        let advice = if options.unreliable { "" } else { ", or --unreliable if some answers are wrong" };
        warnings.push(("weak_evidence", format!("It predicts new traces badly. Give more of them{advice}.")));
    }
    let shown = describe(&machine, all.len(), outvoted.len(), held_out);
    Ok(FittedModel { model: machine.into(), held_out, shown, warnings, stopped })
}

/// As [`fit_machine`], without its evidence.
pub(in crate::learn::passive) fn machine_of(
    sample: &Sample,
    kind: MachineKind,
    options: &FitOptions,
    budget: Budget,
) -> Result<Machine> {
    let traces = Traces::of(sample, kind, budget)?;
    Ok(merged(&traces, &traces.all.iter().collect::<Vec<_>>(), options, 1, budget)?.0)
}

/// The machine of `some` of the `traces`, and the error of the budget if that ended the search early.
fn merged(
    traces: &Traces,
    some: &[&LoggedTrace],
    options: &FitOptions,
    haste: u64,
    budget: Budget,
) -> Result<(Machine, Option<Error>)> {
    let symbols = traces.alphabet.len();
    let search = MergeSearch {
        symbols,
        has_outputs: traces.kind.is_mealy(),
        is_unreliable: options.unreliable,
        most_states: options.states.unwrap_or(DEFAULT_MOST_STATES),
        seed: options.seed,
        haste,
    };
    let (partial, stopped) = search.run(&traces.tree(some, options.unreliable, budget)?, budget)?;
    // What has been found is not given up for want of time.
    let budget = if stopped.is_some() { Budget::unlimited() } else { budget };
    let steps = completed(&partial.steps, budget)?;
    let with_outputs = if traces.kind.is_mealy() { 0..symbols } else { symbols..symbols + 1 };
    let outputs = steps.iter().flat_map(|steps| &steps[with_outputs.clone()]).map(|step| step.output);
    let mut names = traces.outputs.clone();
    let unknown = if names.len() == 0 { names.intern("0") } else { 0 };
    let mut machine = Machine {
        kind: traces.kind,
        alphabet: traces.alphabet.clone(),
        states: steps.len(),
        start: 0,
        targets: steps.iter().flat_map(|steps| &steps[..symbols]).map(|step| step.target).collect(),
        labels: outputs.map(|output| if output == NONE { unknown } else { output }).collect(),
        names,
        shares: ReplyShares::new(),
        seen: SeenCounts::new(),
    };
    if options.unreliable {
        take_commonest_outputs(&mut machine, traces, some);
    }
    Ok((machine.minimize(budget)?, stopped))
}

fn take_commonest_outputs(machine: &mut Machine, traces: &Traces, some: &[&LoggedTrace]) {
    let mut votes: BTreeMap<(usize, Label), usize> = BTreeMap::new();
    for trace in some {
        traces.follow(machine, trace, |state, (symbol, output)| {
            if output != NONE {
                *votes.entry((traces.place_of_output(state, symbol), output)).or_default() += 1;
            }
        });
    }
    let mut most = vec![0; machine.labels.len()];
    for ((place, output), count) in votes {
        if count > most[place] {
            most[place] = count;
            machine.labels[place] = output;
        }
    }
}

fn count_transitions(machine: &mut Machine, traces: &Traces) {
    let mut counts = vec![vec![0; traces.alphabet.len() + 1]; machine.states];
    for trace in &traces.all {
        traces.follow(machine, trace, |state, (symbol, _)| counts[state][symbol as usize] += 1);
    }
    for (state, counts) in (0..).zip(counts) {
        machine.seen.extend(traces.alphabet.symbols().map(|symbol| ((state, symbol), counts[symbol as usize])));
    }
}

fn hold_out(traces: &Traces, options: &FitOptions, budget: Budget) -> Result<HeldOut> {
    let mut shuffled: Vec<&LoggedTrace> = traces.all.iter().collect();
    fastrand::Rng::with_seed(options.seed).shuffle(&mut shuffled);
    let (held_out, rest) = shuffled.split_at(shuffled.len() / HELD_OUT);
    let (machine, _) = merged(traces, rest, options, HASTE_WITH_HELD_OUT, budget)?;
    let predicted = held_out.iter().filter(|trace| traces.is_predicted(&machine, trace)).count();
    Ok(HeldOut { words: held_out.len(), predicted: Some(predicted), ..HeldOut::default() })
}

fn describe(machine: &Machine, traces: usize, outvoted: usize, held_out: HeldOut) -> String {
    let all = counted(traces as u64, "trace");
    let mut text = match outvoted {
        0 => format!("It agrees with all of {all}."),
        _ => format!("It agrees with {} of {all}.", traces - outvoted),
    };
    let guesses = machine.seen.values().filter(|&&count| count == 0).count();
    if guesses > 0 {
        let transitions = counted(machine.seen.len() as u64, "transition");
        text += &format!(" Of its {transitions}, the traces never took {guesses}, which it guesses.");
    }
    match held_out.predicted {
        Some(predicted) => {
            let left_out = counted(held_out.words as u64, "trace");
            text + &format!(" Fitted again without {left_out}, it predicted {predicted} of them.")
        }
        None => text + " No trace was held out, so nothing shows how well it predicts others.",
    }
}
