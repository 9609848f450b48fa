//! One key's set, for reading, and the algebra between two of them. Results are in ECMA-262's order.

use super::codes::Codes;
use super::set_map::Members;
use crate::core::key::Key;
use crate::core::lazy::LazySet;
use crate::core::limits::Result;

/// `None` for a key that has no members.
#[derive(Clone, Copy)]
pub struct View<'a>(pub(super) Option<(Members<'a>, &'a Codes)>);

impl<'a> View<'a> {
    #[inline]
    pub fn len(self) -> usize {
        self.0.map_or(0, |(members, _)| members.len())
    }

    #[inline]
    pub fn contains(self, member: Key) -> bool {
        self.0.is_some_and(|(members, codes)| {
            codes.find(member).and_then(|code| members.find(code)).is_some()
        })
    }

    pub fn members(self) -> impl Iterator<Item = Key<'a>> {
        self.0
            .into_iter()
            .flat_map(|(members, codes)| members.codes().map(|code| codes.member(code)))
    }

    pub fn union(self, other: Self) -> Result<LazySet> {
        LazySet::from_distinct(self.members().chain(other.select(self, false)))
    }

    pub fn intersection(self, other: Self) -> Result<LazySet> {
        let (smaller, larger) = self.by_size(other);
        LazySet::from_distinct(smaller.select(larger, true))
    }

    pub fn difference(self, other: Self) -> Result<LazySet> {
        LazySet::from_distinct(self.select(other, false))
    }

    pub fn symmetric_difference(self, other: Self) -> Result<LazySet> {
        LazySet::from_distinct(self.select(other, false).chain(other.select(self, false)))
    }

    pub fn is_subset(self, other: Self) -> bool {
        self.len() <= other.len() && self.select(other, false).next().is_none()
    }

    pub fn is_disjoint(self, other: Self) -> bool {
        let (smaller, larger) = self.by_size(other);
        smaller.select(larger, true).next().is_none()
    }

    fn select(self, other: Self, inside: bool) -> impl Iterator<Item = Key<'a>> {
        self.members().filter(move |&member| other.contains(member) == inside)
    }

    fn by_size(self, other: Self) -> (Self, Self) {
        if self.len() <= other.len() { (self, other) } else { (other, self) }
    }
}
