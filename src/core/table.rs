//! The ordered hash set: a column of keys, and a hash index of their slots.
//!
//! A member keeps its slot until `compact`, which only the caller starts. So a slot number is a
//! valid iterator position, and the caller always knows when positions move.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;

use super::column::Column;
use super::holes::Holes;
use super::index::Index;
use super::key::Key;
use super::limits::{Full, MAX_MEMBERS, Result};

/// How many keys to `prefetch` at a time.
pub const BATCH: usize = 64;

pub struct Table {
    column: Column,
    holes: Holes,
    index: Index,
    hasher: SeedableRandomState,
    /// String and bigint bytes that holes still take up.
    dead_bytes: usize,
}

impl Table {
    fn new() -> Self {
        // foldhash's own seeds come from addresses and the clock; std's come from the OS.
        let seed = RandomState::new().hash_one(0);
        Self {
            column: Column::default(),
            holes: Holes::default(),
            index: Index::new(),
            hasher: SeedableRandomState::with_seed(seed, SharedSeed::global_random()),
            dead_bytes: 0,
        }
    }

    /// Builds a table from keys that are known to differ, and so need no lookups. O(n).
    pub fn from_distinct<'a>(keys: impl Iterator<Item = Key<'a>>) -> Result<Self> {
        let mut table = Self::unindexed(keys)?;
        table.resize_index(table.slots(), table.slots())?;
        Ok(table)
    }

    /// The copy has no holes. O(n).
    pub fn copy(&self) -> Result<Self> {
        let keys = self.keys(0..self.slots());
        if self.slots() > self.len() {
            return Self::from_distinct(keys);
        }
        // Every key keeps its slot, so the index can be copied rather than built.
        Ok(Self {
            index: self.index.copy()?,
            hasher: self.hasher.clone(),
            ..Self::unindexed(keys)?
        })
    }

    fn unindexed<'a>(mut keys: impl Iterator<Item = Key<'a>>) -> Result<Self> {
        let mut table = Self::new();
        keys.try_for_each(|key| table.append(key, table.slots()))?;
        Ok(table)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.index.len()
    }

    /// Members and holes together.
    #[inline]
    pub fn slots(&self) -> usize {
        self.column.len()
    }

    /// O(1).
    #[inline(always)]
    pub fn contains(&self, key: Key) -> bool {
        self.find(self.hash(key), key).is_some()
    }

    /// Loads what the lookups of a batch of keys will read. These loads overlap, while each
    /// lookup would wait for its own cache misses in turn.
    #[inline]
    pub fn prefetch<'a>(&self, keys: impl Iterator<Item = Key<'a>>) {
        if !self.index.is_cold() {
            return;
        }
        let mut hashes = [0; BATCH];
        hashes.iter_mut().zip(keys).for_each(|(hash, key)| *hash = self.hash(key));
        self.index.prefetch(&hashes);
        for hash in hashes {
            self.index.find(hash, |slot| {
                self.column.prefetch(slot);
                true
            });
        }
    }

    /// For a lookup on its own: makes two of its cache misses overlap.
    #[inline(always)]
    pub fn prefetch_one(&self, key: Key) {
        self.index.prefetch(&[self.hash(key)]);
    }

    /// Returns whether the key is new. Amortised O(1).
    #[inline(always)]
    pub fn insert(&mut self, key: Key) -> Result<bool> {
        let hash = self.hash(key);
        if self.find(hash, key).is_some() {
            return Ok(false);
        }
        let slot = self.slots();
        if self.index.room(slot) == 0 {
            self.make_room_in_index()?;
        }
        self.append(key, self.len())?;
        self.index.insert(hash, slot);
        Ok(true)
    }

    /// Returns the key's slot, which is now a hole. O(1), and never allocates.
    #[inline]
    pub fn remove(&mut self, key: Key) -> Option<usize> {
        self.remove_bucket(self.find(self.hash(key), key)?)
    }

    /// Leaves a hole for each member that `keep` rejects. O(n).
    pub fn retain(&mut self, keep: impl Fn(Key) -> bool) {
        for slot in 0..self.slots() {
            let rejected = self.get(slot).filter(|&key| !keep(key));
            if let Some(bucket) = rejected.and_then(|key| self.find(self.hash(key), key)) {
                self.remove_bucket(bucket);
            }
        }
    }

    /// The member in a slot, or `None` for a hole. O(1).
    #[inline(always)]
    pub fn get(&self, slot: usize) -> Option<Key<'_>> {
        (!self.holes.contains(slot)).then(|| self.column.get(slot))
    }

    /// The first member's slot at or after `from`. Amortised near O(1).
    pub fn seek(&self, from: usize) -> Option<usize> {
        Some(self.holes.skip(from)).filter(|&slot| slot < self.slots())
    }

    #[inline]
    pub fn keys(&self, slots: Range<usize>) -> impl Iterator<Item = Key<'_>> + Clone {
        (slots.start..slots.end.min(self.slots())).filter_map(|slot| self.get(slot))
    }

    pub fn read_numbers(&self, from: usize, out: &mut [f64], hole: f64) -> usize {
        let count = self.column.read_numbers(from, out);
        if self.slots() > self.len() {
            let holes =
                out[..count].iter_mut().zip(from..).filter(|&(_, slot)| self.holes.contains(slot));
            holes.for_each(|(number, _)| *number = hole);
        }
        count
    }

    /// How many more numbers of the present layout are sure to go in, with no allocation.
    pub fn room(&self) -> usize {
        let slots = self.holes.capacity().min(u32::MAX as usize) - self.slots();
        slots
            .min(self.column.room())
            .min(self.index.room(self.slots()))
            .min(MAX_MEMBERS - self.len())
    }

    pub fn holds_only_ints(&self) -> bool {
        matches!(self.column, Column::Ints(_))
    }

    pub fn hole_bitmap(&self) -> impl Iterator<Item = u32> {
        self.holes.bitmap()
    }

    /// Whether holes take a third of the slots or bytes, which pays for a `compact`.
    #[inline]
    pub fn is_sparse(&self) -> bool {
        self.slots() - self.len() > self.len() / 2 || self.dead_bytes > self.column.used_bytes() / 3
    }

    /// Closes up the holes and gives back spare memory. O(n), and works with no memory to spare.
    pub fn compact(&mut self) {
        self.column.retain(|slot| !self.holes.contains(slot));
        self.holes.reset(self.slots());
        self.dead_bytes = 0;
        if self.column.bytes() > 2 * self.column.used_bytes()
            && let Ok(smaller) = Self::from_distinct(self.keys(0..self.slots()))
        {
            *self = smaller;
        } else {
            self.refill_index();
        }
    }

    /// Everything allocated, by capacity. O(1).
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.column.bytes() + self.holes.bytes() + self.index.bytes()
    }

    #[inline(always)]
    fn hash(&self, key: Key) -> u64 {
        self.hasher.hash_one(key)
    }

    #[inline(always)]
    fn find(&self, hash: u64, key: Key) -> Option<usize> {
        // Deciding on the layout here leaves one comparison inside the probe loop.
        match (&self.column, key) {
            (Column::Ints(ints), Key::Int(value)) => {
                self.index.find(hash, |slot| ints[slot] == value)
            }
            (Column::Ints(_), _) => None,
            (Column::Words(words), _) => {
                let bits = key.as_word()?;
                self.index.find(hash, |slot| words[slot] == bits)
            }
            (Column::Mixed(arena), _) => self.index.find(hash, |slot| arena.get(slot) == key),
        }
    }

    #[inline(always)]
    fn append(&mut self, key: Key, members: usize) -> Result<()> {
        if members == MAX_MEMBERS || self.slots() == u32::MAX as usize {
            return Err(Full::Members);
        }
        self.holes.cover(self.slots())?;
        self.column.push(key)
    }

    #[inline]
    fn remove_bucket(&mut self, bucket: usize) -> Option<usize> {
        let slot = self.index.remove(bucket)?;
        self.holes.mark(slot);
        if let Key::Bytes(_, bytes) = self.column.get(slot) {
            self.dead_bytes += bytes.len();
        }
        Some(slot)
    }

    /// Done here rather than by hashbrown, which would read the column in random order.
    #[cold]
    fn make_room_in_index(&mut self) -> Result<()> {
        let wanted = self.len() + self.len() / 4 + 1;
        if !self.index.would_hold(wanted, self.slots()) {
            return self.resize_index(wanted, self.slots() + 1);
        }
        // The index is full of tombstones, not of members.
        self.refill_index();
        Ok(())
    }

    fn resize_index(&mut self, members: usize, slots: usize) -> Result<()> {
        self.index = Index::with_room(members, slots)?;
        self.refill_index();
        Ok(())
    }

    fn refill_index(&mut self) {
        self.index.clear();
        for from in (0..self.slots()).step_by(BATCH) {
            let slots = from..self.slots().min(from + BATCH);
            let mut hashes = [0; BATCH];
            for (hash, slot) in hashes.iter_mut().zip(slots.clone()) {
                *hash = self.hash(self.column.get(slot));
            }
            self.index.prefetch(&hashes);
            for (hash, slot) in hashes.into_iter().zip(slots) {
                if !self.holes.contains(slot) {
                    self.index.insert(hash, slot);
                }
            }
        }
    }
}
