//! The ordered hash set. Ascending whole numbers are packed in a prefix. All other keys are in a
//! column, with a hash index of their rows if they need one.
//!
//! A member keeps its slot until `compact`, which only the caller starts. So a slot number is a
//! valid iterator position, and the caller always knows when positions move.

mod arena;
pub mod ascending;
mod buckets;
mod column;
mod compaction;
mod draft;
mod holes;
mod index;
mod merge;
mod packed;
mod packing;
#[allow(unsafe_code)]
mod prefetch;
mod prefix;
mod reading;
mod room;
#[cfg(test)]
mod tests;

use std::mem;

use column::Column;
pub use compaction::Compaction;
pub use draft::Draft;
use holes::Holes;
pub use index::BATCH;
use index::Index;
pub use merge::merge;
use prefix::Prefix;
pub use room::Room;

use crate::core::key::Key;
use crate::core::limits::{Full, MAX_MEMBERS, Result, boxed};

/// How many holes at the end an ascending column will overwrite, to take a number below theirs.
const MAX_DEAD_TAIL: usize = 256;

#[derive(Default)]
pub struct Table {
    /// Without one, a row of the column is a slot.
    prefix: Option<Box<[Prefix; 1]>>,
    column: Column,
    holes: Holes,
    /// None while the column holds numbers that never descend, with any repeats in holes after the
    /// original. It stays until the table is made anew, so that no pattern builds it again and again.
    index: Option<Index>,
    len: usize,
    /// String and bigint bytes that holes still take up.
    dead_bytes: usize,
    /// The length of the column at which packing is next considered.
    review_at: u32,
    /// Whether it is one of a map's sets.
    holds_codes: bool,
}

