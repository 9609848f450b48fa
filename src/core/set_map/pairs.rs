//! The contents of a map that has some: its keys, and a set beside each.

use super::ranks::Ranks;
use super::sets::Sets;
use super::watched::Watched;
use crate::core::codes::{Code, Codes};
use crate::core::key::Key;
use crate::core::limits::Result;
use crate::core::table::Table;
use crate::core::view::Members;

/// A set's number is its key's slot.
#[derive(Default)]
pub struct Pairs {
    pub keys: Table,
    pub key_ranks: Ranks,
    pub sets: Sets,
    pub codes: Codes,
    pub watched: Watched,
    pub count: usize,
    /// A compaction that finds no memory has cost O(n), so the next one waits for these to pay for it.
    pub removals_to_wait: usize,
}

impl Pairs {
    /// `set` is the key's slot, if it has one, and is kept up to date. Returns whether the pair is new.
    #[inline]
    pub fn insert(&mut self, key: Key, set: &mut Option<usize>, member: Key) -> Result<bool> {
        let code = self.codes.acquire(member)?;
        let added = match *set {
            Some(set) => self.sets.insert(set, code),
            None => self.insert_key(key, code).map(|slot| set.replace(slot).is_none()),
        };
        if added == Ok(true) {
            self.count += 1;
        } else {
            self.codes.release(code);
        }
        added
    }

    #[inline(never)]
    fn insert_key(&mut self, key: Key, code: Code) -> Result<usize> {
        self.sets.reserve()?;
        self.keys.insert(key)?;
        self.sets.push(code);
        Ok(self.keys.slots() - 1)
    }

    /// Returns whether the pair was there.
    pub fn remove(&mut self, set: usize, member: Key) -> Result<bool> {
        let members = self.sets.members(set);
        let Some(code) = self.codes.find(member) else { return Ok(false) };
        let Some(slot) = members.find(code) else { return Ok(false) };
        if members.len() == 1 {
            return self.remove_set(set).map(|()| true);
        }
        let (rank, is_watched) = (self.key_ranks.rank(set), self.sets.is_watched(set));
        if let (Members::Few(codes), true) = (members, is_watched) {
            self.watched.close_up(rank, codes.len(), codes.len() - 1, |other| other != slot)?;
        }
        self.sets.remove(set, slot)?;
        self.codes.release(code);
        self.count -= 1;

        if self.removals_to_wait == 0 && self.compact_set(set).is_err() {
            self.removals_to_wait = self.sets.members(set).len() / 8;
        }
        self.tidy();
        Ok(true)
    }

    /// O(members).
    pub fn remove_set(&mut self, set: usize) -> Result<()> {
        self.keys.remove_slot(set)?;
        let members = self.sets.members(set);
        members.codes().for_each(|code| self.codes.release(code));
        self.count -= members.len();
        self.sets.free(set);
        self.watched.forget(self.key_ranks.rank(set));
        self.tidy();
        Ok(())
    }

    /// Counts one iterator less.
    pub fn unwatch(&mut self, set: usize) {
        self.sets.count_watcher(set, -1);
        if !self.sets.is_watched(set) {
            self.watched.forget(self.key_ranks.rank(set));
        }
    }

    /// Amortised O(1).
    pub fn tidy(&mut self) {
        if self.removals_to_wait > 0 {
            self.removals_to_wait -= 1;
        } else if self.compact_codes().and(self.compact_keys()).is_err() {
            self.removals_to_wait = self.keys.len().max(self.codes.len()) / 8;
        }
    }

    // Each of these does nothing unless its table is sparse.

    fn compact_set(&mut self, set: usize) -> Result<()> {
        if let Members::Many(table) = self.sets.members(set)
            && table.is_sparse()
        {
            let (plan, keep) = (table.plan_compaction()?, |slot| table.get(slot).is_some());
            if self.sets.is_watched(set) {
                self.watched.close_up(
                    self.key_ranks.rank(set),
                    table.slots(),
                    table.len(),
                    keep,
                )?;
            }
            self.sets.compact(set, plan);
        }
        Ok(())
    }

    fn compact_keys(&mut self) -> Result<()> {
        if self.keys.is_sparse() {
            let (plan, keep) = (self.keys.plan_compaction()?, |slot| self.keys.get(slot).is_some());
            self.key_ranks = self.key_ranks.closed_up(self.keys.slots(), self.keys.len(), keep)?;
            self.sets.retain(keep);
            self.keys.compact(plan);
        }
        Ok(())
    }

    fn compact_codes(&mut self) -> Result<()> {
        if self.codes.is_sparse(self.sets.bytes()) {
            self.codes.compact(|renew| self.sets.recode(renew))?;
        }
        Ok(())
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let keys = self.keys.bytes() + self.key_ranks.bytes();
        size_of::<Self>() + keys + self.sets.bytes() + self.codes.bytes() + self.watched.bytes()
    }
}
