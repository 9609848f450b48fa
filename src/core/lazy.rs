//! A set that is one null pointer while it is empty.

use super::key::Key;
use super::limits::{Result, reserve_exact};
use super::table::{BATCH, Table};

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

    /// O(n).
    pub fn copy(&self) -> Result<Self> {
        self.table().map_or(Ok(Self(None)), |table| Self::from_table(table.copy()?))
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

    /// Amortised O(1) a key. On failure, the keys added so far stay.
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
        *self = Self::from_table(Table::from_distinct([key].into_iter())?)?;
        Ok(())
    }

    /// Returns the slot that the key was in. O(1).
    #[inline]
    pub fn remove(&mut self, key: Key) -> Option<usize> {
        self.edit(|table| table.remove(key))?
    }

    /// As `remove`, for a caller that keeps no slot numbers. Amortised O(1).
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

    pub fn room(&self) -> usize {
        self.table().map_or(0, Table::room)
    }

    pub fn holds_only_ints(&self) -> bool {
        self.table().is_none_or(Table::holds_only_ints)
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

    #[inline(always)]
    pub fn prefetch_one(&self, key: Key) {
        if let Some(table) = self.table() {
            table.prefetch_one(key);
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

    /// Copies the slots from `from` on, up to a member that is no number. Returns how many.
    pub fn read_numbers(&self, from: usize, out: &mut [f64], hole: f64) -> usize {
        self.table().map_or(0, |table| table.read_numbers(from, out, hole))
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
