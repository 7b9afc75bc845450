//! Hash tables for millions of keys that live on the heap.
//!
//! The standard map visits its keys in hash order when it grows and when it is dropped, and misses
//! the cache on each. These keep the hashes, and hold the keys in the order of their arrival.

use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};

/// Finds items that the caller stores, by their position.
#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    /// A hash and a position, by open addressing.
    slots: Vec<(u32, u32)>,
    len: usize,
}

const VACANT: u32 = u32::MAX;

pub(crate) fn hash(key: impl Hash) -> u32 {
    (FxBuildHasher
        .hash_one(key)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        >> 32) as u32
}

impl Index {
    /// The position with this hash that `is_match` accepts.
    #[inline]
    pub fn find(&self, hash: u32, is_match: impl Fn(usize) -> bool) -> Option<usize> {
        let mask = self.slots.len().checked_sub(1)?;
        let mut slot = hash as usize & mask;
        loop {
            match self.slots[slot] {
                (_, VACANT) => return None,
                (stored, position) if stored == hash && is_match(position as usize) => {
                    return Some(position as usize);
                }
                _ => slot = (slot + 1) & mask,
            }
        }
    }

    /// Files the next position under a hash.
    pub fn push(&mut self, hash: u32) {
        if 2 * self.len >= self.slots.len() {
            let larger = vec![(0, VACANT); (4 * self.len).max(8)];
            for entry in std::mem::replace(&mut self.slots, larger)
                .into_iter()
                .filter(|entry| entry.1 != VACANT)
            {
                self.place(entry);
            }
        }
        self.place((hash, self.len as u32));
        self.len += 1;
    }

    fn place(&mut self, entry: (u32, u32)) {
        let mask = self.slots.len() - 1;
        let mut slot = entry.0 as usize & mask;
        while self.slots[slot].1 != VACANT {
            slot = (slot + 1) & mask;
        }
        self.slots[slot] = entry;
    }
}

/// A map that only grows.
pub(crate) struct Table<K, V> {
    index: Index,
    entries: Vec<(K, V)>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table {
            index: Index::default(),
            entries: Vec::new(),
        }
    }
}

impl<K: Hash + Eq, V> Table<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.entries[self.position(hash(key), key)?].1)
    }

    pub fn get_or_insert(&mut self, key: K, value: impl FnOnce(&K) -> V) -> &mut V {
        let hash = hash(&key);
        let position = self.position(hash, &key).unwrap_or_else(|| {
            let value = value(&key);
            self.index.push(hash);
            self.entries.push((key, value));
            self.entries.len() - 1
        });
        &mut self.entries[position].1
    }

    fn position(&self, hash: u32, key: &K) -> Option<usize> {
        self.index
            .find(hash, |position| self.entries[position].0 == *key)
    }
}

#[cfg(test)]
mod tests {
    use super::Table;
    use crate::random::Random;
    use std::collections::HashMap;

    #[test]
    fn it_agrees_with_the_standard_map() {
        let (mut random, mut ours, mut theirs) = (Random::new(1), Table::default(), HashMap::new());
        for value in 0..5000 {
            let key = random.below(2000);
            assert_eq!(ours.get(&key), theirs.get(&key));
            assert_eq!(
                ours.get_or_insert(key, |_| value),
                theirs.entry(key).or_insert(value)
            );
        }
    }
}
