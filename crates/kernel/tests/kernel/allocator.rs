use std::alloc::{GlobalAlloc, Layout};
use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use kindling_kernel::allocator::ThreadCaching;

static EXHAUSTED: AtomicBool = AtomicBool::new(false);

/// Every test in this binary runs on it.
#[global_allocator]
static ALLOCATOR: ThreadCaching = ThreadCaching {
    on_exhausted: || EXHAUSTED.store(true, Ordering::Relaxed),
};

#[test]
fn blocks_made_on_one_thread_and_freed_on_another_never_overlap() {
    let block = |size: usize| vec![size as u8; size];
    let mut blocks: Vec<_> = (1..3000).map(block).collect();
    for round in 0..4 {
        let churn = || {
            for old in blocks.iter_mut().skip(round).step_by(3) {
                *old = block(old.len());
            }
        };
        thread::scope(|scope| scope.spawn(churn).join()).unwrap();
    }
    assert!(blocks.iter().all(|kept| *kept == block(kept.len())));
}

#[test]
fn a_reused_block_is_aligned_and_zeroed_when_asked() {
    for (size, align) in [(1, 1), (24, 8), (24, 64), (1024, 16), (1025, 16)] {
        let layout = Layout::from_size_align(size, align).unwrap();
        for _ in 0..3 {
            unsafe {
                let block = ALLOCATOR.alloc_zeroed(layout);
                assert_eq!(block.addr() % align, 0);
                assert_eq!(std::slice::from_raw_parts(block, size), vec![0; size]);
                block.write_bytes(0xFF, size);
                ALLOCATOR.dealloc(block, layout);
            }
        }
    }
}

#[test]
fn running_out_is_reported() {
    let mut block = Vec::<u8>::new();
    assert!(black_box(&mut block).try_reserve(1 << 60).is_err());
    assert!(EXHAUSTED.load(Ordering::Relaxed));
}
