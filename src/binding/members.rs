//! Adding, finding and removing the members of one table.

use super::error::{Error, Result};
use super::js::{Elements, Js, Value};
use super::memory::edit;
use super::registry::{with_registry, with_set};
use crate::core::{Key, LazySet};

#[inline(always)]
pub fn has<'a>(js: Js<'a>, [handle, value]: [Value; 2]) -> Result<Value<'a>> {
    let handle = js.handle(handle)?;
    js.boolean(js.with_key(value, |key| {
        with_set(handle, |set| {
            set.prefetch_one(key);
            Ok(set.contains(key))
        })
    })?)
}

/// Returns whether the value is new.
#[inline(always)]
pub fn add<'a>(js: Js<'a>, [handle, value]: [Value; 2]) -> Result<Value<'a>> {
    let handle = js.handle(handle)?;
    js.boolean(js.with_key(value, |key| {
        edit(js, handle, |set| {
            set.prefetch_one(key);
            Ok(set.insert(key)?)
        })
    })?)
}

/// Adds the first `count` elements of a typed array.
pub fn add_all<'a>(js: Js<'a>, [handle, array, count]: [Value; 3]) -> Result<Value<'a>> {
    let count = js.count(count)?;
    edit(js, js.handle(handle)?, |set| {
        js.with_elements(array, |elements| match elements {
            Elements::Float64(items) => Ok(set.insert_all(leading(items, count)?, Key::number)?),
            Elements::BigInt64(items) => {
                add_bigints(set, leading(items, count)?, |item| (item < 0, item.unsigned_abs()))
            }
            Elements::BigUint64(items) => {
                add_bigints(set, leading(items, count)?, |item| (false, item))
            }
            Elements::Uint32(_) => {
                Err(Error::Type(c"nanoset: expected an array of 64-bit elements"))
            }
        })
    })?;
    Ok(Value::NOTHING)
}

fn leading<T>(items: &[T], count: usize) -> Result<&[T]> {
    items.get(..count).ok_or(Error::Range(c"nanoset: the count is past the array's end"))
}

fn add_bigints<T: Copy>(set: &mut LazySet, items: &[T], split: fn(T) -> (bool, u64)) -> Result<()> {
    for (negative, magnitude) in items.iter().map(|&item| split(item)) {
        set.insert(Key::bigint(negative, &[magnitude]))?;
    }
    Ok(())
}

/// Returns -1 if the value was absent. Otherwise twice its slot, plus 1 if the table is now sparse.
#[inline(always)]
pub fn remove<'a>(js: Js<'a>, [handle, value]: [Value; 2]) -> Result<Value<'a>> {
    let handle = js.handle(handle)?;
    js.number(js.with_key(value, |key| {
        edit(js, handle, |set| {
            Ok(set.remove(key).map_or(-1.0, |slot| 2.0 * slot as f64 + f64::from(set.is_sparse())))
        })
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

/// How many more numbers of the table's present layout it can take without allocating.
pub fn room<'a>(js: Js<'a>, [handle]: [Value; 1]) -> Result<Value<'a>> {
    js.number(with_set(js.handle(handle)?, |set| Ok(set.room()))? as f64)
}

pub fn holds_only_ints<'a>(js: Js<'a>, [handle]: [Value; 1]) -> Result<Value<'a>> {
    js.boolean(with_set(js.handle(handle)?, |set| Ok(set.holds_only_ints()))?)
}

pub fn exists<'a>(js: Js<'a>, [handle]: [Value; 1]) -> Result<Value<'a>> {
    let handle = js.handle(handle)?;
    js.boolean(with_registry(|registry| Ok(registry.set(handle).is_ok()))?)
}
