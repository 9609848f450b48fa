//! The hash index of a column: finds the row of a key.

use std::hash::{BuildHasher, RandomState};

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;

use super::buckets::Buckets;
use super::column::Column;
use crate::core::key::Key;
use crate::core::limits::Result;

/// How many keys to `prefetch` at a time.
pub const BATCH: usize = 64;

pub struct Index {
    pub buckets: Buckets,
    hasher: SeedableRandomState,
}

impl Index {
    /// An empty one, with room for `members` that are numbered below `rows`.
    pub fn with_room(members: usize, rows: usize) -> Result<Self> {
        // foldhash's own seeds come from addresses and the clock; std's come from the OS.
        let seed = RandomState::new().hash_one(0);
        let hasher = SeedableRandomState::with_seed(seed, SharedSeed::global_random());
        Ok(Self { buckets: Buckets::with_room(members, rows)?, hasher })
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { buckets: self.buckets.copy()?, hasher: self.hasher.clone() })
    }

    #[inline(always)]
    pub fn hash(&self, key: Key) -> u64 {
        self.hasher.hash_one(key)
    }

    #[inline(always)]
    pub fn find(&self, column: &Column, hash: u64, key: Key) -> Option<usize> {
        // Makes two of the lookup's cache misses overlap.
        self.buckets.prefetch(&[hash]);
        // Deciding on the layout here leaves one comparison inside the probe loop.
        match (column, key) {
            (Column::Ints(ints), Key::Int(value)) => {
                self.buckets.find(hash, |row| ints[row] == value)
            }
            (Column::Ints(_), _) => None,
            (Column::Words(words), _) => {
                let bits = key.as_word()?;
                self.buckets.find(hash, |row| words[row] == bits)
            }
            (Column::Mixed(arena), _) => self.buckets.find(hash, |row| arena.get(row) == key),
        }
    }

    /// Loads what the lookups of a batch of keys will read. These loads overlap, while each
    /// lookup would wait for its own cache misses in turn.
    #[inline]
    pub fn prefetch<'a>(&self, column: &Column, keys: impl Iterator<Item = Key<'a>>) {
        if !self.buckets.is_cold() {
            return;
        }
        let mut hashes = [0; BATCH];
        let count = hashes.iter_mut().zip(keys).map(|(hash, key)| *hash = self.hash(key)).count();
        self.buckets.prefetch(&hashes[..count]);
        for &hash in &hashes[..count] {
            self.buckets.find(hash, |row| {
                column.prefetch(row);
                true
            });
        }
    }

    /// Done here rather than by hashbrown, which would read the column in random order.
    pub fn refill(&mut self, column: &Column, is_live: impl Fn(usize) -> bool) {
        self.buckets.clear();
        for from in (0..column.len()).step_by(BATCH) {
            let rows = from..column.len().min(from + BATCH);
            let mut hashes = [0; BATCH];
            for (hash, row) in hashes.iter_mut().zip(rows.clone()) {
                *hash = self.hash(column.get(row));
            }
            self.buckets.prefetch(&hashes);
            for (hash, row) in hashes.into_iter().zip(rows) {
                if is_live(row) {
                    self.buckets.insert(hash, row);
                }
            }
        }
    }
}
