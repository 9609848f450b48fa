//! What JavaScript sees of the core. Its `unsafe` code is all in `js` and `export`.

mod algebra;
mod classes;
mod error;
#[allow(unsafe_code)]
mod export;
#[allow(unsafe_code)]
mod js;
mod ledger;
mod members;
mod memory;
mod reading;
mod registry;
mod values;
