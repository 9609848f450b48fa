//! An insertion-ordered hash set of JS primitives. Knows nothing of Node-API.
//!
//! No operation aborts on a failed allocation: it reserves first, and changes the set after.

mod algebra;
mod arena;
mod ascending;
mod buckets;
mod column;
mod holes;
mod index;
mod key;
mod lazy;
mod limits;
mod merge;
#[allow(unsafe_code)]
mod prefetch;
mod table;
#[cfg(test)]
mod tests;

pub use key::{Key, Kind};
pub use lazy::LazySet;
pub use limits::Full;
