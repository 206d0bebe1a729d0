//! Counts the bytes that each thread allocates, so that one computation can be held to a limit.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static HELD: Cell<isize> = const { Cell::new(0) });

/// Bytes that this thread has allocated, less those that it has freed. Only differences mean anything.
pub(crate) fn held() -> isize {
    HELD.get()
}

/// Counts `bytes` as this thread's.
pub(crate) fn charge(bytes: isize) {
    HELD.set(HELD.get().wrapping_add(bytes));
}

/// Runs `f` for another thread, and returns the bytes to [`charge`] there.
pub(crate) fn on_behalf(f: impl FnOnce()) -> isize {
    let before = held();
    f();
    HELD.replace(before).wrapping_sub(before)
}

/// The system's allocator, counted.
#[cfg_attr(
    not(any(feature = "server", test, fuzzing)),
    expect(dead_code, reason = "only the command installs an allocator")
)]
pub struct Counting;

// SAFETY: every call goes unchanged to `System`, and the counter neither allocates nor panics.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        charge(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        charge(layout.size() as isize);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        charge(size as isize - layout.size() as isize);
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        charge(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}
