//! Positions that outlast compaction. Each item has a rank for good, and ranks ascend with slots.

use crate::core::limits::{Result, allocated, reserve_exact};

/// Until slots have been closed up, a rank is the slot itself, and this takes no memory.
#[derive(Default)]
pub struct Ranks {
    /// Those of the items that were there at the last compaction.
    listed: Vec<u64>,
    /// That of the slot after them. The rest follow one by one.
    next: u64,
}

pub static UNMOVED: Ranks = Ranks::starting_at(0);

impl Ranks {
    pub const fn starting_at(next: u64) -> Self {
        Self { listed: Vec::new(), next }
    }

    #[inline]
    pub fn rank(&self, slot: usize) -> u64 {
        self.listed
            .get(slot)
            .copied()
            .unwrap_or_else(|| self.next + (slot - self.listed.len()) as u64)
    }

    /// The first slot with this rank or a higher one.
    pub fn slot(&self, rank: u64) -> usize {
        match rank.checked_sub(self.next) {
            Some(past) => {
                usize::try_from(past).unwrap_or(usize::MAX).saturating_add(self.listed.len())
            }
            None => self.listed.partition_point(|&other| other < rank),
        }
    }

    /// The ranks once `slots` slots have been closed up to the `kept` that `keep` accepts. O(n).
    pub fn closed_up(
        &self,
        slots: usize,
        kept: usize,
        keep: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let mut listed = Vec::new();
        reserve_exact(&mut listed, kept)?;
        listed.extend((0..slots).filter(|&slot| keep(slot)).map(|slot| self.rank(slot)));
        Ok(Self { listed, next: self.rank(slots) })
    }

    /// For each rank from that of `start` on, its slot, or `None` if its item has gone.
    pub fn slots_from(&self, start: usize, slots: usize) -> impl Iterator<Item = Option<usize>> {
        let mut slot = start;
        (self.rank(start)..self.rank(slots)).map(move |rank| {
            let found = (self.rank(slot) == rank).then_some(slot);
            slot += usize::from(found.is_some());
            found
        })
    }

    pub fn bytes(&self) -> usize {
        allocated(&self.listed)
    }
}
