//! Adding, finding and removing the members of one table.

use super::error::{Error, Result};
use super::js::{Elements, Js, Value};
use super::memory::edit;
use super::registry::with_set;
use crate::core::{Key, LazySet};

#[inline(always)]
pub fn has<'a>(js: Js<'a>, [handle, value]: [Value; 2]) -> Result<Value<'a>> {
    let handle = js.handle(handle)?;
    js.boolean(js.with_key(value, |key| with_set(handle, |set| Ok(set.contains(key))))?)
}

/// Returns whether the value is new.
#[inline(always)]
pub fn add<'a>(js: Js<'a>, [handle, value]: [Value; 2]) -> Result<Value<'a>> {
    let handle = js.handle(handle)?;
    js.boolean(js.with_key(value, |key| edit(js, handle, |set| Ok(set.insert(key)?)))?)
}

/// Adds the first `count` elements of a typed array.
pub fn add_all<'a>(js: Js<'a>, [handle, array, count]: [Value; 3]) -> Result<Value<'a>> {
    let count = js.count(count)?;
    edit(js, js.handle(handle)?, |set| {
        js.with_elements(array, |elements| match elements {
            Elements::Float64(items) => each(items, count, |item| Ok(set.insert(Key::number(item))?)),
            Elements::BigInt64(items) => each(items, count, |item| add_bigint(set, item < 0, item.unsigned_abs())),
            Elements::BigUint64(items) => each(items, count, |item| add_bigint(set, false, item)),
            Elements::Uint32(_) => Err(Error::Type(c"nanoset: expected an array of 64-bit elements")),
        })
    })?;
    Ok(Value::NOTHING)
}

#[inline]
fn each<T: Copy>(items: &[T], count: usize, mut add: impl FnMut(T) -> Result<bool>) -> Result<()> {
    let items = items.get(..count).ok_or(Error::Range(c"nanoset: the count is past the array's end"))?;
    items.iter().try_for_each(|&item| add(item).map(drop))
}

fn add_bigint(set: &mut LazySet, negative: bool, magnitude: u64) -> Result<bool> {
    Ok(set.insert(Key::bigint(negative, &[magnitude]))?)
}

/// Returns 0 if the value was absent, 1 if it was removed, and 2 if the table is now sparse too.
#[inline(always)]
pub fn remove<'a>(js: Js<'a>, [handle, value]: [Value; 2]) -> Result<Value<'a>> {
    let handle = js.handle(handle)?;
    js.int(js.with_key(value, |key| {
        edit(js, handle, |set| Ok(if set.remove(key) { 1 + i32::from(set.is_sparse()) } else { 0 }))
    })?)
}

pub fn clear<'a>(js: Js<'a>, [handle]: [Value; 1]) -> Result<Value<'a>> {
    apply(js, handle, LazySet::clear)
}

pub fn compact<'a>(js: Js<'a>, [handle]: [Value; 1]) -> Result<Value<'a>> {
    apply(js, handle, LazySet::compact)
}

fn apply<'a>(js: Js<'a>, handle: Value, change: fn(&mut LazySet)) -> Result<Value<'a>> {
    edit(js, js.handle(handle)?, |set| {
        change(set);
        Ok(Value::NOTHING)
    })
}

pub fn size<'a>(js: Js<'a>, [handle]: [Value; 1]) -> Result<Value<'a>> {
    js.int(with_set(js.handle(handle)?, |set| Ok(set.len()))? as i32)
}

pub fn is_sparse<'a>(js: Js<'a>, [handle]: [Value; 1]) -> Result<Value<'a>> {
    js.boolean(with_set(js.handle(handle)?, |set| Ok(set.is_sparse()))?)
}
