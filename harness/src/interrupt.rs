//! Turns Ctrl-C into an error, so that child processes are ended and finished work is kept.

use anyhow::Result;
use std::sync::atomic::{AtomicBool, Ordering};

/// After this long the process is ended, in case it is busy with something that never looks.
const PATIENCE_SECONDS: u32 = 10;

static REQUESTED: AtomicBool = AtomicBool::new(false);

#[derive(Debug)]
pub struct Interrupted;

impl std::fmt::Display for Interrupted {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

pub fn catch_signals() {
    extern "C" fn request(_: libc::c_int) {
        REQUESTED.store(true, Ordering::Relaxed);
        // SAFETY: `alarm` is safe to call in a signal handler.
        unsafe { libc::alarm(PATIENCE_SECONDS) };
    }
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        // SAFETY: the handler does only what is safe in one.
        unsafe {
            // Under `nohup` a hang-up stays ignored.
            if libc::signal(signal, request as *const () as libc::sighandler_t) == libc::SIG_IGN
                && signal == libc::SIGHUP
            {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
}

pub fn check() -> Result<()> {
    if REQUESTED.load(Ordering::Relaxed) { Err(Interrupted.into()) } else { Ok(()) }
}
