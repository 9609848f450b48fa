//! The 4-byte codes that sets hold in place of their members.
//!
//! Most ints are their own code. Any other member is stored once, with a count of the sets that hold it.

use crate::core::key::Key;
use crate::core::limits::{Full, Result, allocated, reserve, reserve_exact, trim};
use crate::core::table::Table;

pub type Code = i32;

pub const LEAST_PLAIN: Code = -(1 << 30);
/// The code of slot 0. The one below it is left for holes.
const FIRST_STORED: Code = Code::MIN + 1;

#[derive(Default)]
pub struct Codes {
    stored: Table,
    counts: Vec<u32>,
}

fn slot_of(code: Code) -> Option<usize> {
    (FIRST_STORED..LEAST_PLAIN).contains(&code).then(|| (code - FIRST_STORED) as usize)
}

impl Codes {
    /// How many members are stored.
    #[inline]
    pub fn len(&self) -> usize {
        self.stored.len()
    }

    #[inline(always)]
    pub fn find(&self, member: Key) -> Option<Code> {
        match member {
            Key::Int(int @ LEAST_PLAIN..) => Some(int),
            _ => self.find_stored(member),
        }
    }

    #[inline(never)]
    fn find_stored(&self, member: Key) -> Option<Code> {
        self.stored.find(member).map(|slot| FIRST_STORED + slot as Code)
    }

    #[inline]
    pub fn member(&self, code: Code) -> Key<'_> {
        slot_of(code).map_or(Key::Int(code), |slot| self.stored.key_at(slot))
    }

    /// Counts one more holder of the member.
    #[inline(always)]
    pub fn acquire(&mut self, member: Key) -> Result<Code> {
        let code = self.find(member).map_or_else(|| self.store(member), Ok)?;
        if let Some(slot) = slot_of(code) {
            self.counts[slot] += 1;
        }
        Ok(code)
    }

    #[inline(never)]
    fn store(&mut self, member: Key) -> Result<Code> {
        let code = FIRST_STORED + self.counts.len() as Code;
        if code == LEAST_PLAIN {
            return Err(Full::Members);
        }
        reserve(&mut self.counts, 1)?;
        self.stored.insert(member)?;
        self.counts.push(0);
        Ok(code)
    }

    #[inline]
    pub fn release(&mut self, code: Code) {
        if let Some(slot) = slot_of(code) {
            self.counts[slot] -= 1;
            if self.counts[slot] == 0 {
                // Without memory to mark the hole, the member stays, with no holder.
                _ = self.stored.remove_slot(slot);
            }
        }
    }

    /// Whether released members waste enough to pay for changing the codes in `set_bytes` of sets.
    #[inline]
    pub fn is_sparse(&self, set_bytes: usize) -> bool {
        self.stored.is_sparse() && self.stored.waste() >= set_bytes / 8
    }

    /// Closes up the released members. `recode` is given how that changes each code: their order
    /// holds, and a released one becomes that of the member before it. Needs half a bit a member, so
    /// that it can still run when memory is short.
    pub fn compact(&mut self, recode: impl FnOnce(&dyn Fn(Code) -> Code)) -> Result<()> {
        let plan = self.stored.plan_compaction()?;
        let (mut before, mut code) = (Vec::new(), FIRST_STORED - 1);
        let members = |block| !self.stored.holes().bitmap(block).next().unwrap_or(0);
        reserve_exact(&mut before, self.counts.len().div_ceil(64))?;
        for block in 0..self.counts.len().div_ceil(64) {
            before.push(code);
            code += members(block).count_ones() as Code;
        }
        recode(&|code| {
            slot_of(code).map_or(code, |slot| {
                before[slot / 64] + (members(slot / 64) << (63 - slot % 64)).count_ones() as Code
            })
        });
        let mut slots = 0..;
        self.counts
            .retain(|_| slots.next().is_some_and(|slot| !self.stored.holes().contains(slot)));
        self.stored.compact(plan);
        trim(&mut self.counts);
        Ok(())
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.stored.bytes() + allocated(&self.counts)
    }
}
