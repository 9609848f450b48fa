//! A set that is one null pointer while it is empty.

use super::key::Key;
use super::limits::{Result, reserve_exact};
use super::table::Table;

/// The box holds an array of one because stable Rust can allocate only that fallibly.
#[derive(Default)]
pub struct LazySet(Option<Box<[Table; 1]>>);

impl LazySet {
    pub(super) fn from_table(table: Table) -> Result<Self> {
        if table.len() == 0 {
            return Ok(Self(None));
        }
        let mut room = Vec::new();
        reserve_exact(&mut room, 1)?;
        room.push(table);
        Ok(Self(room.try_into().ok()))
    }

    /// The table, if there are any members.
    #[inline]
    fn table(&self) -> Option<&Table> {
        self.0.as_deref().map(|[table]| table)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.table().map_or(0, Table::len)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.table().map_or(0, Table::bytes)
    }

    #[inline(always)]
    pub fn contains(&self, key: Key) -> bool {
        match self.table() {
            Some(table) => table.contains(key),
            None => false,
        }
    }

    /// Returns whether the key is new. Amortised O(1).
    #[inline(always)]
    pub fn insert(&mut self, key: Key) -> Result<bool> {
        match self.0.as_deref_mut() {
            Some([table]) => table.insert(key),
            None => self.insert_first(key).map(|()| true),
        }
    }

    #[cold]
    fn insert_first(&mut self, key: Key) -> Result<()> {
        *self = Self::from_table(Table::from_distinct([key].into_iter())?)?;
        Ok(())
    }

    /// Returns whether the key was there. O(1).
    #[inline]
    pub fn remove(&mut self, key: Key) -> bool {
        self.edit(|table| table.remove(key)).unwrap_or(false)
    }

    /// As `remove`, for a caller that keeps no slot numbers. Amortised O(1).
    pub fn remove_and_tidy(&mut self, key: Key) -> bool {
        let removed = self.remove(key);
        if self.is_sparse() {
            self.compact();
        }
        removed
    }

    pub fn clear(&mut self) {
        self.0 = None;
    }

    #[inline]
    pub fn is_sparse(&self) -> bool {
        self.table().is_some_and(Table::is_sparse)
    }

    pub fn compact(&mut self) {
        self.edit(Table::compact);
    }

    #[inline]
    pub fn keys(&self) -> impl Iterator<Item = Key<'_>> {
        self.slots_from(0).flatten()
    }

    /// Members and holes together.
    pub fn slots(&self) -> usize {
        self.table().map_or(0, Table::slots)
    }

    /// The first member's slot at or after `from`.
    pub fn seek(&self, from: usize) -> Option<usize> {
        self.table()?.seek(from)
    }

    /// Each slot from `from` on: its member, or `None` for a hole.
    #[inline]
    pub fn slots_from(&self, from: usize) -> impl Iterator<Item = Option<Key<'_>>> {
        let table = self.table();
        (from..self.slots()).map(move |slot| table?.get(slot))
    }

    /// One bit a slot, set for each hole.
    pub fn hole_bitmap(&self) -> impl Iterator<Item = u32> {
        self.table().into_iter().flat_map(Table::hole_bitmap)
    }

    /// Runs `change` on the table, if there is one, and frees the table if that empties it.
    #[inline]
    pub(super) fn edit<T>(&mut self, change: impl FnOnce(&mut Table) -> T) -> Option<T> {
        let [table] = self.0.as_deref_mut()?;
        let result = change(table);
        if table.len() == 0 {
            self.clear();
        }
        Some(result)
    }
}
