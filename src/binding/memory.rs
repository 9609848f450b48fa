//! Keeps the ledger in step with each change, and frees the sets whose owners have died.
//!
//! Node runs finalizers only when the event loop turns, so growth also looks for dead owners.

use napi::Env;
use napi_derive::napi;

use super::call::Call;
use super::error::Result;
use super::js::{Js, Value, bridge};
use super::ledger::Ledger;
use super::realm::collection_has_run;
use super::registry::{Handle, Registry, with_registry};
use crate::core::LazySet;

/// Without a full collection, the least growth between two sweeps: a minor one may find owners too.
const MIN_STEP: usize = 32 << 20;
/// A sweep visits every entry, so each must be paid for with this much growth.
const STEP_PER_ENTRY: usize = 256;

/// Changes one set, and accounts for its bytes even if the change fails half-way.
#[inline(always)]
pub fn edit<T>(
    js: Js,
    handle: Handle,
    change: impl FnOnce(&mut LazySet) -> Result<T>,
) -> Result<T> {
    edit_with_registry(js, handle, |registry| change(registry.set_mut(handle)?))
}

/// As `edit`, for a map, or a change that reads other sets.
#[inline(always)]
pub fn edit_with_registry<T>(
    js: Js,
    handle: Handle,
    change: impl FnOnce(&mut Registry) -> Result<T>,
) -> Result<T> {
    with_registry(|registry| {
        let before = registry.contents(handle)?.bytes();
        let result = change(registry);
        let entry = registry.entry(handle)?;
        let (reports, after) = (entry.reports, entry.contents.bytes());
        if after != before {
            resized(js, registry, reports, before, after);
        }
        result
    })
}

#[cold]
fn resized(js: Js, registry: &mut Registry, reports: bool, before: usize, after: usize) {
    registry.ledger.record(js, reports, before, after);
    let Ledger { bytes, low_water, .. } = registry.ledger;
    let growth = bytes - low_water;
    if growth > registry.capacity() * STEP_PER_ENTRY {
        let collected = collection_has_run(js);
        if collected || growth >= MIN_STEP.max(low_water / 2) {
            sweep(js, registry);
        }
        if collected {
            registry.ledger.repay(js, usize::MAX);
        }
    }
}

fn sweep(js: Js, registry: &mut Registry) {
    for index in 0..registry.capacity() {
        if let Some(handle) = registry.orphan_at(index) {
            release(js, registry, handle);
        }
    }
    registry.ledger.low_water = registry.ledger.bytes;
}

/// Frees a set and its handle, unless a sweep has done so already.
pub fn release(js: Js, registry: &mut Registry, handle: Handle) {
    if let Some(entry) = registry.remove(handle) {
        registry.ledger.record(js, entry.reports, entry.contents.bytes(), 0);
        entry.owner.delete();
    }
}

pub fn bytes(call: Call) -> Result<Value> {
    call.answer(with_registry(|registry| Ok(registry.contents(call.handle())?.bytes()))? as f64)
}

#[napi(object)]
pub struct Usage {
    pub tables: f64,
    pub bytes: f64,
    pub reported_bytes: f64,
}

/// This thread's totals, after a sweep. O(tables).
#[napi(catch_unwind)]
pub fn usage(env: Env) -> napi::Result<Usage> {
    bridge(&env, |js| {
        with_registry(|registry| {
            sweep(js, registry);
            let Ledger { tables, bytes, reported, .. } = registry.ledger;
            Ok(Usage {
                tables: tables as f64,
                bytes: bytes as f64,
                reported_bytes: reported as f64,
            })
        })
    })
}
