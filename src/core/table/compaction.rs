//! Closing up a table's holes, which moves its members to other slots.

use super::{Draft, Holes, Table, merge};
use crate::core::limits::Result;

/// All the memory that a compaction needs: a new table, unless it can be done in place.
pub struct Compaction(Option<Table>);

impl Table {
    /// Whether holes take a third of the slots or bytes, which pays for a compaction.
    #[inline]
    pub fn is_sparse(&self) -> bool {
        self.slots() - self.len > self.len / 2 || self.dead_bytes > self.column.used_bytes() / 3
    }

    /// About how many bytes a compaction would give back.
    pub fn waste(&self) -> usize {
        (self.slots() - self.len) * size_of::<u64>() + self.dead_bytes
    }

    /// Can fail only for packed numbers, whose gaps may need more bits once they are closed up. O(n).
    pub fn plan_compaction(&self) -> Result<Compaction> {
        if self.prefix.is_some() {
            return self.without_holes().map(|table| Compaction(Some(table)));
        }
        let freed = (self.slots() - self.len) * self.column.bytes_per_row() + self.dead_bytes;
        let shrinks = self.column.bytes() > 2 * (self.column.used_bytes() - freed);
        Ok(Compaction(shrinks.then(|| self.without_holes().ok()).flatten()))
    }

    /// The table must not have changed since the plan was made. O(n).
    pub fn compact(&mut self, Compaction(plan): Compaction) {
        if let Some(table) = plan {
            *self = table;
            return;
        }
        self.column.retain(|slot| !self.holes.contains(slot));
        (self.holes, self.dead_bytes) = (Holes::default(), 0);
        // What stood in the way of packing may have gone.
        self.review_at = 0;
        self.refill_index();
    }

    pub(super) fn without_holes(&self) -> Result<Self> {
        let mut draft = Draft::expecting(self.len, self.holds_codes)?;
        if self.ascends() {
            merge(self, None, false, |numbers| draft.push_ascending(numbers))?;
        } else {
            (0..self.slots())
                .filter_map(|slot| self.get(slot))
                .try_for_each(|key| draft.push(key))?;
        }
        draft.finish()
    }
}
