//! Failures on their way to JavaScript. Messages are static: memory may be what ran out.

use std::ffi::CStr;

use crate::core::Full;

pub enum Error {
    Type(&'static CStr),
    Range(&'static CStr),
    Other(&'static CStr),
}

/// The error is a reference, so that a result fits in registers.
pub type Result<T> = std::result::Result<T, &'static Error>;

impl From<Full> for &'static Error {
    fn from(full: Full) -> Self {
        match full {
            Full::Members => &Error::Range(c"nanoset: a set holds at most 2^30 members"),
            Full::Memory => &Error::Range(c"nanoset: out of memory: a native allocation failed"),
        }
    }
}
