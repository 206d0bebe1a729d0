//! Simplifies registers by small steps: a multiple of one is added to another, or one is scaled.
//!
//! The multiples that are tried are those that make some weight zero. Where no step helps, a few that cost little are
//! taken at random, and the descent goes on from there.

use fastrand::Rng;

use super::numbers::Numbers;
use super::registers::Registers;
use crate::error::Result;
use crate::model::weighted::readable::quota::Quota;

/// Each weight that a step changes proposes a multiple, up to a limit. The multiples that are proposed most are tried.
const MOST_PROPOSERS: usize = 24;
const MOST_TRIED: usize = 4;
/// The search ends after a run of random moves that have not helped. More registers allow a longer run.
const PATIENCE: usize = 2;
const PATIENCE_A_REGISTER: usize = 6;
const STEPS_A_JOLT: usize = 3;
/// A gain below this is rounding.
const LEAST_GAIN: f64 = 1e-6;
/// What a step costs beside its weights, in operations.
const OVERHEAD: usize = 32;

/// The simplest that it finds in the order of `start`, then with the result as a register, and then without.
pub(super) fn descend<R: Numbers>(mut start: Registers<R>, quota: &Quota) -> Result<Vec<Registers<R>>> {
    let mut found = Vec::new();
    if start.is_triangular() {
        let mut ordered = search(start.with_order(true), &quota.part(3))?;
        start = ordered.with_order(false);
        share_tables(&mut ordered);
        found.push(ordered);
    }
    let mut fixed = search(start, &quota.part(2))?;
    let free = search(fixed.with_free_result(), quota)?;
    share_tables(&mut fixed);
    found.extend([fixed, free]);
    Ok(found)
}

fn search<R: Numbers>(mut best: Registers<R>, quota: &Quota) -> Result<Registers<R>> {
    let mut rng = Rng::with_seed(0);
    settle(&mut best, quota)?;
    let mut idle = 0;
    while idle < PATIENCE + PATIENCE_A_REGISTER * best.len().saturating_sub(2) && quota.left() > 0 {
        let mut tried = best.clone();
        jolt(&mut tried, &mut rng);
        settle(&mut tried, quota)?;
        let gain = best.cost() - tried.cost();
        idle = if gain > LEAST_GAIN { 0 } else { idle + 1 };
        if gain > -LEAST_GAIN {
            best = tried;
        }
    }
    Ok(best)
}

/// Takes steps until none helps.
fn settle<R: Numbers>(registers: &mut Registers<R>, quota: &Quota) -> Result<()> {
    let count = registers.len();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for target in 0..count {
            if registers.is_fixed(target) {
                continue;
            }
            for source in (0..count).rev() {
                if !registers.may_add(target, source) {
                    continue;
                }
                let step = Shear::new(registers, target, source);
                if !quota.spend(OVERHEAD + count * registers.matrices.len() + MOST_TRIED * step.weights.len())? {
                    return Ok(());
                }
                if let Some(times) = step.best(&registers.ring) {
                    registers.add(target, &times, source);
                    has_changed = true;
                }
            }
            has_changed |= rescale(registers, target);
        }
    }
    Ok(())
}

fn jolt<R: Numbers>(registers: &mut Registers<R>, rng: &mut Rng) {
    for _ in 0..rng.usize(1..=STEPS_A_JOLT) {
        let [target, source] = [(); 2].map(|()| rng.usize(..registers.len()));
        if registers.may_add(target, source) {
            let proposals = Shear::new(registers, target, source).proposals(&registers.ring);
            let times = rng.choice(proposals).unwrap_or_else(|| registers.ring.one());
            registers.add(target, &times, source);
        }
    }
}

/// A weight that becomes `now` + `slope`·t + `curve`·t², when t times one register is added to another.
struct Moving<W> {
    now: W,
    slope: W,
    curve: Option<W>,
}

struct Shear<W> {
    weights: Vec<Moving<W>>,
}

impl<W: Clone + PartialEq> Shear<W> {
    fn new<R: Numbers<Weight = W>>(registers: &Registers<R>, target: usize, source: usize) -> Self {
        let ring = &registers.ring;
        let mut weights = Vec::new();
        let mut add = |now: &W, slope: &W, is_negated: bool| {
            if !ring.is_zero(slope) {
                let slope = if is_negated { ring.neg(slope) } else { slope.clone() };
                weights.push(Moving { now: now.clone(), slope, curve: None });
            }
        };
        add(&registers.initial[target], &registers.initial[source], false);
        add(&registers.finals[source], &registers.finals[target], true);
        for matrix in &registers.matrices {
            for (other, row) in matrix.iter().enumerate() {
                if other != source {
                    add(&row[target], &row[source], false);
                }
                if other != target {
                    add(&matrix[source][other], &matrix[target][other], true);
                }
            }
        }
        for matrix in &registers.matrices {
            let slope = ring.sub(&matrix[source][source], &matrix[target][target]);
            let curve = Some(ring.neg(&matrix[target][source])).filter(|curve| !ring.is_zero(curve));
            if !ring.is_zero(&slope) || curve.is_some() {
                weights.push(Moving { now: matrix[source][target].clone(), slope, curve });
            }
        }
        Self { weights }
    }

