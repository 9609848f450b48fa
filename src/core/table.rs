//! The ordered hash set: a column of keys, and a hash index of their slots.
//!
//! A member keeps its slot until `compact`, which only the caller starts. So a slot number is a
//! valid iterator position, and the caller always knows when positions move.

use std::hash::{BuildHasher, RandomState};

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;
use hashbrown::HashTable;

use super::column::Column;
use super::holes::Holes;
use super::key::Key;
use super::limits::{Full, MAX_MEMBERS, Result};

pub struct Table {
    column: Column,
    holes: Holes,
    index: HashTable<u32>,
    hasher: SeedableRandomState,
    /// String and bigint bytes that holes still take up.
    dead_bytes: usize,
}

impl Table {
    pub fn new() -> Self {
        // foldhash's own seeds come from addresses and the clock; std's come from the OS.
        let seed = RandomState::new().hash_one(0);
        Self {
            column: Column::default(),
            holes: Holes::default(),
            index: HashTable::new(),
            hasher: SeedableRandomState::with_seed(seed, SharedSeed::global_random()),
            dead_bytes: 0,
        }
    }

    /// Builds a table from keys that are known to differ, and so need no lookups. O(n).
    pub fn from_distinct<'a>(mut keys: impl Iterator<Item = Key<'a>>) -> Result<Self> {
        let mut table = Self::new();
        keys.try_for_each(|key| table.append(key, table.slots()))?;
        table.resize_index(table.slots())?;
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
        self.find(self.hasher.hash_one(key), key).is_some()
    }

    /// Returns whether the key is new. Amortised O(1).
    #[inline(always)]
    pub fn insert(&mut self, key: Key) -> Result<bool> {
        let hash = self.hasher.hash_one(key);
        if self.find(hash, key).is_some() {
            return Ok(false);
        }
        if self.len() == self.index.capacity() {
            self.make_room_in_index()?;
        }
        let slot = self.slots() as u32;
        self.append(key, self.len())?;
        self.index.insert_unique(hash, slot, never_grows);
        Ok(true)
    }

    /// Returns whether the key was there, and leaves a hole. O(1), and never allocates.
    #[inline]
    pub fn remove(&mut self, key: Key) -> bool {
        let bucket = self.find(self.hasher.hash_one(key), key);
        bucket.inspect(|&bucket| self.remove_bucket(bucket)).is_some()
    }

    /// Leaves a hole for each member that `keep` rejects. O(n).
    pub fn retain(&mut self, keep: impl Fn(Key) -> bool) {
        for slot in 0..self.slots() {
            let rejected = self.get(slot).filter(|&key| !keep(key));
            if let Some(bucket) = rejected.and_then(|key| self.find(self.hasher.hash_one(key), key)) {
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
    pub fn keys(&self) -> impl Iterator<Item = Key<'_>> {
        (0..self.slots()).filter_map(|slot| self.get(slot))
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
            && let Ok(smaller) = Self::from_distinct(self.keys())
        {
            *self = smaller;
        } else {
            self.refill_index();
        }
    }

    /// Everything allocated, by capacity. O(1).
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.column.bytes() + self.holes.bytes() + self.index.allocation_size()
    }

    #[inline(always)]
    fn find(&self, hash: u64, key: Key) -> Option<usize> {
        self.index.find_bucket_index(hash, |&slot| self.column.get(slot as usize) == key)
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
    fn remove_bucket(&mut self, bucket: usize) {
        if let Ok(entry) = self.index.get_bucket_entry(bucket) {
            let slot = entry.remove().0 as usize;
            self.holes.mark(slot);
            if let Key::Bytes(_, bytes) = self.column.get(slot) {
                self.dead_bytes += bytes.len();
            }
        }
    }

    /// Done here rather than by hashbrown, which would read the column in random order.
    #[cold]
    fn make_room_in_index(&mut self) -> Result<()> {
        let wanted = self.len() + self.len() / 4 + 1;
        if wanted > self.index.num_buckets() / 8 * 7 {
            return self.resize_index(wanted);
        }
        // The index is full of tombstones, not of members.
        self.refill_index();
        Ok(())
    }

    fn resize_index(&mut self, capacity: usize) -> Result<()> {
        let mut index = HashTable::new();
        index.try_reserve(capacity, never_grows).map_err(|_| Full::Memory)?;
        self.index = index;
        self.refill_index();
        Ok(())
    }

    fn refill_index(&mut self) {
        self.index.clear();
        for slot in 0..self.slots() {
            if let Some(hash) = self.get(slot).map(|key| self.hasher.hash_one(key)) {
                self.index.insert_unique(hash, slot as u32, never_grows);
            }
        }
    }
}

fn never_grows(_: &u32) -> u64 {
    unreachable!("the index has room before each insertion")
}
