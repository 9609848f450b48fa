//! Converts between JS values and the core's keys, handles and counts.

use napi::sys::ValueType;

use super::error::{Error, Result};
use super::js::{Js, Value, zeroed};
use super::registry::Handle;
use crate::core::{Key, Kind};

/// In UTF-16 code units. Strings pass through the stack, so that a lookup allocates nothing.
const MAX_STRING: usize = 62;

impl<'a> Js<'a> {
    #[inline(always)]
    pub fn with_key<T>(self, value: Value, visit: impl FnOnce(Key) -> Result<T>) -> Result<T> {
        // A failed read costs less than asking for the type first.
        match self.read_number(value) {
            Some(number) => visit(Key::number(number)),
            None => self.with_other_key(value, visit),
        }
    }

    #[inline(never)]
    fn with_other_key<T>(self, value: Value, visit: impl FnOnce(Key) -> Result<T>) -> Result<T> {
        // Room for the closing NUL, and for one unit that shows that the string is too long.
        let (mut units, mut narrow) = ([0; MAX_STRING + 2], [0; MAX_STRING]);
        let bigint;
        visit(match self.read_string(value, &mut units) {
            Some(len @ ..=MAX_STRING) => Key::string(&units[..len], &mut narrow),
            Some(_) => {
                return Err(Error::Range(c"nanoset: the string is too long for a native table"));
            }
            None => match self.type_of(value)? {
                ValueType::napi_undefined => Key::UNDEFINED,
                ValueType::napi_null => Key::NULL,
                ValueType::napi_boolean if self.read_boolean(value)? => Key::TRUE,
                ValueType::napi_boolean => Key::FALSE,
                ValueType::napi_bigint => {
                    bigint = self.read_bigint(value)?;
                    Key::bigint(bigint.0, &bigint.1)
                }
                _ => {
                    return Err(Error::Type(
                        c"nanoset: a native table holds no objects or symbols",
                    ));
                }
            },
        })
    }

    pub fn value_of(self, key: Key) -> Result<Value<'a>> {
        match key {
            Key::UNDEFINED => self.undefined(),
            Key::NULL => self.null(),
            Key::FALSE | Key::TRUE => self.boolean(key == Key::TRUE),
            Key::Int(value) => self.int(value),
            Key::Word(bits) => self.number(f64::from_bits(bits)),
            Key::Bytes(Kind::Latin1, bytes) => self.latin1(bytes),
            Key::Bytes(Kind::Utf16, bytes) => self.utf16(&aligned(bytes)?),
            Key::Bytes(kind, bytes) => self.bigint(kind == Kind::NegativeBigInt, &aligned(bytes)?),
        }
    }

    #[inline(always)]
    pub fn handle(self, value: Value) -> Result<Handle> {
        self.whole_number(value).map(Handle::from_bits)
    }

    pub fn count(self, value: Value) -> Result<usize> {
        self.whole_number(value).map(|number| usize::try_from(number).unwrap_or(usize::MAX))
    }

    #[inline(always)]
    fn whole_number(self, value: Value) -> Result<u64> {
        let number = self.read_number(value).ok_or(Error::Type(c"nanoset: expected a number"))?;
        let whole = number as i64;
        if whole < 0 || whole as f64 != number {
            return Err(Error::Range(c"nanoset: expected a whole number, 0 or more"));
        }
        Ok(whole as u64)
    }
}

fn aligned<T: bytemuck::Pod + Default>(bytes: &[u8]) -> Result<Vec<T>> {
    let mut items = zeroed(bytes.len() / size_of::<T>())?;
    bytemuck::cast_slice_mut(&mut items).copy_from_slice(bytes);
    Ok(items)
}
