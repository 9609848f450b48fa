//! The hash index: slot numbers, found by their key's hash. It never sees a key.

use std::ptr;

use hashbrown::HashTable;

use super::limits::{Full, Result};
use super::prefetch::prefetch;

/// Two bytes a slot number while they fit, which makes a small table a quarter smaller.
pub enum Index {
    Narrow(HashTable<u16>),
    Wide(HashTable<u32>),
}

/// How many slots a narrow index can number. Tests use a limit that they cross often.
const NARROW_SLOTS: usize = if cfg!(test) { 1 << 8 } else { 1 << 16 };

macro_rules! either {
    ($index:expr, $table:ident => $body:expr) => {
        match $index {
            Index::Narrow($table) => $body,
            Index::Wide($table) => $body,
        }
    };
}

impl Index {
    pub fn new() -> Self {
        Self::Narrow(HashTable::new())
    }

    /// An empty index with room for `members`, numbered below `slots`.
    pub fn with_room(members: usize, slots: usize) -> Result<Self> {
        let mut index =
            if slots <= NARROW_SLOTS { Self::new() } else { Self::Wide(HashTable::new()) };
        either!(&mut index, table => table.try_reserve(members, never_grows))
            .map_err(|_| Full::Memory)?;
        Ok(index)
    }

    #[inline]
    pub fn len(&self) -> usize {
        either!(self, table => table.len())
    }

    /// How many times `insert` may be called, for the slots from `slot` on.
    #[inline]
    pub fn room(&self, slot: usize) -> usize {
        let buckets = either!(self, table => table.capacity() - table.len());
        buckets.min(self.slot_limit() - slot)
    }

    /// Whether `members`, numbered up to `slot`, would fit after a `clear` of the tombstones.
    pub fn would_hold(&self, members: usize, slot: usize) -> bool {
        slot < self.slot_limit() && members <= self.full_capacity()
    }

    pub fn copy(&self) -> Result<Self> {
        let mut copy = Self::with_room(self.full_capacity(), self.slot_limit())?;
        // `clone` aborts if it cannot allocate. With as many buckets, `clone_from` need not.
        match (&mut copy, self) {
            (Self::Narrow(to), Self::Narrow(from)) => to.clone_from(from),
            (Self::Wide(to), Self::Wide(from)) => to.clone_from(from),
            _ => unreachable!("the same slot limit gives the same width"),
        }
        Ok(copy)
    }

    #[inline]
    fn slot_limit(&self) -> usize {
        if matches!(self, Self::Narrow(_)) { NARROW_SLOTS } else { usize::MAX }
    }

    /// hashbrown fills seven buckets in eight, or all but one of fewer.
    fn full_capacity(&self) -> usize {
        either!(self, table => table.num_buckets()) * 7 / 8
    }

    /// The bucket whose slot `is_match` accepts.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_match: impl Fn(usize) -> bool) -> Option<usize> {
        either!(self, table => table.find_bucket_index(hash, |&slot| is_match(slot as usize)))
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u64, slot: usize) {
        either!(self, table => _ = table.insert_unique(hash, slot as _, never_grows));
    }

    /// Returns the slot that was in the bucket.
    #[inline]
    pub fn remove(&mut self, bucket: usize) -> Option<usize> {
        either!(self, table => table.get_bucket_entry(bucket).ok().map(|entry| entry.remove().0 as usize))
    }

    pub fn clear(&mut self) {
        either!(self, table => table.clear());
    }

    /// Whether the index is too large to stay in the cache.
    #[inline]
    pub fn is_cold(&self) -> bool {
        matches!(self, Self::Wide(_))
    }

    /// Starts to load the control byte and the bucket at which the search for each hash begins.
    #[inline(always)]
    pub fn prefetch(&self, hashes: &[u64]) {
        let Self::Wide(table) = self else { return };
        let Some(known) = table.iter_buckets().next() else { return };
        let Some(slot) = table.get_bucket(known) else { return };
        // hashbrown puts the buckets, last first, just before the control bytes. Should it stop
        // doing so, these hints become useless but stay harmless.
        let controls = ptr::from_ref(slot).wrapping_add(known + 1);
        for &hash in hashes {
            let bucket = hash as usize & (table.num_buckets() - 1);
            prefetch(controls.wrapping_byte_add(bucket));
            prefetch(controls.wrapping_sub(bucket + 1));
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        either!(self, table => table.allocation_size())
    }
}

fn never_grows<Slot>(_: &Slot) -> u64 {
    unreachable!("the index has room before each insertion")
}
