//! An allocator that threads can share.
//!
//! The standard one for WebAssembly has a single spin lock, and holds it even while it copies or
//! zeroes a block. This one keeps small blocks on lists of each thread's own, and leaves copying
//! and zeroing to [`GlobalAlloc`]'s provided methods, which work outside the lock.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

/// Small blocks come in multiples of this size, and have this alignment.
const GRAIN: usize = 16;

/// The number of small sizes.
const CLASSES: usize = 64;

/// The bytes that a thread keeps of each size. Others may need what it frees beyond that.
const KEPT_BYTES: usize = 64 << 10;

/// Blocks that a thread has kept are lost when it ends, and the kernel's threads never do.
pub struct ThreadCaching {
    /// Called when memory has run out. It must not allocate.
    pub on_exhausted: fn(),
}

// SAFETY: each block comes from `System` with a layout that covers the one asked for, and goes back
// with that same layout. A block is on at most one list, and only while it is free.
unsafe impl GlobalAlloc for ThreadCaching {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = match SizeClass::of(layout) {
            Some(class) => class
                .pop()
                .unwrap_or_else(|| unsafe { System.alloc(class.layout()) }),
            None => unsafe { System.alloc(layout) },
        };
        if block.is_null() {
            (self.on_exhausted)();
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match SizeClass::of(layout) {
            Some(class) if class.has_room() => unsafe { class.push(block) },
            Some(class) => unsafe { System.dealloc(block, class.layout()) },
            None => unsafe { System.dealloc(block, layout) },
        }
    }
}

/// Free blocks of one size. Each begins with the address of the next.
struct FreeList {
    first: Cell<*mut u8>,
    bytes: Cell<usize>,
}

thread_local! {
    static FREE_LISTS: [FreeList; CLASSES] = const {
        [const { FreeList { first: Cell::new(ptr::null_mut()), bytes: Cell::new(0) } }; CLASSES]
    };
}

#[derive(Clone, Copy)]
struct SizeClass(usize);

impl SizeClass {
    fn of(layout: Layout) -> Option<Self> {
        let index = layout.size().saturating_sub(1) / GRAIN;
        (index < CLASSES && layout.align() <= GRAIN).then_some(Self(index))
    }

    fn size(self) -> usize {
        (self.0 + 1) * GRAIN
    }

    fn layout(self) -> Layout {
        // SAFETY: `GRAIN` is a power of two, and the size is small.
        unsafe { Layout::from_size_align_unchecked(self.size(), GRAIN) }
    }

    fn with_list<T>(self, work: impl FnOnce(&FreeList) -> T) -> T {
        FREE_LISTS.with(|lists| work(&lists[self.0]))
    }

    fn has_room(self) -> bool {
        self.with_list(|list| list.bytes.get() < KEPT_BYTES)
    }

    fn pop(self) -> Option<*mut u8> {
        self.with_list(|list| {
            let block = Some(list.first.get()).filter(|block| !block.is_null())?;
            // SAFETY: `push` wrote an address there.
            list.first.set(unsafe { block.cast::<*mut u8>().read() });
            list.bytes.set(list.bytes.get() - self.size());
            Some(block)
        })
    }

    /// # Safety
    ///
    /// `block` has this class's layout, and nothing else uses it.
    unsafe fn push(self, block: *mut u8) {
        self.with_list(|list| {
            unsafe { block.cast::<*mut u8>().write(list.first.replace(block)) };
            list.bytes.set(list.bytes.get() + self.size());
        });
    }
}
