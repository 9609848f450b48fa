//! Selects the members of one ascending table by merging it with another.

use std::borrow::Cow;

use super::Table;
use super::ascending::select;
use super::column::Column;
use crate::core::key::Key;
use crate::core::limits::{Result, reserve_exact};

/// Against a table that is this many times larger, a search for each member is faster.
const MAX_RATIO: usize = 16;

/// The members of `ours` that are in `theirs`, or else those that are not. `None` if the two
/// cannot be merged, or not with profit. O(n + m).
pub fn merge(ours: &Table, theirs: &Table, inside: bool) -> Option<Result<Table>> {
    let suits = ours.ascends() && theirs.ascends() && theirs.len() / MAX_RATIO <= ours.len();
    suits.then(|| match (ours.column(), theirs.column()) {
        (Column::Ints(a), Column::Ints(b)) => {
            let selected = select(&members(ours, a)?, &members(theirs, b)?, inside)?;
            Table::from_ascending(Column::Ints(selected))
        }
        _ => {
            let selected = select(&doubles(ours)?, &doubles(theirs)?, inside)?;
            Table::from_distinct(selected.into_iter().map(Key::number))
        }
    })
}

fn members<'a, T: Copy>(table: &Table, slots: &'a [T]) -> Result<Cow<'a, [T]>> {
    if table.len() == slots.len() {
        return Ok(Cow::Borrowed(slots));
    }
    let live = (0..slots.len()).filter(|&slot| !table.holes().contains(slot));
    gather(table.len(), live.map(|slot| slots[slot]))
}

fn doubles(table: &Table) -> Result<Cow<'_, [f64]>> {
    match table.column() {
        Column::Words(words) => members(table, bytemuck::cast_slice(words)),
        _ => gather(table.len(), table.keys(0..table.slots()).filter_map(|key| key.as_number())),
    }
}

fn gather<'a, T: Copy>(len: usize, items: impl Iterator<Item = T>) -> Result<Cow<'a, [T]>> {
    let mut gathered = Vec::new();
    reserve_exact(&mut gathered, len)?;
    gathered.extend(items);
    Ok(Cow::Owned(gathered))
}
