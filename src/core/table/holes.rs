//! Which slots held a member that has been removed.

use std::cell::Cell;

use crate::core::limits::{Result, allocated, reserve};

const BLOCK: usize = 64;

#[derive(Default)]
struct Block {
    holes: u64,
    /// In a block of nothing but holes: every block from here up to this one is the same.
    skip_to: Cell<u32>,
}

/// It reaches only as far as the last hole, so a table that has lost no member pays nothing.
#[derive(Default)]
pub struct Holes {
    blocks: Vec<Block>,
}

impl Holes {
    #[inline]
    pub fn mark(&mut self, slot: usize) -> Result<()> {
        if let Some(missing @ 1..) = (slot / BLOCK + 1).checked_sub(self.blocks.len()) {
            reserve(&mut self.blocks, missing)?;
            self.blocks.resize_with(slot / BLOCK + 1, Block::default);
        }
        self.blocks[slot / BLOCK].holes |= 1 << (slot % BLOCK);
        Ok(())
    }

    #[inline]
    pub fn contains(&self, slot: usize) -> bool {
        self.blocks.get(slot / BLOCK).is_some_and(|block| block.holes >> (slot % BLOCK) & 1 == 1)
    }

    /// The first slot at or after `from` that is no hole. It may be past the last member.
    ///
    /// Shortens the skips that it follows, so that a queue does not cross its holes again and again.
    pub fn skip(&self, from: usize) -> usize {
        let mut at = from / BLOCK;
        let mut wanted = u64::MAX << (from % BLOCK);
        while let Some(block) = self.blocks.get(at) {
            let open = !block.holes & wanted;
            if open != 0 {
                return at * BLOCK + open.trailing_zeros() as usize;
            }
            wanted = u64::MAX;
            at = (at + 1).max(block.skip_to.get() as usize);
            let next = self.blocks.get(at).filter(|next| next.holes & block.holes == u64::MAX);
            if let Some(next) = next {
                block.skip_to.set(next.skip_to.get().max(at as u32 + 1));
            }
        }
        from.max(at * BLOCK)
    }

    /// One bit a slot, lowest first, without the first `skipped` words. It ends after the last hole.
    pub fn bitmap(&self, skipped: usize) -> impl Iterator<Item = u64> {
        self.blocks.iter().skip(skipped).map(|block| block.holes)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        allocated(&self.blocks)
    }
}
