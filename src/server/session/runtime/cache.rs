//! Keeps values in memory while they are in use.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A value that nobody has used for this long leaves memory.
const IDLE: Duration = Duration::from_secs(300);

pub(crate) struct Cache<K, V>(Mutex<HashMap<K, Slot<V>>>);

struct Slot<V> {
    value: V,
    used: Instant,
}

impl<K: Clone + Eq + Hash, V: Clone> Cache<K, V> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    /// The map stays whole if a holder panics.
    fn slots(&self) -> MutexGuard<'_, HashMap<K, Slot<V>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn len(&self) -> usize {
        self.slots().len()
    }

    /// This counts as a use.
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let mut slots = self.slots();
        let slot = slots.get_mut(key)?;
        slot.used = Instant::now();
        Some(slot.value.clone())
    }

    /// This does not.
    pub fn peek<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.slots().get(key).map(|slot| slot.value.clone())
    }

    /// Gives the value that is there afterwards: an earlier one stays.
    pub fn insert(&self, key: K, value: V) -> V {
        self.slots().entry(key).or_insert(Slot { value, used: Instant::now() }).value.clone()
    }

    pub fn remove<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.slots().remove(key).map(|slot| slot.value)
    }

    pub fn select(&self, wanted: impl Fn(&V) -> bool) -> Vec<V> {
        self.slots().values().map(|slot| &slot.value).filter(|value| wanted(value)).cloned().collect()
    }

    /// Takes out what is not `busy` and has been idle for long, or is not among the `most` recent.
    pub fn evict(&self, most: usize, busy: impl Fn(&V) -> bool) -> Vec<V> {
        let mut slots = self.slots();
        let idle = slots.iter().filter(|(_, slot)| !busy(&slot.value));
        let mut idle: Vec<_> = idle.map(|(key, slot)| (slot.used.elapsed(), key.clone())).collect();
        idle.sort_unstable_by_key(|(age, _)| *age);
        let mut evicted = Vec::new();
        for (rank, (age, key)) in idle.into_iter().enumerate() {
            if rank >= most || age > IDLE {
                evicted.extend(slots.remove(&key).map(|slot| slot.value));
            }
        }
        evicted
    }
}
