//! Chooses the suffix that rules out most of a frontier node's candidates.
//!
//! Only what has been seen after the candidates counts, so the answer is sure to rule one out.

use super::apart::witness;
use crate::model::machine::ObservationTree;
use crate::model::word::{NodeId, Symbol, Word, distinct, random_word};

/// The most rivals of the likeliest candidate whose separating suffixes are tried.
const MOST_TRIED: usize = 12;
/// Fewer will do where a word shows one output, because there no suffix is much better than another.
const MOST_TRIED_FOR_ONE_OUTPUT: usize = 4;
/// A suffix is made longer at most this often.
const MOST_EXTENSIONS: usize = 4;

/// A Mealy machine's bucket is split by suffixes of at least this length, so that it is seldom split again.
const SPLITTING_LENGTH: usize = 6;

/// A state that a node may be.
#[derive(Clone, Copy)]
pub(super) struct WeighedState {
    pub node: NodeId,
    /// How likely it is, in proportion to the others.
    pub odds: u64,
}

/// `None` if no two of the `candidates` are apart.
pub(super) fn separator(seen: &ObservationTree, candidates: &[WeighedState]) -> Option<Word> {
    let likeliest = candidates.iter().rev().max_by_key(|candidate| candidate.odds)?;
    let others = candidates.iter().filter(|other| other.node != likeliest.node);
    let most = if seen.kind.is_mealy() { MOST_TRIED } else { MOST_TRIED_FOR_ONE_OUTPUT };
    let witnesses =
        others.step_by(candidates.len().div_ceil(most)).filter_map(|other| witness(seen, likeliest.node, other.node));
    let mut suffixes = distinct(witnesses.chain(halving(seen, candidates)).collect());
    if seen.kind.is_mealy() && candidates.len() > 2 {
        for suffix in &mut suffixes {
            lengthen(seen, candidates, suffix);
        }
    }
    suffixes.into_iter().max_by_key(|suffix| (ruled_out(seen, candidates, suffix), std::cmp::Reverse(suffix.len())))
}

/// If the candidates stand in a chain, then what tells two in the middle apart halves it. That is a long suffix.
fn halving(seen: &ObservationTree, candidates: &[WeighedState]) -> Option<Word> {
    let [first, second] = candidates.get((candidates.len() / 2).checked_sub(1)?..)?.first_chunk()?;
    witness(seen, first.node, second.node).filter(|suffix| suffix.len() > SPLITTING_LENGTH)
}

/// Those that divide the states at these `nodes` finely.
pub(super) fn splitting_suffixes(seen: &ObservationTree, nodes: &[NodeId], symbols: usize) -> Vec<Word> {
    let candidates: Vec<_> = nodes.iter().map(|&node| WeighedState { node, odds: 1 }).collect();
    let mut suffixes = vec![separator(seen, &candidates).unwrap_or_default()];
    if seen.kind.is_mealy() {
        // However long a suffix is, it cannot part two states that its first symbol merges. So there is a second.
        suffixes.extend(suffixes[0].first().map(|first| vec![(first + 1) % symbols as Symbol]));
        let mut rng = fastrand::Rng::with_seed(nodes[0].into());
        for suffix in &mut suffixes {
            suffix.extend(random_word(&mut rng, SPLITTING_LENGTH.saturating_sub(suffix.len()), symbols));
        }
    }
    suffixes
}

/// A Mealy machine shows every output, so a suffix can go on to part the candidates that it has not parted yet.
fn lengthen(seen: &ObservationTree, candidates: &[WeighedState], suffix: &mut Word) {
    for _ in 0..MOST_EXTENSIONS {
        let mut groups = groups(seen, candidates, suffix);
        groups.sort_by_key(|group| std::cmp::Reverse(total_odds(group) * (group.len() as u64 - 1)));
        let Some(more) = groups.iter().find_map(|group| parting(seen, group, suffix)) else { return };
        suffix.extend(more);
    }
}

/// What parts the likeliest of `group` from another, when it follows `suffix`.
fn parting(seen: &ObservationTree, group: &[WeighedState], suffix: &[Symbol]) -> Option<Word> {
    let likeliest = group.iter().max_by_key(|candidate| candidate.odds)?;
    let from = seen.tree.follow(likeliest.node, suffix)?;
    let others = group.iter().filter(|other| other.node != likeliest.node).take(MOST_TRIED);
    others.filter_map(|other| witness(seen, from, seen.tree.follow(other.node, suffix)?)).min_by_key(Vec::len)
}

/// The candidates whose response to `suffix` is known, grouped by it.
fn groups(seen: &ObservationTree, candidates: &[WeighedState], suffix: &[Symbol]) -> Vec<Vec<WeighedState>> {
    let with_response = |&candidate: &WeighedState| Some((seen.response(candidate.node, suffix)?, candidate));
    let mut responses: Vec<_> = candidates.iter().filter_map(with_response).collect();
    responses.sort_by(|a, b| a.0.cmp(&b.0));
    let alike = responses.chunk_by(|a, b| a.0 == b.0);
    alike.map(|group| group.iter().map(|&(_, candidate)| candidate).collect()).collect()
}

fn total_odds(group: &[WeighedState]) -> u64 {
    group.iter().map(|candidate| candidate.odds).sum()
}

/// In proportion to how many candidates the answer to `suffix` can be expected to rule out.
fn ruled_out(seen: &ObservationTree, candidates: &[WeighedState], suffix: &[Symbol]) -> u64 {
    if !seen.kind.is_mealy() {
        return parted(&groups(seen, candidates, suffix));
    }
    // Two candidates are parted at one step, and only up to there must their responses be known.
    let mut total = 0;
    let mut alike = vec![candidates.to_vec()];
    for &symbol in suffix {
        for group in std::mem::take(&mut alike) {
            let step = |old: &WeighedState| Some(WeighedState { node: seen.tree.child(old.node, symbol)?, ..*old });
            let mut moved: Vec<WeighedState> = group.iter().filter_map(step).collect();
            let output = |candidate: &WeighedState| seen.tree.value(candidate.node);
            moved.sort_by_key(output);
            let parts: Vec<_> = moved.chunk_by(|a, b| output(a) == output(b)).map(<[_]>::to_vec).collect();
            total += parted(&parts);
            alike.extend(parts.into_iter().filter(|part| part.len() > 1));
        }
    }
    total
}

/// For each candidate, its odds times the number of those in other groups.
fn parted(groups: &[Vec<WeighedState>]) -> u64 {
    let all: usize = groups.iter().map(Vec::len).sum();
    groups.iter().map(|group| total_odds(group) * (all - group.len()) as u64).sum()
}
