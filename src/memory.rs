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

/// A large table is read at random, and with small pages most of each read is spent on finding its page.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables, reason = "only Linux takes such advice"))]
#[cfg_attr(not(any(feature = "server", test, fuzzing)), allow(dead_code, reason = "only the allocator calls it"))]
fn prefer_huge_pages(pointer: *mut u8, size: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        const MADV_HUGEPAGE: std::ffi::c_int = 14;
        unsafe extern "C" {
            fn madvise(start: *mut u8, length: usize, advice: std::ffi::c_int) -> std::ffi::c_int;
        }
        // The advice goes by whole pages, and must cover a block's own mapping, or else that cannot grow in place.
        const PAGE: usize = 4096;
        if size >= 2 * HUGE_PAGE && !pointer.is_null() {
            let before = pointer.addr() % PAGE;
            // SAFETY: this advice changes no contents, and the call fails harmlessly where it does not apply.
            unsafe { madvise(pointer.wrapping_sub(before), before + size, MADV_HUGEPAGE) };
        }
    }
    pointer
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
        prefer_huge_pages(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        charge(layout.size() as isize);
        prefer_huge_pages(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        charge(size as isize - layout.size() as isize);
        prefer_huge_pages(unsafe { System.realloc(pointer, layout, size) }, size)
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        charge(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }
}
