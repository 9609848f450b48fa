//! A set that is one null pointer while it is empty.

use super::key::Key;
use super::limits::{Result, boxed};
use super::table::{BATCH, Column, Room, Table};

#[derive(Default)]
pub struct LazySet(Option<Box<[Table; 1]>>);

impl LazySet {
    pub(super) fn from_table(table: Table) -> Result<Self> {
        if table.len() == 0 {
            return Ok(Self(None));
        }
        Ok(Self(Some(boxed(table)?)))
    }

    /// From keys that are known to differ. O(n).
    pub fn from_distinct<'a>(keys: impl Iterator<Item = Key<'a>>) -> Result<Self> {
        Self::from_table(Table::from_distinct(keys)?)
    }

    /// O(n).
    pub fn copy(&self) -> Result<Self> {
        self.table().map_or(Ok(Self(None)), |table| Self::from_table(table.copy()?))
    }

    /// The table, if there are any members.
    #[inline]
    pub(super) fn table(&self) -> Option<&Table> {
        self.0.as_deref().map(|[table]| table)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.table().map_or(0, Table::len)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.table().map_or(0, |table| size_of::<Table>() + table.bytes())
    }

    #[inline(always)]
    pub fn contains(&self, key: Key) -> bool {
        match self.table() {
            Some(table) => table.find(key).is_some(),
            None => false,
        }
    }

    /// Returns whether the key is new.
    #[inline(always)]
    pub fn insert(&mut self, key: Key) -> Result<bool> {
        match self.0.as_deref_mut() {
            Some([table]) => table.insert(key),
            None => self.insert_first(key).map(|()| true),
        }
    }

    /// On failure, the keys added so far stay.
    #[inline]
    pub fn insert_all<T: Copy>(
        &mut self,
        items: &[T],
        key: impl Fn(T) -> Key<'static>,
    ) -> Result<()> {
        for batch in items.chunks(BATCH) {
            self.prefetch(batch.iter().map(|&item| key(item)));
            batch.iter().try_for_each(|&item| self.insert(key(item)).map(drop))?;
        }
        Ok(())
    }

    #[cold]
    fn insert_first(&mut self, key: Key) -> Result<()> {
        *self = Self::from_distinct([key].into_iter())?;
        Ok(())
    }

    /// Returns the slot that the key was in.
    #[inline]
    pub fn remove(&mut self, key: Key) -> Option<usize> {
        self.edit(|table| table.remove(key))?
    }

    /// As `remove`, for a caller that keeps no slot numbers.
    pub fn remove_and_tidy(&mut self, key: Key) -> bool {
        let removed = self.remove(key).is_some();
        if self.is_sparse() {
            self.compact();
        }
        removed
    }

    pub fn clear(&mut self) {
        self.0 = None;
    }

    pub fn room(&self) -> Room {
        self.table().map(Table::room).unwrap_or_default()
    }

    #[inline]
    pub fn is_sparse(&self) -> bool {
        self.table().is_some_and(Table::is_sparse)
    }

    pub fn compact(&mut self) {
        self.edit(Table::compact);
    }

    #[inline]
    pub(super) fn keys(&self) -> impl Iterator<Item = Key<'_>> {
        self.batches().flatten()
    }

    /// The keys in order, a few at a time.
    #[inline]
    pub(super) fn batches(&self) -> impl Iterator<Item = impl Iterator<Item = Key<'_>> + Clone> {
        let table = self.table().into_iter();
        table.flat_map(|table| {
            (0..table.slots()).step_by(BATCH).map(|from| table.keys(from..from + BATCH))
        })
    }

    #[inline]
    pub(super) fn prefetch<'a>(&self, keys: impl Iterator<Item = Key<'a>>) {
        if let Some(table) = self.table() {
            table.prefetch(keys);
        }
    }

    /// No string in the set has more bytes.
    pub fn longest(&self) -> usize {
        match self.table().map(Table::column) {
            Some(Column::Mixed(arena)) => arena.longest,
            _ => 0,
        }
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

    /// Every slot, if they all hold members and those are ints.
    pub fn as_ints(&self) -> Option<&[i32]> {
        match self.table()?.column() {
            Column::Ints(ints) if ints.len() == self.len() => Some(ints),
            _ => None,
        }
    }

    /// One bit a slot, set for each hole, without the first `skipped` words.
    pub fn hole_bitmap(&self, skipped: usize) -> impl Iterator<Item = u64> {
        self.table().into_iter().flat_map(move |table| table.holes().bitmap(skipped))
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
