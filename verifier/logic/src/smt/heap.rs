//! Shortens Z3's start. A new context clears two tables of 8 MB, and most of its time goes to their page faults.

/// Leaves a free block in this thread's heap that the kernel may back with huge pages, for those tables to land in.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) fn prepare() {
    use std::cell::Cell;
    use std::hint::black_box;

    const BYTES: usize = 22 << 20;
    const HUGE_PAGE: usize = 2 << 20;
    thread_local!(static PREPARED: Cell<bool> = const { Cell::new(false) });
    if PREPARED.replace(true) {
        return;
    }
    // Safety: the advice covers only memory that is allocated here, and changes no content.
    unsafe {
        // glibc maps a large block apart from the heap, until it has freed one of that size.
        libc::free(black_box(libc::malloc(BYTES + HUGE_PAGE)));
        let block = black_box(libc::malloc(BYTES));
        if !block.is_null() {
            let skipped = block.align_offset(HUGE_PAGE).min(HUGE_PAGE);
            libc::madvise(block.add(skipped), (BYTES - skipped) / HUGE_PAGE * HUGE_PAGE, libc::MADV_HUGEPAGE);
        }
        libc::free(block);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn prepare() {}
