//! Set algebra between tables, with no crossing for each member.

use super::error::Result;
use super::js::{Js, Value};
use super::memory::edit_with_registry;
use super::registry::with_registry;
use crate::core::{Full, LazySet};

type Outcome<T> = std::result::Result<T, Full>;

/// Replaces the members of `target` with `operation(left, right)`.
pub fn combine<'a>(
    js: Js<'a>,
    [target, left, right]: [Value; 3],
    operation: fn(&LazySet, &LazySet) -> Outcome<LazySet>,
) -> Result<Value<'a>> {
    let (target, left, right) = (js.handle(target)?, js.handle(left)?, js.handle(right)?);
    edit_with_registry(js, target, |registry| {
        registry.entry(target)?.set = operation(registry.set(left)?, registry.set(right)?)?;
        Ok(Value::NOTHING)
    })
}

pub fn compare<'a>(
    js: Js<'a>,
    [left, right]: [Value; 2],
    test: fn(&LazySet, &LazySet) -> bool,
) -> Result<Value<'a>> {
    let (left, right) = (js.handle(left)?, js.handle(right)?);
    js.boolean(with_registry(|registry| Ok(test(registry.set(left)?, registry.set(right)?)))?)
}

pub fn modify<'a>(
    js: Js<'a>,
    [target, other]: [Value; 2],
    operation: fn(&mut LazySet, &LazySet) -> Outcome<()>,
) -> Result<Value<'a>> {
    let (target, other) = (js.handle(target)?, js.handle(other)?);
    edit_with_registry(js, target, |registry| {
        let (target, other) = registry.pair(target, other)?;
        operation(target, other)?;
        Ok(Value::NOTHING)
    })
}
