//! Tries many random programs under every built-in strategy: `soak [PROGRAMS [FIRST_SEED]]`.
//!
//! Each seed stands for a batch of programs. A fault ends its batch, and is printed as a small model.

use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use bfasp_ground::Registry;
use bfasp_testkit::{Tally, try_programs};

const BATCH: u32 = 250;
/// After this many, more faults are likely to be the same ones again.
const MOST_FAULTS: u64 = 10;

fn main() -> ExitCode {
    let arguments: Result<Vec<u64>, _> = std::env::args().skip(1).map(|argument| argument.parse()).collect();
    let (programs, first_seed) = match arguments.as_deref() {
        Ok([]) => (100_000, 0),
        Ok(&[programs]) => (programs, 0),
        Ok(&[programs, first_seed]) => (programs, first_seed),
        _ => {
            eprintln!("usage: soak [PROGRAMS [FIRST_SEED]]");
            return ExitCode::from(2);
        }
    };
    let registry = Registry::default();
    let strategies = Vec::from_iter(registry.iter());
    let (batches, faults, total) = (AtomicU64::new(0), AtomicU64::new(0), Mutex::new(Tally::default()));
    let work = || {
        while let batch = batches.fetch_add(1, Ordering::Relaxed)
            && batch < programs.div_ceil(BATCH.into())
            && faults.load(Ordering::Relaxed) < MOST_FAULTS
        {
            let seed = first_seed.wrapping_add(batch);
            match try_programs(&strategies, BATCH, seed) {
                Ok(tally) => *total.lock().expect("no thread panics while it adds") += tally,
                Err(counterexample) => {
                    faults.fetch_add(1, Ordering::Relaxed);
                    println!("% Found by `just soak {BATCH} {seed}`.\n{counterexample}");
                }
            }
        }
    };

    // Shrinking repeats a panic many times, and the counterexample holds its message.
    std::panic::set_hook(Box::new(|_| {}));
    let started = Instant::now();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });
    let (faults, total) = (faults.into_inner(), total.into_inner().expect("no thread panics while it adds"));
    println!("{faults} faults in {:.0?}; the clean batches had {total:?}", started.elapsed());
    ExitCode::from(u8::from(faults > 0))
}
