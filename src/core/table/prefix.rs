//! The first slots of a table whose numbers mostly ascend.
//!
//! Each of these slots holds a packed number or a late key. The late keys are the first in the
//! table's column, in the same order. The rest of the column holds the slots after the prefix.

use super::packed::Packed;
use crate::core::limits::{Result, allocated, copied, reserve};

#[derive(Default)]
pub struct Prefix {
    pub packed: Packed,
    /// The slots of the late keys, in ascending order.
    late: Vec<u32>,
}

/// Where a slot's key is: an index among the packed numbers, or a row of the column.
pub enum Place {
    Packed(usize),
    Row(usize),
}

impl Prefix {
    pub fn copy(&self) -> Result<Self> {
        Ok(Self { packed: self.packed.copy()?, late: copied(&self.late)? })
    }

    #[inline]
    pub fn slots(&self) -> usize {
        self.packed.len() + self.late.len()
    }

    /// Also how many slots from this one on follow it in the same part, at least. O(log late).
    #[inline]
    pub fn place_of(&self, slot: usize) -> (Place, usize) {
        if slot >= self.slots() {
            return (Place::Row(slot - self.packed.len()), usize::MAX);
        }
        let row = self.late.partition_point(|&late| (late as usize) < slot);
        match self.late.get(row).map_or(self.slots(), |&late| late as usize) - slot {
            0 => (Place::Row(row), 1),
            run => (Place::Packed(slot - row), run),
        }
    }

    #[inline]
    pub fn slot_of_row(&self, row: usize) -> usize {
        self.late.get(row).map_or(self.packed.len() + row, |&slot| slot as usize)
    }

    /// The number's slot, which may be a hole.
    #[inline]
    pub fn find(&self, number: f64) -> Option<usize> {
        let index = self.packed.find(number)?;
        // A late key has `slot - row` packed numbers before it.
        let (mut low, mut high) = (0, self.late.len());
        while low < high {
            let row = low.midpoint(high);
            (low, high) =
                if self.late[row] as usize - row <= index { (row + 1, high) } else { (low, row) };
        }
        Some(index + low)
    }

    /// Adds numbers after the `rows` keys of the column, which so become late ones.
    #[inline]
    pub fn extend(&mut self, rows: usize, numbers: &[f64]) -> Result<()> {
        let (slot, new) = (self.slots() as u32, rows - self.late.len());
        reserve(&mut self.late, new)?;
        self.late.extend(slot..slot + new as u32);
        self.packed.extend(numbers)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.packed.bytes() + allocated(&self.late)
    }
}
