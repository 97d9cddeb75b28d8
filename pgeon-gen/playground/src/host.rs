//! The way in from JavaScript. It writes a request where `room` says, calls `run`, and reads the reply at `message`.

// Exports and imports go by bare names, which the compiler cannot check. There is no unsafe block.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::time::Duration;

thread_local! {
    static MESSAGE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// The milliseconds since the worker started.
    safe fn now() -> f64;
}

#[unsafe(no_mangle)]
extern "C" fn room(bytes: usize) -> *const u8 {
    MESSAGE.set(vec![0; bytes]);
    message()
}

/// Puts the reply in the place of the request, and returns its length.
#[unsafe(no_mangle)]
extern "C" fn run() -> usize {
    pgeon_runtime::clock::lend(|| Duration::from_secs_f64(now() / 1000.0));
    MESSAGE.set(crate::reply(&String::from_utf8_lossy(&MESSAGE.take())).into_bytes());
    MESSAGE.with_borrow(Vec::len)
}

#[unsafe(no_mangle)]
extern "C" fn message() -> *const u8 {
    MESSAGE.with_borrow_mut(|message| message.as_mut_ptr().cast_const())
}
