//! Adding, finding, removing and reading the members of one table.

use super::call::{Call, FIRST, MAX_BATCH, Others, POSITION};
use super::error::Result;
use super::js::Value;
use super::memory::edit;
use super::registry::{with_registry, with_set};
use crate::core::{Key, LazySet};

#[inline(always)]
pub fn has(call: Call) -> Result<Value> {
    match call.int(FIRST) {
        Some(int) => call.answer(with_set(call.handle(), |set| Ok(set.contains(Key::Int(int))))?),
        None => has_any(call),
    }
}

#[inline(never)]
fn has_any(call: Call) -> Result<Value> {
    let scratch = &mut None;
    let key = call.key(FIRST, scratch)?;
    call.answer(with_set(call.handle(), |set| Ok(set.contains(key)))?)
}

/// Answers whether the value is new.
#[inline(always)]
pub fn add(call: Call) -> Result<Value> {
    let scratch = &mut None;
    let key = call.key(FIRST, scratch)?;
    call.answer(edit(call.js, call.handle(), |set| Ok(set.insert(key)?))?)
}

/// Adds the batch: doubles if the first operand is 0, signed bigints if 1, else unsigned ones.
pub fn add_numbers(call: Call) -> Result<Value> {
    let mut room = [0; MAX_BATCH];
    let (words, kind) = (call.batch(&mut room)?, call.whole(FIRST)?);
    edit(call.js, call.handle(), |set| {
        if kind == 0 {
            return Ok(set.insert_all(words, |bits| Key::number(f64::from_bits(bits)))?);
        }
        words.iter().try_for_each(|&word| {
            let negative = kind == 1 && (word as i64) < 0;
            set.insert(Key::bigint(
                negative,
                &[if negative { word.wrapping_neg() } else { word }],
            ))?;
            Ok(())
        })
    })?;
    Ok(Value::NOTHING)
}

/// Answers -1 if the value was absent. Otherwise twice its slot, plus 1 if the table is now sparse.
#[inline(always)]
pub fn remove(call: Call) -> Result<Value> {
    let scratch = &mut None;
    let key = call.key(FIRST, scratch)?;
    call.answer(edit(call.js, call.handle(), |set| {
        Ok(set.remove(key).map_or(-1.0, |slot| 2.0 * slot as f64 + f64::from(set.is_sparse())))
    })?)
}

pub fn room(call: Call) -> Result<Value> {
    call.put_room(with_set(call.handle(), |set| Ok(set.room()))?)
}

pub fn exists(call: Call) -> Result<Value> {
    call.answer(with_registry(|registry| Ok(registry.contents(call.handle()).is_ok()))?)
}

pub fn apply(call: Call, change: fn(&mut LazySet)) -> Result<Value> {
    edit(call.js, call.handle(), |set| {
        change(set);
        Ok(Value::NOTHING)
    })
}

pub fn measure(call: Call, measure: fn(&LazySet) -> usize) -> Result<Value> {
    call.answer(with_set(call.handle(), |set| Ok(measure(set)))? as f64)
}

/// Reads a batch of slots, from the first member at or after the position, which moves to it.
pub fn read(call: Call) -> Result<Value> {
    let mut others = Others::default();
    with_set(call.handle(), |set| {
        let start = set.seek(call.position()?).unwrap_or(set.slots());
        call.set(POSITION, start as f64);
        match set.as_ints() {
            Some(ints) => call.put_ints(&ints[start..]),
            None => call.put_members(set.slots_from(start), &mut others),
        }
    })?;
    call.pack(&others)
}

/// Reads a batch of the bitmap of holes. The position counts its words.
pub fn read_holes(call: Call) -> Result<Value> {
    with_set(call.handle(), |set| call.put_words(set.hole_bitmap(call.position()?)))
}
