//! Exports the functions that the front calls, each taking a table's handle.
//!
//! They are plain Node-API callbacks, because a napi-rs method costs several times as much a call.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use napi::bindgen_prelude::{JsObjectValue, Object};
use napi::{Env, sys};
use napi_derive::napi;

use super::algebra::{combine, compare, modify};
use super::error::{Error, Result};
use super::js::{Js, Value};
use super::{members, memory, reading};
use crate::core::LazySet;

/// Fetches `N` arguments, runs `body`, and turns its error or panic into a JS exception.
///
/// # Safety
/// `env` and `info` are the arguments of the Node-API callback that is running.
#[inline(always)]
unsafe fn dispatch<const N: usize>(
    env: sys::napi_env,
    info: sys::napi_callback_info,
    body: impl for<'a> FnOnce(Js<'a>, [Value<'a>; N]) -> Result<Value<'a>>,
) -> sys::napi_value {
    let (mut count, mut arguments) = (N, [Value::NOTHING; N]);
    // SAFETY: `Value` is a transparent `napi_value`, and there is room for `count` of them.
    unsafe {
        sys::napi_get_cb_info(
            env,
            info,
            &mut count,
            arguments.as_mut_ptr().cast(),
            null_mut(),
            null_mut(),
        )
    };
    let env = Env::from_raw(env);
    let js = Js::of(&env);
    let result = catch_unwind(AssertUnwindSafe(|| body(js, arguments)))
        .unwrap_or(Err(Error::Other(c"nanoset: the native core panicked; this is a bug")));
    result.map(Value::raw).unwrap_or_else(|error| {
        js.throw(error);
        null_mut()
    })
}

macro_rules! export {
    ($env:ident, $exports:ident, { $($name:literal: $body:expr,)* }) => {$({
        unsafe extern "C" fn callback(env: sys::napi_env, info: sys::napi_callback_info) -> sys::napi_value {
            // SAFETY: these are this callback's own arguments.
            unsafe { dispatch(env, info, $body) }
        }
        $exports.set_named_property($name, $env.create_function::<(), ()>($name, callback)?)?;
    })*};
}

#[napi(module_exports)]
pub fn export_functions(env: Env, mut exports: Object) -> napi::Result<()> {
    export!(env, exports, {
        "has": members::has,
        "add": members::add,
        "addAll": members::add_all,
        "remove": members::remove,
        "clear": members::clear,
        "size": members::size,
        "exists": members::exists,
        "room": members::room,
        "holdsOnlyInts": members::holds_only_ints,
        "isSparse": members::is_sparse,
        "compact": members::compact,
        "slots": reading::slots,
        "seek": reading::seek,
        "first": reading::first,
        "read": reading::read,
        "readNumbers": reading::read_numbers,
        "readHoles": reading::read_holes,
        "copy": |js, [target, source]| combine(js, [target, source, source], |set, _| set.copy()),
        "union": |js, sets| combine(js, sets, LazySet::union),
        "intersection": |js, sets| combine(js, sets, LazySet::intersection),
        "difference": |js, sets| combine(js, sets, LazySet::difference),
        "symmetricDifference": |js, sets| combine(js, sets, LazySet::symmetric_difference),
        "isSubsetOf": |js, sets| compare(js, sets, LazySet::is_subset),
        "isSupersetOf": |js, [left, right]| compare(js, [right, left], LazySet::is_subset),
        "isDisjointFrom": |js, sets| compare(js, sets, LazySet::is_disjoint),
        "update": |js, sets| modify(js, sets, LazySet::update),
        "intersectionUpdate": |js, sets| modify(js, sets, LazySet::intersection_update),
        "differenceUpdate": |js, sets| modify(js, sets, LazySet::difference_update),
        "symmetricDifferenceUpdate": |js, sets| modify(js, sets, LazySet::symmetric_difference_update),
        "bytes": memory::bytes,
    });
    #[cfg(feature = "test-panic")]
    export!(env, exports, {
        "panic": |js, [handle]| memory::edit(js, js.handle(handle)?, |_| panic!("as the test asked")),
    });
    exports.set_named_property("version", env!("CARGO_PKG_VERSION"))
}