impl Table {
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
            return self.without_holes();
        }
        // Every key keeps its slot, so the index can be copied rather than built.
        Ok(Self {
            prefix: self.prefix().map(|prefix| boxed(prefix.copy()?)).transpose()?,
            column: self.column.copy()?,
            holes: Holes::default(),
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
        self.prefix().map_or(0, |prefix| prefix.packed.len()) + self.column.len()
    }

    #[inline]
    fn prefix(&self) -> Option<&Prefix> {
        self.prefix.as_deref().map(|[prefix]| prefix)
    }

    #[inline]
    fn slot_of(&self, row: usize) -> usize {
        self.prefix().map_or(row, |prefix| prefix.slot_of_row(row))
    }

    /// The key's slot. O(1) with an index, and otherwise O(log n) at worst.
    #[inline(always)]
    pub fn find(&self, key: Key) -> Option<usize> {
        match (&self.prefix, &self.index) {
            (None, Some(index)) => index.find(&self.column, index.hash(key), key),
            _ => self.search(key),
        }
    }

    #[inline(never)]
    fn search(&self, key: Key) -> Option<usize> {
        self.find_packed(key).or_else(|| {
            let row = match (&self.index, &self.column, key) {
                (Some(index), ..) => index.find(&self.column, index.hash(key), key),
                (_, Column::Ints(ints), Key::Int(value)) => ascending::search(ints, value.into()),
                (_, Column::Words(words), _) => {
                    ascending::search::<f64>(bytemuck::cast_slice(words), key.as_number()?)
                }
                _ => None,
            };
            Some(self.slot_of(row?)).filter(|&slot| !self.holes.contains(slot))
        })
    }

    #[inline]
    fn find_packed(&self, key: Key) -> Option<usize> {
        self.prefix()?.find(key.as_number()?).filter(|&slot| !self.holes.contains(slot))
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
        let row = self.column.len();
        if let (None, Some(index), false) = (&self.prefix, &self.index, self.is_due_for_review()) {
            let hash = index.hash(key);
            if let Some(found) = index.find(&self.column, hash, key) {
                return Ok((found, false));
            }
            if index.buckets.room(row) > 0 {
                return self.append_indexed(key, hash).map(|()| (row, true));
            }
        }
        self.place_anywhere(key)
    }

    #[inline(never)]
    fn place_anywhere(&mut self, key: Key) -> Result<(usize, bool)> {
        if self.is_due_for_review() {
            self.repack();
        }
        let (slot, row) = (self.slots(), self.column.len());
        let (number, ascends) =
            (self.to_pack(key), self.index.is_none() && self.ends_below(key, row));
        let is_surely_new = ascends && (number.is_some() || self.prefix.is_none());
        if !is_surely_new && let Some(found) = self.search(key) {
            return Ok((found, false));
        }
        if let Some(number) = number {
            self.pack(&[number])?;
        } else if ascends || self.overwrite_dead_tail(key) {
            self.append(key)?;
        } else {
            let hash = self.index_with_room()?.hash(key);
            self.append_indexed(key, hash)?;
        }
        Ok((slot, true))
    }

    #[inline]
    fn is_due_for_review(&self) -> bool {
        self.column.len() >= self.review_at as usize
    }

    /// Without memory for it, the table stays as it is.
    #[cold]
    fn repack(&mut self) {
        if let Some(mut table) = self.review() {
            table.holes = mem::take(&mut self.holes);
            match table.index_if_needed() {
                Ok(()) => *self = table,
                Err(_) => self.holes = table.holes,
            }
        }
    }

    /// Whether `key` is a number above that in the last of the first `rows` rows.
    #[inline(always)]
    fn ends_below(&self, key: Key, rows: usize) -> bool {
        match (&self.column, key, rows.checked_sub(1)) {
            (Column::Ints(ints), Key::Int(value), Some(last)) => ints[last] < value,
            (_, _, None) => key.as_number().is_some_and(|number| !number.is_nan()),
            (column, _, Some(last)) => column.get(last).as_number() < key.as_number(),
        }
    }

    /// After the greatest numbers have been removed, a key may still be above those left.
    fn overwrite_dead_tail(&mut self, key: Key) -> bool {
        let tail =
            (1..self.column.len()).rev().take(if self.index.is_none() { MAX_DEAD_TAIL } else { 0 });
        let mut dead = tail.take_while(|&row| self.holes.contains(self.slot_of(row)));
        let found = dead.find(|&row| self.ends_below(key, row));
        found.map(|row| self.column.flatten_tail(row)).is_some()
    }

    fn index_with_room(&mut self) -> Result<&Index> {
        let row = self.column.len();
        let members = self.index.as_ref().map_or(row.min(self.len), |index| index.buckets.len());
        let wanted = members + members / 4 + 1;
        match &self.index {
            Some(index) if index.buckets.room(row) > 0 => {}
            // The index is full of tombstones, not of members.
            Some(index) if index.buckets.would_hold(wanted, row) => self.refill_index(),
            _ => self.build_index(wanted, row + 1)?,
        }
        self.index.as_ref().ok_or(Full::Memory)
    }

    fn index_if_needed(&mut self) -> Result<()> {
        let rows = self.column.len();
        if self.column.ascends() { Ok(()) } else { self.build_index(rows, rows) }
    }

    fn build_index(&mut self, members: usize, rows: usize) -> Result<()> {
        self.index = Some(Index::with_room(members, rows)?);
        self.refill_index();
        Ok(())
    }

    fn refill_index(&mut self) {
        if let Some(mut index) = self.index.take() {
            let is_whole = self.len == self.slots();
            index.refill(&self.column, |row| is_whole || !self.holes.contains(self.slot_of(row)));
            self.index = Some(index);
        }
    }

    #[inline(always)]
    fn append_indexed(&mut self, key: Key, hash: u64) -> Result<()> {
        let row = self.column.len();
        self.append(key)?;
        if let Some(index) = &mut self.index {
            index.buckets.insert(hash, row);
        }
        Ok(())
    }

    #[inline(always)]
    fn append(&mut self, key: Key) -> Result<()> {
        self.check_limits(1)?;
        self.column.push(key)?;
        self.len += 1;
        Ok(())
    }

    #[inline(always)]
    fn check_limits(&self, more: usize) -> Result<()> {
        let fits = self.len + more <= MAX_MEMBERS && self.slots() + more <= u32::MAX as usize;
        if fits { Ok(()) } else { Err(Full::Members) }
    }

    /// Returns the key's slot, which is now a hole. As `find`.
    #[inline]
    pub fn remove(&mut self, key: Key) -> Result<Option<usize>> {
        self.find(key).map(|slot| self.remove_slot(slot).map(|()| slot)).transpose()
    }

    /// The slot must hold a member. It may take memory to mark the hole. Amortised O(1).
    #[inline]
    pub fn remove_slot(&mut self, slot: usize) -> Result<()> {
        self.holes.mark(slot)?;
        self.len -= 1;
        if let prefix::Place::Row(row) = self.place_of(slot).0 {
            let key = self.column.get(row);
            if let Some(index) = &mut self.index {
                index.buckets.remove(index.hash(key), row);
            }
            if let Key::Bytes(_, bytes) = key {
                self.dead_bytes += bytes.len();
            }
        }
        Ok(())
    }

    /// Leaves a hole for each member that `keep` rejects. O(n).
    pub fn retain(&mut self, keep: impl Fn(Key) -> bool) -> Result<()> {
        (0..self.slots()).try_for_each(|slot| match self.get(slot) {
            Some(key) if !keep(key) => self.remove_slot(slot),
            _ => Ok(()),
        })
    }

    /// Changes the codes of stored members. `renew` must keep their order, and keep members above what
    /// is before them. O(n).
    pub fn renumber_codes(&mut self, renew: impl Fn(i32) -> i32) {
        if let Column::Ints(ints) = &mut self.column {
            ints.iter_mut().for_each(|int| *int = renew(*int));
        }
        self.refill_index();
    }

    /// What it has allocated, by capacity. O(1).
    #[inline]
    pub fn bytes(&self) -> usize {
        let index = self.index.as_ref().map_or(0, |index| index.buckets.bytes());
        self.prefix().map_or(0, Prefix::bytes) + self.column.bytes() + self.holes.bytes() + index
    }
}
