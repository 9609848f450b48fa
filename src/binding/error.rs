//! Failures on their way to JavaScript. Messages are static: memory may be what ran out.

use std::ffi::CStr;

use crate::core::Full;

#[derive(Clone, Copy)]
pub enum Error {
    Type(&'static CStr),
    Range(&'static CStr),
    Other(&'static CStr),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<Full> for Error {
    fn from(full: Full) -> Self {
        Self::Range(match full {
            Full::Members => c"nanoset: a set holds at most 2^30 members",
            Full::Arena => c"nanoset: a set holds at most 4 GiB of strings and bigints",
            Full::Memory => c"nanoset: out of memory: a native allocation failed",
        })
    }
}
