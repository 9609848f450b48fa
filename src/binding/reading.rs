//! Reading a table by slot, in batches. A hole reads as -0, which is never a member.

use super::error::{Error, Result};
use super::js::{Elements, Js, Value};
use super::registry::with_set;
use crate::core::Key;

const HOLE: f64 = -0.0;
/// The most values that `read` passes in one call.
const MAX_BATCH: usize = 256;

/// Members and holes together.
pub fn slots<'a>(js: Js<'a>, [handle]: [Value; 1]) -> Result<Value<'a>> {
    js.number(with_set(js.handle(handle)?, |set| Ok(set.slots()))? as f64)
}

/// The first member's slot at or after `from`, or -1.
pub fn seek<'a>(js: Js<'a>, [handle, from]: [Value; 2]) -> Result<Value<'a>> {
    let from = js.count(from)?;
    let slot = with_set(js.handle(handle)?, |set| Ok(set.seek(from)))?;
    js.number(slot.map_or(-1.0, |slot| slot as f64))
}

/// The first member at or after slot `from`.
pub fn first<'a>(js: Js<'a>, [handle, from]: [Value; 2]) -> Result<Value<'a>> {
    let from = js.count(from)?;
    with_set(js.handle(handle)?, |set| {
        let key = set.seek(from).and_then(|slot| set.slots_from(slot).next()?);
        js.value_of(key.unwrap_or(Key::UNDEFINED))
    })
}

/// Returns `pack(...values)` for up to `count` slots. One call costs less than filling an array.
pub fn read<'a>(js: Js<'a>, [handle, from, count, pack]: [Value; 4]) -> Result<Value<'a>> {
    let (from, count) = (js.count(from)?, js.count(count)?);
    let mut values = [Value::NOTHING; MAX_BATCH];
    let mut len = 0;
    with_set(js.handle(handle)?, |set| {
        for (value, key) in values.iter_mut().zip(set.slots_from(from)).take(count) {
            *value = key.map_or_else(|| js.number(HOLE), |key| js.value_of(key))?;
            len += 1;
        }
        Ok(())
    })?;
    js.call(pack, &values[..len])
}

/// Fills a `Float64Array` up to the first member that is no number, and returns how far it got.
pub fn read_numbers<'a>(js: Js<'a>, [handle, from, array]: [Value; 3]) -> Result<Value<'a>> {
    let from = js.count(from)?;
    let len = with_set(js.handle(handle)?, |set| {
        js.with_elements(array, |elements| match elements {
            Elements::Float64(out) => Ok(set.read_numbers(from, out, HOLE)),
            _ => Err(Error::Type(c"nanoset: expected a Float64Array")),
        })
    })?;
    js.number(len as f64)
}

/// Fills a `Uint32Array` with one bit a slot, set for each hole.
pub fn read_holes<'a>(js: Js<'a>, [handle, array]: [Value; 2]) -> Result<Value<'a>> {
    with_set(js.handle(handle)?, |set| {
        js.with_elements(array, |elements| match elements {
            Elements::Uint32(out) => {
                out.iter_mut().zip(set.hole_bitmap()).for_each(|(place, bits)| *place = bits);
                Ok(())
            }
            _ => Err(Error::Type(c"nanoset: expected a Uint32Array")),
        })
    })?;
    Ok(Value::NOTHING)
}
