//! Keeps the work in proportion when the basis is large.
//!
//! Comparing each frontier node with each state takes quadratic time. So a *bucket* with many states is split by
//! their responses to a suffix or two, and a node is compared only with the states of the bucket that its own
//! responses lead to. It is apart from all the others. A small machine has one bucket, and pays nothing for this.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::model::machine::{Label, MachineKind, ObservationTree};
use crate::model::word::{NodeId, Word};

/// The bucket that every node starts in.
pub(super) const FIRST_BUCKET: usize = 0;

/// A bucket with more states is split. Nearly all protocols have fewer.
pub(super) const LARGEST_BUCKET: usize = 64;

/// Once the first has been split the machine is large, and smaller buckets save more time than they cost in questions.
/// Where a word shows one output, every state gets a bucket of its own, as in Kearns and Vazirani's learner (1994).
const LARGEST_LATER_MEALY_BUCKET: usize = 16;

pub(super) struct DiscriminationTree {
    buckets: Vec<Bucket>,
}

#[derive(Default)]
pub(super) struct Bucket {
    pub states: Vec<usize>,
    /// The transitions whose frontier nodes have come to rest here.
    pub transitions: Vec<usize>,
    /// It takes no more states, because it is about to be split.
    pub is_closed: bool,
    /// Once it is split, it is empty.
    fork: Option<Fork>,
}

type Response = SmallVec<[Label; 2]>;

struct Fork {
    suffixes: Vec<Word>,
    buckets: HashMap<Response, usize>,
}

impl Fork {
    fn response(&self, seen: &ObservationTree, node: NodeId) -> Option<Response> {
        let mut labels = Response::new();
        for suffix in &self.suffixes {
            match seen.kind.is_mealy() {
                true => labels.extend(seen.response(node, suffix)?),
                false => labels.push(seen.last_label(node, suffix)?),
            }
        }
        Some(labels)
    }
}

/// How far a node gets.
pub(super) enum Sifted {
    Rests(usize),
    /// Its responses to the suffixes of this bucket are not known.
    Waits(usize),
}

impl DiscriminationTree {
    pub fn new() -> Self {
        Self { buckets: vec![Bucket::default()] }
    }

    pub fn bucket(&mut self, bucket: usize) -> &mut Bucket {
        &mut self.buckets[bucket]
    }

    pub fn is_overfull(&self, bucket: usize, kind: MachineKind) -> bool {
        let largest = match bucket {
            FIRST_BUCKET => LARGEST_BUCKET,
            _ if kind.is_mealy() => LARGEST_LATER_MEALY_BUCKET,
            _ => 1,
        };
        self.buckets[bucket].states.len() > largest
    }

    /// What a node that waits in `bucket` must be asked.
    pub fn suffixes(&self, bucket: usize) -> &[Word] {
        self.buckets[bucket].fork.as_ref().map_or(&[], |fork| &fork.suffixes)
    }

    /// Lets `node` sink from `bucket`. A word that has not been asked has no node.
    pub fn sift(&mut self, seen: &ObservationTree, node: Option<NodeId>, mut bucket: usize) -> Sifted {
        loop {
            let unused = self.buckets.len();
            let Some(fork) = &mut self.buckets[bucket].fork else { return Sifted::Rests(bucket) };
            let Some(response) = node.and_then(|node| fork.response(seen, node)) else {
                return Sifted::Waits(bucket);
            };
            bucket = *fork.buckets.entry(response).or_insert(unused);
            if bucket == unused {
                self.buckets.push(Bucket::default());
            }
        }
    }

    /// Gives what was in `bucket`, which must all be sifted again.
    pub fn split(&mut self, bucket: usize, suffixes: Vec<Word>) -> Bucket {
        let fork = Some(Fork { suffixes, buckets: HashMap::new() });
        std::mem::replace(&mut self.buckets[bucket], Bucket { fork, ..Bucket::default() })
    }
}
