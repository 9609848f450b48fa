//! Set algebra between tables, with no crossing for each member.

use super::call::{Call, FIRST, SECOND};
use super::error::Result;
use super::js::Value;
use super::memory::edit_with_registry;
use super::registry::with_registry;
use crate::core::{Full, LazySet};

type Outcome<T> = std::result::Result<T, Full>;

/// Replaces the table's members with `operation(first, second)`.
pub fn combine(call: Call, operation: fn(&LazySet, &LazySet) -> Outcome<LazySet>) -> Result<Value> {
    let (target, left, right) = (call.handle(), call.handle_in(FIRST), call.handle_in(SECOND));
    edit_with_registry(call.js, target, |registry| {
        *registry.set_mut(target)? = operation(registry.set(left)?, registry.set(right)?)?;
        Ok(Value::NOTHING)
    })
}

pub fn compare(call: Call, test: fn(&LazySet, &LazySet) -> bool) -> Result<Value> {
    let (left, right) = (call.handle(), call.handle_in(FIRST));
    call.answer(with_registry(|registry| Ok(test(registry.set(left)?, registry.set(right)?)))?)
}

pub fn modify(call: Call, operation: fn(&mut LazySet, &LazySet) -> Outcome<()>) -> Result<Value> {
    let (target, other) = (call.handle(), call.handle_in(FIRST));
    edit_with_registry(call.js, target, |registry| {
        let (target, other) = registry.pair(target, other)?;
        operation(target, other)?;
        Ok(Value::NOTHING)
    })
}
