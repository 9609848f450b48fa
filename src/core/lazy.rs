//! A set that is one null pointer while it is empty.

use super::key::Key;
use super::limits::{Result, boxed};
use super::table::{BATCH, Column, Room, Table};
use super::view::{Members, View};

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

    #[inline]
    pub fn view(&self) -> View<'_> {
        self.table()
            .map_or(View::EMPTY, |table| View { members: Members::Many(table), codes: None })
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

    /// The key's slot.
    #[inline(always)]
    pub fn find(&self, key: Key) -> Option<usize> {
        self.table()?.find(key)
    }

    /// Returns whether the key is new.
    #[inline(always)]
    pub fn insert(&mut self, key: Key) -> Result<bool> {
        self.place(key).map(|(_, is_new)| is_new)
    }

    /// Returns the key's slot, and whether it is new.
    #[inline(always)]
    pub fn place(&mut self, key: Key) -> Result<(usize, bool)> {
        match self.0.as_deref_mut() {
            Some([table]) => table.place(key),
            None => self.insert_first(Table::default(), key).map(|()| (0, true)),
        }
    }

    /// On failure, the keys added so far stay.
    #[inline]
    pub fn insert_all<T: Copy>(
        &mut self,
        items: &[T],
        key: impl Fn(T) -> Key<'static>,
    ) -> Result<()> {
        if let (None, Some(&first)) = (&self.0, items.first()) {
            let ascends = items.is_sorted_by_key(|&item| key(item).as_number());
            self.insert_first(Table::with_room(items.len(), !ascends)?, key(first))?;
        }
        for batch in items.chunks(BATCH) {
            self.prefetch(batch.iter().map(|&item| key(item)));
            batch.iter().try_for_each(|&item| self.insert(key(item)).map(drop))?;
        }
        Ok(())
    }

    #[cold]
    fn insert_first(&mut self, mut table: Table, key: Key) -> Result<()> {
        table.insert(key)?;
        *self = Self::from_table(table)?;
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
