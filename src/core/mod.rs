//! An insertion-ordered set of JS primitives, and a map of such sets. They know nothing of Node-API.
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
mod set_map;
mod table;
#[cfg(test)]
mod tests;

pub use index::BATCH;
pub use key::{Key, Kind};
pub use lazy::LazySet;
pub use limits::Full;
pub use set_map::{Position, SetMap, View};
pub use table::Room;
