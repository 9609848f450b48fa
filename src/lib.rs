//! The native half of nanoset: `core` is the set, and `binding` hands it to JavaScript.

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod allocator;
// Test builds register no exports, so nothing in the binding is reachable there.
#[cfg_attr(test, allow(dead_code))]
mod binding;
mod core;
