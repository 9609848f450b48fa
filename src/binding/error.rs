//! Failures on their way to JavaScript. Messages are static: memory may be what ran out.

use std::ffi::CStr;

use napi::{Env, Status};

use super::js::Js;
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

/// Runs `body` inside a napi-rs export, and throws its error with the right JS type.
pub fn bridge<'a, T>(env: &'a Env, body: impl FnOnce(Js<'a>) -> Result<T>) -> napi::Result<T> {
    let js = Js::of(env);
    body(js).map_err(|error| {
        js.throw(error);
        napi::Error::from_status(Status::PendingException)
    })
}
