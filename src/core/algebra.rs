//! Operations between two sets. Results come in the order that ECMA-262 gives them.
//!
//! The complexities count a lookup as O(1). In an ascending table it is O(log n) at worst.

use super::key::Key;
use super::lazy::LazySet;
use super::limits::Result;
use super::table::{Table, merge};

impl LazySet {
    /// O(n + m).
    pub fn union(&self, other: &Self) -> Result<Self> {
        let mut result = self.copy()?;
        result.update(other).map(|()| result)
    }

    /// In the order of the smaller set. O(min(n, m)).
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        let (smaller, larger) = self.by_size(other);
        smaller
            .merged(larger, true)
            .unwrap_or_else(|| Self::from_distinct(smaller.select(larger, true)))
    }

    /// O(n).
    pub fn difference(&self, other: &Self) -> Result<Self> {
        self.merged(other, false).unwrap_or_else(|| Self::from_distinct(self.select(other, false)))
    }

    /// O(n + m).
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self> {
        if let Some(ours) = self.merged(other, false).transpose()? {
            return Self::from_distinct(ours.keys().chain(other.difference(self)?.keys()));
        }
        Self::from_distinct(self.select(other, false).chain(other.select(self, false)))
    }

    /// O(min(n, m)).
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.select(other, false).next().is_none()
    }

    /// O(min(n, m)).
    pub fn is_disjoint(&self, other: &Self) -> bool {
        let (smaller, larger) = self.by_size(other);
        smaller.select(larger, true).next().is_none()
    }

    /// O(m). On failure, the members added so far stay.
    pub fn update(&mut self, other: &Self) -> Result<()> {
        let new = other.merged(self, false).transpose()?;
        new.as_ref().unwrap_or(other).batches().try_for_each(|mut batch| {
            self.prefetch(batch.clone());
            batch.try_for_each(|key| self.insert(key).map(drop))
        })
    }

    /// O(n).
    pub fn intersection_update(&mut self, other: &Self) -> Result<()> {
        self.edit(|table| table.retain(|key| other.contains(key)));
        Ok(())
    }

    /// O(min(n, m)).
    pub fn difference_update(&mut self, other: &Self) -> Result<()> {
        if self.len() <= other.len() {
            self.edit(|table| table.retain(|key| !other.contains(key)));
        } else {
            other.keys().for_each(|key| _ = self.remove(key));
        }
        Ok(())
    }

    /// O(m). On failure, the changes made so far stay.
    pub fn symmetric_difference_update(&mut self, other: &Self) -> Result<()> {
        // One edit keeps the table, and so the slot numbers, even if it is empty for a moment.
        let toggle_all = |table: &mut Table| {
            other.keys().try_for_each(|key| {
                if table.remove(key).is_some() { Ok(()) } else { table.insert(key).map(drop) }
            })
        };
        self.edit(toggle_all).unwrap_or_else(|| self.update(other))
    }

    /// What `select` gives, if both sets ascend.
    fn merged(&self, other: &Self, inside: bool) -> Option<Result<Self>> {
        merge(self.table()?, other.table()?, inside).map(|table| Self::from_table(table?))
    }

    /// The keys that are in `other`, or else those that are not.
    #[inline]
    fn select<'a>(&'a self, other: &'a Self, inside: bool) -> impl Iterator<Item = Key<'a>> {
        let keys = self.batches().inspect(|batch| other.prefetch(batch.clone())).flatten();
        keys.filter(move |&key| other.contains(key) == inside)
    }

    fn by_size<'a>(&'a self, other: &'a Self) -> (&'a Self, &'a Self) {
        if self.len() <= other.len() { (self, other) } else { (other, self) }
    }
}