    /// The multiples that make a weight zero, with those that do so most often first.
    fn proposals<R: Numbers<Weight = W>>(&self, ring: &R) -> Vec<W> {
        let can_vanish = |weight: &&Moving<W>| !ring.is_zero(&weight.now) && !ring.is_zero(&weight.slope);
        let stride = self.weights.iter().filter(can_vanish).count().div_ceil(MOST_PROPOSERS).max(1);
        let mut votes: Vec<(W, usize)> = Vec::new();
        for Moving { now, slope, .. } in self.weights.iter().filter(can_vanish).step_by(stride) {
            let times = ring.quotient(&ring.neg(now), slope);
            match votes.iter_mut().find(|(other, _)| *other == times) {
                Some((_, count)) => *count += 1,
                None if ring.is_zero(&times) => {}
                None => votes.push((times, 1)),
            }
        }
        votes.sort_by_cached_key(|(times, count)| (std::cmp::Reverse(*count), ring.cost(times) as u64));
        votes.into_iter().map(|(times, _)| times).collect()
    }

    fn best<R: Numbers<Weight = W>>(&self, ring: &R) -> Option<W> {
        let after = |weight: &Moving<W>, times: &W| {
            let bend = weight.curve.as_ref().map(|curve| ring.add(&weight.slope, &ring.mul(curve, times)));
            ring.cost(&ring.add(&weight.now, &ring.mul(bend.as_ref().unwrap_or(&weight.slope), times)))
        };
        let mut least = self.weights.iter().map(|weight| ring.cost(&weight.now)).sum::<f64>() - LEAST_GAIN;
        let mut best = None;
        for times in self.proposals(ring).into_iter().take(MOST_TRIED) {
            let cost = self.weights.iter().map(|weight| after(weight, &times)).sum();
            if cost < least {
                least = cost;
                best = Some(times);
            }
        }
        best
    }
}

/// Scales a `register` so that one of its weights becomes one, if that helps. Says whether it has.
fn rescale<R: Numbers>(registers: &mut Registers<R>, register: usize) -> bool {
    let ring = &registers.ring;
    let mut taken = vec![&registers.initial[register]];
    let mut given = vec![&registers.finals[register]];
    for matrix in &registers.matrices {
        for other in (0..registers.len()).filter(|&other| other != register) {
            taken.push(&matrix[other][register]);
            given.push(&matrix[register][other]);
        }
    }
    taken.retain(|weight| !ring.is_zero(weight));
    given.retain(|weight| !ring.is_zero(weight));
    let cost = |unit: &R::Weight| {
        let inverse = ring.inverse(unit)?;
        let taken = taken.iter().map(|weight| ring.cost(&ring.mul(weight, unit)));
        Some(taken.chain(given.iter().map(|weight| ring.cost(&ring.mul(weight, &inverse)))).sum::<f64>())
    };
    let mut units = vec![ring.neg(&ring.one())];
    units.extend(taken.iter().take(MOST_TRIED).filter_map(|weight| ring.inverse(weight)));
    units.extend(given.iter().take(MOST_TRIED).map(|&weight| weight.clone()));
    let now = cost(&ring.one()).unwrap_or_default();
    let best = units.into_iter().filter_map(|unit| Some((cost(&unit)?, unit))).min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((_, unit)) = best.filter(|(cost, _)| *cost < now - LEAST_GAIN) else { return false };
    registers.scale(register, &unit);
    true
}

/// A running total may be shifted by a constant at no cost to its own update. A second total that takes from it then has
/// another table. It reads best if that is the first one's, because then it just adds the first one's new value.
fn share_tables<R: Numbers>(registers: &mut Registers<R>) {
    let Some(constant) = registers.constant else { return };
    let ring = registers.ring.clone();
    let count = registers.len();
    for (first, second) in (0..count).flat_map(|first| (0..count).map(move |second| (first, second))) {
        let matrices = &registers.matrices;
        let Some(sample) =
            matrices.first().filter(|_| first != second && second != constant && !registers.is_fixed(first))
        else {
            continue;
        };
        let gap = |matrix: &Vec<Vec<R::Weight>>| ring.sub(&matrix[constant][second], &matrix[constant][first]);
        let has_table = matrices.iter().any(|matrix| matrix[constant][first] != sample[constant][first]);
        let are_totals =
            matrices.iter().all(|matrix| matrix[first][first] == ring.one() && matrix[first][second] == ring.one());
        if has_table && are_totals && matrices.iter().all(|matrix| gap(matrix) == gap(sample)) {
            registers.add(first, &gap(sample), constant);
        }
    }
}
