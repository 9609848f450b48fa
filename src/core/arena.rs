//! Keys of any kind, end to end in one buffer: a tag byte, then the payload.

use super::key::{Key, Kind};
use super::limits::{Full, MAX_ARENA_BYTES, Result, allocated, reserve};

/// Tags 0 to 3, in the order of `Kind`'s discriminants.
const KINDS: [Kind; 4] = [Kind::Latin1, Kind::Utf16, Kind::PositiveBigInt, Kind::NegativeBigInt];
const INT: u8 = 4;
const WORD: u8 = 5;

#[derive(Default)]
pub struct Arena {
    /// Where each slot's record ends. It starts where the one before ends.
    ends: Vec<u32>,
    records: Vec<u8>,
}

impl Arena {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, slot: usize) -> Key<'_> {
        let start = if slot == 0 { 0 } else { self.ends[slot - 1] as usize };
        let payload = &self.records[start + 1..self.ends[slot] as usize];
        match self.records[start] {
            INT => Key::Int(bytemuck::pod_read_unaligned(payload)),
            WORD => Key::Word(bytemuck::pod_read_unaligned(payload)),
            tag => Key::Bytes(KINDS[usize::from(tag)], payload),
        }
    }

    #[inline]
    pub fn push(&mut self, key: Key) -> Result<()> {
        let (tag, payload) = match &key {
            Key::Int(value) => (INT, bytemuck::bytes_of(value)),
            Key::Word(bits) => (WORD, bytemuck::bytes_of(bits)),
            Key::Bytes(kind, bytes) => (*kind as u8, *bytes),
        };
        if payload.len() >= MAX_ARENA_BYTES - self.records.len() {
            return Err(Full::Arena);
        }
        reserve(&mut self.ends, 1)?;
        reserve(&mut self.records, 1 + payload.len())?;
        self.records.push(tag);
        self.records.extend_from_slice(payload);
        self.ends.push(self.records.len() as u32);
        Ok(())
    }

    /// How many more numbers are sure to fit without allocating.
    pub fn room(&self) -> usize {
        let spare = self.records.capacity().min(MAX_ARENA_BYTES) - self.records.len();
        (self.ends.capacity() - self.ends.len()).min(spare / (1 + size_of::<u64>()))
    }

    /// Closes up the slots that `keep` rejects, without allocating.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let (mut start, mut kept, mut written) = (0, 0, 0);
        for slot in 0..self.ends.len() {
            let end = self.ends[slot] as usize;
            if keep(slot) {
                self.records.copy_within(start..end, written);
                written += end - start;
                self.ends[kept] = written as u32;
                kept += 1;
            }
            start = end;
        }
        self.ends.truncate(kept);
        self.records.truncate(written);
    }

    pub fn used_bytes(&self) -> usize {
        size_of_val(&self.ends[..]) + self.records.len()
    }

    pub fn bytes(&self) -> usize {
        allocated(&self.ends) + allocated(&self.records)
    }
}
