//! The contents of a map that has some: its keys, and a set beside each.

use std::cell::Cell;

use super::ranks::Ranks;
use super::sets::Sets;
use super::watched::Watched;
use crate::core::codes::{Code, Codes};
use crate::core::key::Key;
use crate::core::limits::Result;
use crate::core::table::{Compaction, Table};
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
    pub removals_to_wait: Cell<usize>,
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

        if let Members::Many(table) = self.sets.members(set)
            && let Some(plan) = self.plan(table)
        {
            let keep = |slot| table.get(slot).is_some();
            if !is_watched || self.watched.close_up(rank, table.slots(), table.len(), keep).is_ok()
            {
                self.sets.compact(set, plan);
            }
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

    /// Amortised O(1). A step that finds no memory waits for a later removal.
    fn tidy(&mut self) {
        let keep = |slot| self.keys.get(slot).is_some();
        if let Some(plan) = self.plan(&self.keys)
            && let Ok(ranks) = self.key_ranks.closed_up(self.keys.slots(), self.keys.len(), keep)
        {
            self.key_ranks = ranks;
            self.sets.retain(keep);
            self.keys.compact(plan);
        }
        if let Some(plan) =
            self.codes.to_compact(self.sets.bytes()).and_then(|codes| self.plan(codes))
        {
            _ = self.codes.compact(plan, |renew| self.sets.recode(renew));
        }
    }

    fn plan(&self, table: &Table) -> Option<Compaction> {
        let wait = &self.removals_to_wait;
        if !table.is_sparse() || wait.replace(wait.get().saturating_sub(1)) > 0 {
            return None;
        }
        table.plan_compaction().inspect_err(|_| wait.set(table.len() / 8)).ok()
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let keys = self.keys.bytes() + self.key_ranks.bytes();
        size_of::<Self>() + keys + self.sets.bytes() + self.codes.bytes() + self.watched.bytes()
    }
}
