//! The functions of a map of sets. The first operand is a key, and the second a member.

use super::call::{Call, FIRST, FOURTH, MAX_BATCH, Others, POSITION, SECOND, THIRD};
use super::error::{Error, Result};
use super::js::Value;
use super::memory::edit_with_registry;
use super::registry::with_registry;
use crate::core::{BATCH, Key, Position, SetMap, View};

#[inline(always)]
fn with_map<T>(call: Call, visit: impl FnOnce(&SetMap) -> Result<T>) -> Result<T> {
    with_registry(|registry| visit(registry.map(call.handle())?))
}

#[inline(always)]
fn edit<T>(call: Call, change: impl FnOnce(&mut SetMap) -> Result<T>) -> Result<T> {
    edit_with_registry(call.js, call.handle(), |registry| change(registry.map_mut(call.handle())?))
}

pub fn has(call: Call) -> Result<Value> {
    let (a, b) = (&mut None, &mut None);
    let (key, member) = (call.key(FIRST, a)?, call.key(SECOND, b)?);
    call.answer(with_map(call, |map| Ok(map.view(key).contains(member)))?)
}

pub fn add(call: Call) -> Result<Value> {
    let (a, b) = (&mut None, &mut None);
    let (key, member) = (call.key(FIRST, a)?, call.key(SECOND, b)?);
    call.answer(edit(call, |map| Ok(map.insert(key, member)?))?)
}

fn number(bits: u64) -> Key<'static> {
    Key::number(f64::from_bits(bits))
}

/// The batch holds a key, its member, the next key and so on.
pub fn add_pairs(call: Call) -> Result<Value> {
    let mut room = [0; MAX_BATCH];
    let (pairs, _) = call.batch(&mut room)?.as_chunks::<2>();
    edit(call, |map| {
        for batch in pairs.chunks(BATCH) {
            map.prefetch(batch.iter().map(|&[key, _]| number(key)));
            for run in batch.chunk_by(|[a, _], [b, _]| a == b) {
                map.insert_all(number(run[0][0]), run, |[_, member]| number(member))?;
            }
        }
        Ok(Value::NOTHING)
    })
}

/// Adds the batch to one key's set.
pub fn add_numbers(call: Call) -> Result<Value> {
    let (scratch, mut room) = (&mut None, [0; MAX_BATCH]);
    let (key, members) = (call.key(FIRST, scratch)?, call.batch(&mut room)?);
    edit(call, |map| Ok(map.insert_all(key, members, number)?)).map(|()| Value::NOTHING)
}

pub fn room(call: Call) -> Result<Value> {
    let scratch = &mut None;
    let key = call.key(FIRST, scratch)?;
    call.put_room(with_map(call, |map| Ok(map.room(key)))?)
}

pub fn remove(call: Call) -> Result<Value> {
    let (a, b) = (&mut None, &mut None);
    let (key, member) = (call.key(FIRST, a)?, call.key(SECOND, b)?);
    call.answer(edit(call, |map| Ok(map.remove(key, member)?))?)
}

pub fn remove_key(call: Call) -> Result<Value> {
    let scratch = &mut None;
    let key = call.key(FIRST, scratch)?;
    call.answer(edit(call, |map| Ok(map.remove_key(key)))?)
}

pub fn clear(call: Call) -> Result<Value> {
    edit(call, |map| {
        map.clear();
        Ok(Value::NOTHING)
    })
}

/// Answers the number of keys, and leaves that of pairs in the third word.
pub fn counts(call: Call) -> Result<Value> {
    with_map(call, |map| {
        call.set(THIRD, map.pair_count() as f64);
        call.answer(map.key_count() as f64)
    })
}

pub fn size_at(call: Call) -> Result<Value> {
    let scratch = &mut None;
    let key = call.key(FIRST, scratch)?;
    call.answer(with_map(call, |map| Ok(map.view(key).len()))? as f64)
}

/// Reads a batch from the first key at or after the position, which moves to it.
pub fn read_keys(call: Call) -> Result<Value> {
    let mut others = Others::default();
    with_map(call, |map| match map.read_keys(call.whole(POSITION)?) {
        Some((start, keys)) => {
            call.set(POSITION, start as f64);
            call.put_members(keys, &mut others)
        }
        None => call.put_ints(&[]),
    })?;
    call.pack(&others)
}

/// As `read_keys`, for one key's set. The third word is the rest of the iterator's position.
pub fn read_members(call: Call) -> Result<Value> {
    let (scratch, mut others) = (&mut None, Others::default());
    let key = call.key(FIRST, scratch)?;
    // Most keys of a graph have no set, and then there is no need to account for a change.
    if with_map(call, |map| Ok(map.view(key).len()))? == 0 {
        return call.answer(0);
    }
    let mut at = Position { life: call.whole(THIRD)?, rank: call.whole(POSITION)? };
    edit(call, |map| match map.read_members(key, &mut at) {
        Some(members) => call.put_members(members, &mut others),
        None => call.put_ints(&[]),
    })?;
    call.set(THIRD, at.life as f64);
    call.set(POSITION, at.rank as f64);
    call.pack(&others)
}

pub fn unwatch(call: Call) -> Result<Value> {
    let scratch = &mut None;
    let (key, life) = (call.key(FIRST, scratch)?, call.whole(THIRD)?);
    edit(call, |map| {
        map.unwatch(key, life);
        Ok(Value::NOTHING)
    })
}

/// Algebra with the set of the second operand, in the map whose handle is the third word. The
/// position says which operation. The first four fill the table whose handle is the fourth word.
pub fn algebra(call: Call) -> Result<Value> {
    let (a, b) = (&mut None, &mut None);
    let (key, other_key) = (call.key(FIRST, a)?, call.key(SECOND, b)?);
    let (other, target, operation) =
        (call.handle_in(THIRD), call.handle_in(FOURTH), call.position()?);
    if operation < 4 {
        return edit_with_registry(call.js, target, |registry| {
            let combine =
                [View::union, View::intersection, View::difference, View::symmetric_difference];
            let result = combine[operation](
                registry.map(call.handle())?.view(key),
                registry.map(other)?.view(other_key),
            )?;
            *registry.set_mut(target)? = result;
            Ok(Value::NOTHING)
        });
    }
    with_registry(|registry| {
        let (ours, theirs) =
            (registry.map(call.handle())?.view(key), registry.map(other)?.view(other_key));
        call.answer(match operation {
            4 => ours.is_subset(theirs),
            5 => theirs.is_subset(ours),
            6 => ours.is_disjoint(theirs),
            _ => return Err(&Error::Range(c"nanoset: there is no such operation")),
        })
    })
}
