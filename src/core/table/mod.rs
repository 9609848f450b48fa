//! The ordered hash set: a column of keys, and a hash index of their slots if they need one.
//!
//! A member keeps its slot until `compact`, which only the caller starts. So a slot number is a
//! valid iterator position, and the caller always knows when positions move.

mod arena;
pub mod ascending;
mod buckets;
mod column;
mod draft;
mod holes;
mod index;
mod merge;
#[allow(unsafe_code)]
mod prefetch;

use std::ops::Range;

pub use column::Column;
pub use draft::Draft;
use holes::Holes;
pub use index::BATCH;
use index::Index;
pub use merge::merge;

use crate::core::key::Key;
use crate::core::limits::{Full, MAX_MEMBERS, Result};

/// How many holes at the end an ascending table will overwrite, to take a number below theirs.
const MAX_DEAD_TAIL: usize = 256;

/// The numbers that a table is sure to take, with no allocation.
#[derive(Default)]
pub struct Room {
    pub count: usize,
    pub ints_only: bool,
    /// Each must be above this one.
    pub above: f64,
    /// Whether each must be above the one before, too.
    pub ascends: bool,
}

#[derive(Default)]
pub struct Table {
    column: Column,
    holes: Holes,
    /// None while the column holds numbers that never descend, with any repeats in holes after the
    /// original. Once built it stays, so that no pattern of changes builds it again and again.
    index: Option<Index>,
    len: usize,
    /// String and bigint bytes that holes still take up.
    dead_bytes: usize,
}

