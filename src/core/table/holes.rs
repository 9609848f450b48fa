//! Which slots held a member that has been removed.

use std::cell::Cell;

use crate::core::limits::{Result, allocated, reserve, reserve_exact};

const BLOCK: usize = 64;

#[derive(Default)]
struct Block {
    holes: u64,
    /// In a block of nothing but holes: every block from here up to this one is the same.
    skip_to: Cell<u32>,
}

/// Room is made as slots are added, so that a removal never allocates.
#[derive(Default)]
pub struct Holes {
    blocks: Vec<Block>,
}

impl Holes {
    pub fn none_among(slots: usize) -> Result<Self> {
        let mut blocks = Vec::new();
        reserve_exact(&mut blocks, slots.div_ceil(BLOCK))?;
        blocks.resize_with(slots.div_ceil(BLOCK), Block::default);
        Ok(Self { blocks })
    }

    /// Makes room to mark `slot`, which is at most one past the slots covered so far.
    #[inline]
    pub fn cover(&mut self, slot: usize) -> Result<()> {
        if slot / BLOCK == self.blocks.len() {
            reserve(&mut self.blocks, 1)?;
            self.blocks.push(Block::default());
        }
        Ok(())
    }

    #[inline]
    pub fn mark(&mut self, slot: usize) {
        self.blocks[slot / BLOCK].holes |= 1 << (slot % BLOCK);
    }

    #[inline]
    pub fn contains(&self, slot: usize) -> bool {
        self.blocks[slot / BLOCK].holes >> (slot % BLOCK) & 1 == 1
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

    /// Unmarks everything, and covers `slots` slots: no more than before.
    pub fn reset(&mut self, slots: usize) {
        self.blocks.truncate(slots.div_ceil(BLOCK));
        self.blocks.fill_with(Block::default);
    }

    /// How many slots `cover` can reach without allocating.
    pub fn capacity(&self) -> usize {
        self.blocks.capacity() * BLOCK
    }

    /// One bit a slot, lowest first, without the first `skipped` words.
    pub fn bitmap(&self, skipped: usize) -> impl Iterator<Item = u64> {
        self.blocks.iter().skip(skipped).map(|block| block.holes)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        allocated(&self.blocks)
    }
}
