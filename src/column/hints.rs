//! Hints to the processor and the kernel. None changes any result.
#![allow(unsafe_code)]

/// Starts loading `slice[index]` into the cache. Any index is allowed.
#[inline]
pub(crate) fn prefetch<T>(slice: &[T], index: usize) {
    let address = slice.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and every x86-64 processor has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Runs `work` compiled for the widest vector instructions that this processor has. Only what is
/// inlined into it gains.
#[inline]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
            // SAFETY: the processor has just been seen to have both features.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}

/// Has the allocator give freed memory back from now on. Left alone, glibc's learns to keep tens of
/// megabytes for each thread.
pub(crate) fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these settings only move thresholds, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 20);
    }
}

/// A vector of zeros whose pages, when first touched, are huge ones if the system has them.
#[inline]
pub(crate) fn zeroed_on_huge_pages<T: Clone + Default>(length: usize) -> Vec<T> {
    on_huge_pages(vec![T::default(); length])
}

/// Likewise an empty vector with room for `capacity` values.
pub(crate) fn with_huge_capacity<T>(capacity: usize) -> Vec<T> {
    on_huge_pages(Vec::with_capacity(capacity))
}

/// Asks for huge pages for a vector that has not been touched yet.
#[inline]
pub(crate) fn on_huge_pages<T>(values: Vec<T>) -> Vec<T> {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let bytes = values.capacity() * size_of::<T>();
        if bytes >= 2 * HUGE_PAGE {
            let start = values.as_ptr().cast::<u8>();
            let skipped = start.align_offset(HUGE_PAGE);
            let advised = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range lies inside the allocation, and this advice leaves its contents alone.
            unsafe {
                libc::madvise(start.add(skipped).cast_mut().cast(), advised, libc::MADV_HUGEPAGE);
            }
        }
    }
    values
}
