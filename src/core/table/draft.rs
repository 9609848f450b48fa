//! A table that is being made from keys that are known to differ, and so need no lookups.

use super::{Column, Table};
use crate::core::key::Key;
use crate::core::limits::Result;

/// Room for more than this is made as the keys come.
const MAX_EXPECTED: usize = 1 << 12;

/// It gets its index at the end, if it needs one.
pub struct Draft {
    table: Table,
    ascends: bool,
}

impl Draft {
    pub fn expecting(count: usize) -> Result<Self> {
        let column = Column::with_room(count.min(MAX_EXPECTED))?;
        Ok(Self { table: Table { column, ..Table::default() }, ascends: true })
    }

    #[inline(always)]
    pub fn push(&mut self, key: Key) -> Result<()> {
        self.ascends = self.ascends && self.table.ends_below(key, self.table.slots());
        self.table.append(key)
    }

    pub fn push_ascending(&mut self, numbers: &[f64]) -> Result<()> {
        numbers.iter().try_for_each(|&number| self.push(Key::number(number)))
    }

    /// O(n).
    pub fn finish(self) -> Result<Table> {
        let Self { mut table, ascends } = self;
        if table.column.bytes() > table.column.used_bytes() * 5 / 4 {
            table.column = table.column.copy()?;
        }
        if !ascends {
            table.build_index(table.len, table.len)?;
        }
        Ok(table)
    }
}
