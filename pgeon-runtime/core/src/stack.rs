//! Recursion that follows the nesting of a formula, however deep that is.

/// Runs one level of a recursion, on a new piece of stack if the current one is nearly full. WebAssembly has
/// just the one stack.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    #[cfg(target_family = "wasm")]
    return level();
    #[cfg(not(target_family = "wasm"))]
    stacker::maybe_grow(96 << 10, 16 << 20, level)
}

/// Runs `work` on a stack of its own of this many bytes.
pub fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    #[cfg(target_family = "wasm")]
    return (bytes, work()).1;
    #[cfg(not(target_family = "wasm"))]
    stacker::grow(bytes, work)
}
