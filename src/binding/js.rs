//! Safe wrappers over the raw Node-API calls that the binding needs.
//!
//! Invariant: a `Js<'a>` or `Value<'a>` exists only during a call from JavaScript, on its thread.
//! Each wrapper's safety rests on that, and on pointers to live locals of the stated length.

use std::marker::PhantomData;
use std::ptr::{self, null_mut};

use napi::sys::{self, napi_env, napi_ref, napi_status, napi_value};
use napi::{Env, JsValue, Status};

use super::error::{Error, Result};
use crate::core::Full;

#[derive(Clone, Copy)]
pub struct Js<'a>(napi_env, PhantomData<&'a ()>);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Value<'a>(napi_value, PhantomData<&'a ()>);

/// The elements of a typed array.
pub enum Elements<'a> {
    Float64(&'a mut [f64]),
    Uint32(&'a mut [u32]),
    BigInt64(&'a [i64]),
    BigUint64(&'a [u64]),
}

#[inline]
fn check(status: napi_status) -> Result<()> {
    if status == sys::Status::napi_ok {
        Ok(())
    } else {
        Err(Error::Other(c"nanoset: a Node-API call failed"))
    }
}

/// Calls a Node-API function whose last parameter receives the result.
macro_rules! fetch {
    ($js:expr, $function:ident($($argument:expr),*), $initial:expr) => {{
        let mut result = $initial;
        // SAFETY: the module's invariant; `result` is a live local of the type that is written.
        check(unsafe { sys::$function($js.0, $($argument,)* &mut result) }).map(|()| result)
    }};
}

macro_rules! create {
    ($js:expr, $function:ident($($argument:expr),*)) => {
        fetch!($js, $function($($argument),*), null_mut()).map(|raw| Value(raw, PhantomData))
    };
}

impl<'a> Value<'a> {
    /// As a function's result, a null value reads as `undefined`.
    pub const NOTHING: Self = Self(null_mut(), PhantomData);

    pub fn of(value: &impl JsValue<'a>) -> Self {
        Self(value.raw(), PhantomData)
    }

    pub fn raw(self) -> napi_value {
        self.0
    }
}

impl<'a> Js<'a> {
    #[inline]
    pub fn of(env: &'a Env) -> Self {
        Self(env.raw(), PhantomData)
    }

    #[inline]
    pub fn type_of(self, value: Value) -> Result<sys::napi_valuetype> {
        fetch!(self, napi_typeof(value.0), 0)
    }

    #[inline]
    pub fn read_number(self, value: Value) -> Option<f64> {
        fetch!(self, napi_get_value_double(value.0), 0.0).ok()
    }

    pub fn read_boolean(self, value: Value) -> Result<bool> {
        fetch!(self, napi_get_value_bool(value.0), false)
    }

    /// Copies as much as fits before a closing NUL, and returns how many units that was.
    #[inline]
    pub fn read_string(self, value: Value, units: &mut [u16]) -> Option<usize> {
        fetch!(self, napi_get_value_string_utf16(value.0, units.as_mut_ptr(), units.len()), 0).ok()
    }

    /// Returns whether the bigint is negative, and its magnitude.
    pub fn read_bigint(self, value: Value) -> Result<(bool, Vec<u64>)> {
        let (mut sign, mut len) = (0, 0);
        // SAFETY: the module's invariant; two null pointers ask for the length alone.
        check(unsafe {
            sys::napi_get_value_bigint_words(self.0, value.0, null_mut(), &mut len, null_mut())
        })?;
        let mut words = zeroed(len)?;
        // SAFETY: the module's invariant; `words` holds `len` words.
        check(unsafe {
            sys::napi_get_value_bigint_words(
                self.0,
                value.0,
                &mut sign,
                &mut len,
                words.as_mut_ptr(),
            )
        })?;
        Ok((sign != 0, words))
    }

    /// Lends out a typed array's elements. `visit` must not run JavaScript or borrow the array again.
    pub fn with_elements<T>(
        self,
        array: Value,
        visit: impl FnOnce(Elements) -> Result<T>,
    ) -> Result<T> {
        const WRONG: Error =
            Error::Type(c"nanoset: expected a typed array of a supported type, not shared");
        let (mut kind, mut len, mut data, mut buffer) = (0, 0, null_mut(), null_mut());
        fetch!(
            self,
            napi_get_typedarray_info(array.0, &mut kind, &mut len, &mut data, &mut buffer),
            0
        )
        .map_err(|_| WRONG)?;
        // Another thread could write to a SharedArrayBuffer while Rust holds a slice of it.
        if !fetch!(self, napi_is_arraybuffer(buffer), false)? {
            return Err(WRONG);
        }
        // A detached or out-of-bounds array has no length, and may have no address.
        if len == 0 || data.is_null() {
            (len, data) = (0, ptr::dangling_mut::<u64>().cast());
        }
        // SAFETY: the engine gave an aligned address of `len` elements of this type. The buffer is
        // not shared, and only JavaScript could detach or resize it before `visit` returns.
        visit(unsafe {
            use std::slice::{from_raw_parts, from_raw_parts_mut};
            match kind {
                sys::TypedarrayType::float64_array => {
                    Elements::Float64(from_raw_parts_mut(data.cast(), len))
                }
                sys::TypedarrayType::uint32_array => {
                    Elements::Uint32(from_raw_parts_mut(data.cast(), len))
                }
                sys::TypedarrayType::bigint64_array => {
                    Elements::BigInt64(from_raw_parts(data.cast(), len))
                }
                sys::TypedarrayType::biguint64_array => {
                    Elements::BigUint64(from_raw_parts(data.cast(), len))
                }
                _ => return Err(WRONG),
            }
        })
    }

    pub fn undefined(self) -> Result<Value<'a>> {
        create!(self, napi_get_undefined())
    }

    pub fn null(self) -> Result<Value<'a>> {
        create!(self, napi_get_null())
    }

    #[inline]
    pub fn boolean(self, value: bool) -> Result<Value<'a>> {
        create!(self, napi_get_boolean(value))
    }

    #[inline]
    pub fn int(self, value: i32) -> Result<Value<'a>> {
        create!(self, napi_create_int32(value))
    }

    #[inline]
    pub fn number(self, value: f64) -> Result<Value<'a>> {
        create!(self, napi_create_double(value))
    }

    pub fn latin1(self, text: &[u8]) -> Result<Value<'a>> {
        create!(self, napi_create_string_latin1(text.as_ptr().cast(), text.len() as isize))
    }

    pub fn utf16(self, text: &[u16]) -> Result<Value<'a>> {
        create!(self, napi_create_string_utf16(text.as_ptr(), text.len() as isize))
    }

    pub fn bigint(self, negative: bool, magnitude: &[u64]) -> Result<Value<'a>> {
        create!(
            self,
            napi_create_bigint_words(negative.into(), magnitude.len(), magnitude.as_ptr())
        )
    }

    pub fn call(self, function: Value, arguments: &[Value]) -> Result<Value<'a>> {
        let this = self.undefined()?;
        create!(
            self,
            napi_call_function(this.0, function.0, arguments.len(), arguments.as_ptr().cast())
        )
    }

    /// Tells the collector that native memory has grown or shrunk. May run a collection.
    pub fn report(self, change: i64) {
        // A runtime that refuses loses only a hint.
        _ = fetch!(self, napi_adjust_external_memory(change), 0);
    }

    /// Does nothing if an exception is pending already, or the thread is being terminated.
    #[cold]
    pub fn throw(self, error: Error) {
        // SAFETY: the module's invariant; the messages are static C strings.
        unsafe {
            match error {
                Error::Type(message) => {
                    sys::napi_throw_type_error(self.0, ptr::null(), message.as_ptr())
                }
                Error::Range(message) => {
                    sys::napi_throw_range_error(self.0, ptr::null(), message.as_ptr())
                }
                Error::Other(message) => {
                    sys::napi_throw_error(self.0, ptr::null(), message.as_ptr())
                }
            }
        };
    }

    /// Whether `object` looks fresh from `new`: it inherits `handle`, and wraps nothing yet.
    pub fn is_new_instance(self, object: Value) -> Result<bool> {
        let inherits = fetch!(self, napi_has_named_property(object.0, c"handle".as_ptr()), false)?;
        Ok(inherits && fetch!(self, napi_unwrap(object.0), null_mut()).is_err())
    }

    pub fn weak(self, object: Value) -> Result<Weak> {
        fetch!(self, napi_create_reference(object.0, 0), null_mut())
            .map(|reference| Weak(self.0, reference))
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

pub fn zeroed<T: Clone + Default>(len: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| Full::Memory)?;
    items.resize(len, T::default());
    Ok(items)
}

/// A weak reference to an object whose finalizer deletes the reference. An environment runs its
/// finalizers before it ends, so while a `Weak` is in use its environment is alive.
pub struct Weak(napi_env, napi_ref);

impl Weak {
    pub fn is_dead(&self) -> bool {
        // Without a scope of its own, the handle that this makes would keep the object alive.
        let Ok(scope) = fetch!(self, napi_open_handle_scope(), null_mut()) else { return false };
        let object = fetch!(self, napi_get_reference_value(self.1), null_mut());
        // SAFETY: the environment is alive, and this is its innermost scope.
        unsafe { sys::napi_close_handle_scope(self.0, scope) };
        object.is_ok_and(|object| object.is_null())
    }

    /// Not `Drop`: a thread's leftovers are dropped after its environment has gone.
    pub fn delete(self) {
        // SAFETY: the environment is alive, and `self` is consumed, so this happens once.
        unsafe { sys::napi_delete_reference(self.0, self.1) };
    }
}
