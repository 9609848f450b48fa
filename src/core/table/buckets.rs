//! The buckets of the hash index: slot numbers, found by their key's hash. It never sees a key.

use std::{array, ptr};

use hashbrown::HashTable;

use super::prefetch::prefetch;
use crate::core::limits::{Full, Result};

/// As few bytes a slot number as fit. Each one less makes a table of ints an eighth smaller.
pub enum Buckets {
    Narrow(HashTable<Slot<2>>),
    Medium(HashTable<Slot<3>>),
    Wide(HashTable<Slot<4>>),
}

/// How many slots the narrower indexes can number. Tests use limits that they cross often.
const NARROW_SLOTS: usize = if cfg!(test) { 1 << 7 } else { 1 << 16 };
const MEDIUM_SLOTS: usize = if cfg!(test) { 1 << 9 } else { 1 << 24 };

#[derive(Clone, Copy)]
pub struct Slot<const BYTES: usize>([u8; BYTES]);

impl<const BYTES: usize> Slot<BYTES> {
    #[inline(always)]
    fn new(number: usize) -> Self {
        Self(array::from_fn(|byte| number.to_le_bytes()[byte]))
    }

    #[inline(always)]
    fn number(self) -> usize {
        let mut bytes = [0; 4];
        bytes[..BYTES].copy_from_slice(&self.0);
        u32::from_le_bytes(bytes) as usize
    }
}

macro_rules! any_width {
    ($index:expr, $table:ident => $body:expr) => {
        match $index {
            Buckets::Narrow($table) => $body,
            Buckets::Medium($table) => $body,
            Buckets::Wide($table) => $body,
        }
    };
}

impl Buckets {
    /// An empty index with room for `members`, numbered below `slots`.
    pub fn with_room(members: usize, slots: usize) -> Result<Self> {
        let mut index = match slots {
            _ if slots <= NARROW_SLOTS => Self::Narrow(HashTable::new()),
            _ if slots <= MEDIUM_SLOTS => Self::Medium(HashTable::new()),
            _ => Self::Wide(HashTable::new()),
        };
        any_width!(&mut index, table => table.try_reserve(members, never_grows))
            .map_err(|_| Full::Memory)?;
        Ok(index)
    }

    /// How many times `insert` may be called, for the slots from `slot` on.
    #[inline]
    pub fn room(&self, slot: usize) -> usize {
        let buckets = any_width!(self, table => table.capacity() - table.len());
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
            (Self::Medium(to), Self::Medium(from)) => to.clone_from(from),
            (Self::Wide(to), Self::Wide(from)) => to.clone_from(from),
            _ => unreachable!("the same slot limit gives the same width"),
        }
        Ok(copy)
    }

    #[inline]
    fn slot_limit(&self) -> usize {
        match self {
            Self::Narrow(_) => NARROW_SLOTS,
            Self::Medium(_) => MEDIUM_SLOTS,
            Self::Wide(_) => usize::MAX,
        }
    }

    /// hashbrown fills seven buckets in eight, or all but one of fewer.
    fn full_capacity(&self) -> usize {
        any_width!(self, table => table.num_buckets()) * 7 / 8
    }

    /// The slot that `is_match` accepts.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_match: impl Fn(usize) -> bool) -> Option<usize> {
        let mut last = 0;
        let mut check = |slot| {
            last = slot;
            is_match(slot)
        };
        any_width!(self, table => table.find_bucket_index(hash, |slot| check(slot.number())))?;
        Some(last)
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u64, slot: usize) {
        any_width!(self, table => _ = table.insert_unique(hash, Slot::new(slot), never_grows));
    }

    #[inline]
    pub fn remove(&mut self, hash: u64, slot: usize) {
        any_width!(self, table => _ = table.find_entry(hash, |other| other.number() == slot).map(|entry| entry.remove().0));
    }

    pub fn clear(&mut self) {
        any_width!(self, table => table.clear());
    }

    /// Whether the index is too large to stay in the cache.
    #[inline]
    pub fn is_cold(&self) -> bool {
        !matches!(self, Self::Narrow(_))
    }

    /// Starts to load the control byte and the bucket at which the search for each hash begins.
    #[inline(always)]
    pub fn prefetch(&self, hashes: &[u64]) {
        if self.is_cold() {
            any_width!(self, table => prefetch_buckets(table, hashes));
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        any_width!(self, table => table.allocation_size())
    }
}

#[inline(always)]
fn prefetch_buckets<T>(table: &HashTable<T>, hashes: &[u64]) {
    let Some(known) = table.iter_buckets().next() else { return };
    let Some(slot) = table.get_bucket(known) else { return };
    // hashbrown puts the buckets, last first, just before the control bytes. Should it stop doing
    // so, these hints become useless but stay harmless.
    let controls = ptr::from_ref(slot).wrapping_add(known + 1);
    for &hash in hashes {
        let bucket = hash as usize & (table.num_buckets() - 1);
        prefetch(controls.wrapping_byte_add(bucket));
        prefetch(controls.wrapping_sub(bucket + 1));
    }
}

fn never_grows<T>(_: &T) -> u64 {
    unreachable!("the index has room before each insertion")
}