impl Table {
    /// Builds a table from keys that are known to differ, and so need no lookups. O(n).
    pub fn from_distinct<'a>(mut keys: impl Iterator<Item = Key<'a>>) -> Result<Self> {
        let mut draft = Draft::expecting(keys.size_hint().0)?;
        keys.try_for_each(|key| draft.push(key))?;
        draft.finish()
    }

    /// An empty table for about `count` keys.
    pub fn with_room(count: usize, indexed: bool) -> Result<Self> {
        let mut table = Self { column: Column::with_room(count)?, ..Self::default() };
        if indexed {
            table.build_index(count, count)?;
        }
        Ok(table)
    }

    /// The copy has no holes. O(n).
    pub fn copy(&self) -> Result<Self> {
        if self.slots() > self.len {
            return Self::from_distinct(self.keys(0..self.slots()));
        }
        // Every key keeps its slot, so the index can be copied rather than built.
        Ok(Self {
            column: self.column.copy()?,
            holes: Holes::none_among(self.len)?,
            index: self.index.as_ref().map(Index::copy).transpose()?,
            ..*self
        })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Members and holes together.
    #[inline]
    pub fn slots(&self) -> usize {
        self.column.len()
    }

    pub fn ascends(&self) -> bool {
        self.index.is_none()
    }

    /// Holes keep their keys in it.
    pub fn column(&self) -> &Column {
        &self.column
    }

    /// The key's slot. O(1) with an index, and O(log n) without.
    #[inline(always)]
    pub fn find(&self, key: Key) -> Option<usize> {
        match &self.index {
            Some(index) => index.find(&self.column, index.hash(key), key),
            None => self.search(key),
        }
    }

    #[inline(never)]
    fn search(&self, key: Key) -> Option<usize> {
        let slot = match (&self.column, key) {
            (Column::Ints(ints), Key::Int(value)) => ascending::search(ints, value.into()),
            (Column::Words(words), _) => {
                ascending::search::<f64>(bytemuck::cast_slice(words), key.as_number()?)
            }
            _ => None,
        };
        slot.filter(|&slot| self.len == self.slots() || !self.holes.contains(slot))
    }

    #[inline(never)]
    pub fn prefetch<'a>(&self, keys: impl Iterator<Item = Key<'a>>) {
        if let Some(index) = &self.index {
            index.prefetch(&self.column, keys);
        }
    }

    /// Returns whether the key is new. If so, it is in the last slot. Amortised, as `find`.
    #[inline(always)]
    pub fn insert(&mut self, key: Key) -> Result<bool> {
        self.place(key).map(|(_, is_new)| is_new)
    }

    /// As `insert`, and returns the key's slot too.
    #[inline(always)]
    pub fn place(&mut self, key: Key) -> Result<(usize, bool)> {
        let slot = self.slots();
        let Some(index) = &self.index else {
            if self.ends_below(key, self.slots()) {
                return self.append(key).map(|()| (slot, true));
            }
            return self.insert_out_of_order(key);
        };
        let hash = index.hash(key);
        if let Some(found) = index.find(&self.column, hash, key) {
            return Ok((found, false));
        }
        if index.buckets.room(slot) == 0 {
            return self.grow_and_insert(key);
        }
        self.append(key)?;
        if let Some(index) = &mut self.index {
            index.buckets.insert(hash, slot);
        }
        Ok((slot, true))
    }

    /// Whether `key` is a number above that in the last of the first `slots` slots.
    #[inline(always)]
    fn ends_below(&self, key: Key, slots: usize) -> bool {
        match (&self.column, key, slots.checked_sub(1)) {
            (Column::Ints(ints), Key::Int(value), Some(last)) => ints[last] < value,
            (_, _, None) => key.as_number().is_some_and(|number| !number.is_nan()),
            (column, _, Some(last)) => column.get(last).as_number() < key.as_number(),
        }
    }

    #[inline(never)]
    fn insert_out_of_order(&mut self, key: Key) -> Result<(usize, bool)> {
        if let Some(found) = self.search(key) {
            return Ok((found, false));
        }
        // After the greatest members have been removed, the key may still be above those left.
        let tail = (1..self.slots()).rev().take(MAX_DEAD_TAIL);
        let mut dead = tail.take_while(|&slot| self.holes.contains(slot));
        match dead.find(|&slot| self.ends_below(key, slot)) {
            Some(slot) => {
                self.column.flatten_tail(slot);
                self.append(key).map(|()| (self.slots() - 1, true))
            }
            None => self.grow_and_insert(key),
        }
    }

    #[cold]
    fn grow_and_insert(&mut self, key: Key) -> Result<(usize, bool)> {
        let (wanted, slot) = (self.len + self.len / 4 + 1, self.slots());
        match &mut self.index {
            // The index is full of tombstones, not of members.
            Some(index) if index.buckets.would_hold(wanted, slot) => {
                index.refill(&self.column, &self.holes);
            }
            _ => self.build_index(wanted, slot + 1)?,
        }
        self.place(key)
    }

    fn build_index(&mut self, members: usize, slots: usize) -> Result<()> {
        self.index = Some(Index::of(&self.column, &self.holes, members, slots)?);
        Ok(())
    }

    #[inline(always)]
    fn append(&mut self, key: Key) -> Result<()> {
        if self.len == MAX_MEMBERS || self.slots() == u32::MAX as usize {
            return Err(Full::Members);
        }
        self.holes.cover(self.slots())?;
        self.column.push(key)?;
        self.len += 1;
        Ok(())
    }

    /// Returns the key's slot, which is now a hole. As `find`, and never allocates.
    #[inline]
    pub fn remove(&mut self, key: Key) -> Option<usize> {
        self.find(key).inspect(|&slot| self.remove_slot(slot))
    }

    /// The slot must hold a member. O(1).
    #[inline]
    pub fn remove_slot(&mut self, slot: usize) {
        let key = self.column.get(slot);
        if let Some(index) = &mut self.index {
            index.buckets.remove(index.hash(key), slot);
        }
        if let Key::Bytes(_, bytes) = key {
            self.dead_bytes += bytes.len();
        }
        self.holes.mark(slot);
        self.len -= 1;
    }

    /// Leaves a hole for each member that `keep` rejects. O(n).
    pub fn retain(&mut self, keep: impl Fn(Key) -> bool) {
        for slot in 0..self.slots() {
            if self.get(slot).is_some_and(|key| !keep(key)) {
                self.remove_slot(slot);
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

    /// Puts the members of the `into.len()` slots from `from` into the start of `into`, and returns
    /// how many there are. It must `hold_numbers`.
    pub fn numbers(&self, from: usize, into: &mut [f64]) -> usize {
        let count = into.len().min(self.slots() - from);
        self.column.numbers(from, &mut into[..count]);
        if self.len == self.slots() {
            return count;
        }
        (0..count).fold(0, |kept, i| {
            into[kept] = into[i];
            kept + usize::from(!self.holes.contains(from + i))
        })
    }

    /// Whether it is plain from the layout that every member is a number, and none NaN.
    pub fn holds_numbers(&self) -> bool {
        self.ascends() || matches!(self.column, Column::Ints(_))
    }

    pub fn room(&self) -> Room {
        let slots = self.slots();
        let (indexed, above) = match (&self.index, slots.checked_sub(1)) {
            (Some(index), _) => (index.buckets.room(slots), None),
            (None, last) => (usize::MAX, last.and_then(|last| self.column.get(last).as_number())),
        };
        let numbered = self.holes.capacity().min(u32::MAX as usize) - slots;
        let count = numbered.min(self.column.room()).min(indexed).min(MAX_MEMBERS - self.len);
        let ints_only = matches!(self.column, Column::Ints(_));
        Room {
            count,
            ints_only,
            above: above.unwrap_or(f64::NEG_INFINITY),
            ascends: self.ascends(),
        }
    }

    pub fn holes(&self) -> &Holes {
        &self.holes
    }

    /// Whether holes take a third of the slots or bytes, which pays for a `compact`.
    #[inline]
    pub fn is_sparse(&self) -> bool {
        self.slots() - self.len > self.len / 2 || self.dead_bytes > self.column.used_bytes() / 3
    }

    /// About how many bytes a `compact` would give back.
    pub fn waste(&self) -> usize {
        (self.slots() - self.len) * size_of::<u64>() + self.dead_bytes
    }

    /// Changes a column of ints. `renew` must keep their order, and keep members above what is
    /// before them. O(n).
    pub fn renumber_ints(&mut self, renew: impl Fn(i32) -> i32) {
        if let Column::Ints(ints) = &mut self.column {
            ints.iter_mut().for_each(|int| *int = renew(*int));
        }
        if let Some(index) = &mut self.index {
            index.refill(&self.column, &self.holes);
        }
    }

    /// Closes up the holes and gives back spare memory. O(n), and works with no memory to spare.
    pub fn compact(&mut self) {
        self.column.retain(|slot| !self.holes.contains(slot));
        self.holes.reset(self.len);
        self.dead_bytes = 0;
        if self.column.bytes() > 2 * self.column.used_bytes()
            && let Ok(smaller) = self.rebuilt()
        {
            *self = smaller;
        } else if let Some(index) = &mut self.index {
            index.refill(&self.column, &self.holes);
        }
    }

    fn rebuilt(&self) -> Result<Self> {
        let mut table = Self::from_distinct(self.keys(0..self.len))?;
        if table.ascends() && !self.ascends() {
            table.build_index(self.len, self.len)?;
        }
        Ok(table)
    }

    /// What it has allocated, by capacity. O(1).
    #[inline]
    pub fn bytes(&self) -> usize {
        let index = self.index.as_ref().map_or(0, |index| index.buckets.bytes());
        self.column.bytes() + self.holes.bytes() + index
    }
}
