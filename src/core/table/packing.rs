//! Which of a table's numbers are packed, and when a table starts to pack them.

use super::Table;
use super::packed::is_packable;
use super::prefix::Prefix;
use crate::core::codes::LEAST_PLAIN;
use crate::core::key::Key;
use crate::core::limits::{Result, boxed};

/// Fewer would not repay a prefix's own bytes.
const PACK_FROM: usize = 64;

/// With many more late keys than this, each lookup would be two, for little gain.
fn keeps_packing(packed: usize, rows: usize) -> bool {
    rows <= 8 + packed / 4
}

impl Table {
    /// Codes of stored members are not packed, since they are changed in place.
    #[inline]
    pub(super) fn packable(&self, number: f64) -> bool {
        is_packable(number) && !(self.holds_codes && number < LEAST_PLAIN.into())
    }

    /// What a new number must be above, if it is to be packed.
    #[inline]
    pub(super) fn packs_above(&self) -> Option<f64> {
        let packed = &self.prefix()?.packed;
        keeps_packing(packed.len(), self.column.len()).then(|| packed.last())
    }

    /// The key's number, if as a new key it would be packed.
    #[inline]
    pub(super) fn to_pack(&self, key: Key) -> Option<f64> {
        let above = self.packs_above()?;
        key.as_number().filter(|&number| number > above && self.packable(number))
    }

    /// Whether `to_pack` would accept each of some numbers that ascend.
    #[inline]
    pub(super) fn packs_all(&self, numbers: &[f64]) -> bool {
        let starts = self.slots() == 0 && numbers.len() >= PACK_FROM / 2;
        let goes_on = self.packs_above().is_some_and(|above| numbers.first() > Some(&above));
        (starts || goes_on) && numbers.iter().fold(true, |all, &number| all & self.packable(number))
    }

    /// Adds the numbers at once, if they can all be packed. Returns whether it did.
    pub fn try_to_pack(&mut self, numbers: &[f64]) -> Result<bool> {
        let suits = self.column.len() == 0 && numbers.is_sorted_by(|a, b| a < b);
        if suits && self.packs_all(numbers) { self.pack(numbers).map(|()| true) } else { Ok(false) }
    }

    /// The numbers must be new, and such as `to_pack` accepts, one after the other.
    #[inline]
    pub(super) fn pack(&mut self, numbers: &[f64]) -> Result<()> {
        self.check_limits(numbers.len())?;
        let (rows, before) = (self.column.len(), self.slots());
        let result = self.prefix_or_new()?.extend(rows, numbers);
        self.len += self.slots() - before;
        result
    }

    #[inline]
    fn prefix_or_new(&mut self) -> Result<&mut Prefix> {
        let [prefix] = match &mut self.prefix {
            Some(prefix) => &mut **prefix,
            none => &mut **none.insert(boxed(Prefix::default())?),
        };
        Ok(prefix)
    }

    /// Call when the column has reached `review_at`. If packing afresh would at least halve it, returns
    /// a table with the same slots, but no holes or index yet. Amortised O(1).
    #[cold]
    pub(super) fn review(&mut self) -> Option<Self> {
        let rows = self.column.len();
        self.review_after_growth();
        // What is packed before the first row would be again, but for one that came too early.
        let from = self.slot_of(0).saturating_sub(2);
        let (mut packed, mut left) = (from, 0);
        let gains = rows >= PACK_FROM
            && self.choices(from).all(|(_, number)| {
                *(if number.is_some() { &mut packed } else { &mut left }) += 1;
                keeps_packing(packed, left) && left <= rows / 2
            });
        gains.then(|| self.repacked().ok())?
    }

    pub(super) fn review_after_growth(&mut self) {
        let step = (self.slots() / 2).max(PACK_FROM);
        self.review_at = (self.column.len() + step).try_into().unwrap_or(u32::MAX);
    }

    fn repacked(&self) -> Result<Self> {
        let mut table = Self { holds_codes: self.holds_codes, ..Self::default() };
        self.choices(0).try_for_each(|(key, number)| match number {
            Some(number) => table.pack(&[number]),
            None => table.append(key),
        })?;
        table.review_after_growth();
        Ok(Self { len: self.len, dead_bytes: self.dead_bytes, ..table })
    }

    /// Each slot's key, and its number if that should be packed.
    fn choices(&self, from: usize) -> impl Iterator<Item = (Key<'_>, Option<f64>)> {
        let mut last = f64::NEG_INFINITY;
        let number = move |slot| (slot < self.slots()).then(|| self.key_at(slot).as_number())?;
        (from..self.slots()).map(move |slot| {
            // One that came much too early would make all the rest late.
            let is_early = |this| number(slot + 1).is_some_and(|next| last < next && next < this);
            let chosen = number(slot).filter(|&n| n > last && self.packable(n) && !is_early(n));
            last = chosen.unwrap_or(last);
            (self.key_at(slot), chosen)
        })
    }
}
