//! Runs a command under limits on time and memory, and leaves none of its processes behind.

mod tree;

use crate::interrupt;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{mem, thread};
use tree::Tree;

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// How much of each output stream is kept.
pub const OUTPUT_LIMIT: usize = 64 << 20;
/// How long the pipes may stay open after the command has ended, held by a process that got away.
const PIPE_PATIENCE: Duration = Duration::from_secs(2);
const MEGABYTE: f64 = (1 << 20) as f64;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Limits {
    /// Wall time.
    pub seconds: f64,
    /// Resident memory of the whole process tree.
    pub memory_mb: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { seconds: 300.0, memory_mb: 4096 }
    }
}

impl std::fmt::Display for Limits {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} s and {} MB a module", self.seconds, self.memory_mb)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_mb: f64,
    /// The machine's load average at the end, which tells whether the wall time means much.
    pub load: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(i32),
    Signalled(i32),
    OutOfTime,
    OutOfMemory,
    TooMuchOutput,
}

pub struct Finished {
    pub ending: Ending,
    pub stdout: String,
    pub stderr: String,
    pub usage: Usage,
}

impl Finished {
    /// The end of standard error, where a crash says why.
    pub fn last_words(&self) -> String {
        let lines = self.stderr.lines().rev().filter(|line| !line.trim().is_empty()).take(5);
        let mut lines: Vec<String> = lines.map(|line| line.chars().take(300).collect()).collect();
        lines.reverse();
        lines.join("\n")
    }
}

/// Fails if the command cannot start, or on Ctrl-C.
pub fn run(command: &mut Command, limits: Limits) -> Result<Finished> {
    interrupt::check()?;
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
    end_with_parent(command);
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let leader = child.id() as libc::pid_t;
    let streams = [drain(child.stdout.take()), drain(child.stderr.take())];
    let exited = notify_on_exit(leader);

    let mut tree = Tree::default();
    let mut peak_mb: f64 = 0.0;
    let end = loop {
        let left = (limits.seconds - start.elapsed().as_secs_f64()).clamp(0.0, POLL_INTERVAL.as_secs_f64());
        match exited.recv_timeout(Duration::from_secs_f64(left)) {
            Ok(end) => break end,
            Err(RecvTimeoutError::Disconnected) => break Instant::now(),
            Err(RecvTimeoutError::Timeout) => {}
        }
        peak_mb = peak_mb.max(tree.survey(leader));
        if left == 0.0 || peak_mb > limits.memory_mb as f64 || interrupt::check().is_err() {
            tree.kill(leader);
            break exited.recv().unwrap_or_else(|_| Instant::now());
        }
    };
    // The leader is not yet reaped, so its number cannot have gone to another group.
    tree.kill(leader);
    let (status, rusage) = reap(leader)?;
    interrupt::check()?;

    let [stdout, stderr] = streams.map(|stream| collect(&stream));
    let time = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let rss_unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let usage = Usage {
        seconds: (end - start).as_secs_f64(),
        cpu_seconds: time(rusage.ru_utime) + time(rusage.ru_stime),
        peak_mb: peak_mb.max(rusage.ru_maxrss as f64 * rss_unit / MEGABYTE),
        load: load_average(),
    };
    let ending = match status.code() {
        _ if usage.peak_mb > limits.memory_mb as f64 => Ending::OutOfMemory,
        _ if usage.seconds >= limits.seconds => Ending::OutOfTime,
        _ if stdout.len().max(stderr.len()) >= OUTPUT_LIMIT => Ending::TooMuchOutput,
        Some(code) => Ending::Exited(code),
        None => Ending::Signalled(status.signal().unwrap_or_default()),
    };
    Ok(Finished { ending, stdout, stderr, usage })
}

/// Has the kernel end the command if ebb itself is killed.
#[cfg(target_os = "linux")]
fn end_with_parent(command: &mut Command) {
    // SAFETY: `prctl` is safe to call between `fork` and `exec`.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}

#[cfg(not(target_os = "linux"))]
fn end_with_parent(_: &mut Command) {}

fn drain(stream: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    if let Some(mut stream) = stream {
        thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            let mut kept = 0;
            while let Ok(length @ 1..) = stream.read(&mut buffer) {
                if kept < OUTPUT_LIMIT && sender.send(buffer[..length].to_vec()).is_err() {
                    break;
                }
                kept += length;
            }
        });
    }
    receiver
}

fn collect(chunks: &Receiver<Vec<u8>>) -> String {
    let deadline = Instant::now() + PIPE_PATIENCE;
    let next = || chunks.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok();
    String::from_utf8_lossy(&std::iter::from_fn(next).collect::<Vec<_>>().concat()).into_owned()
}

/// Sends the time at which the process ends, and leaves it unreaped.
fn notify_on_exit(pid: libc::pid_t) -> Receiver<Instant> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        // SAFETY: `waitid` fills in a plain structure, for which zeroes are valid.
        let _ = retry(|| unsafe {
            libc::waitid(libc::P_PID, pid as libc::id_t, &mut mem::zeroed(), libc::WEXITED | libc::WNOWAIT)
        });
        sender.send(Instant::now())
    });
    receiver
}

fn reap(pid: libc::pid_t) -> io::Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` is a plain structure, and both pointers outlive the call.
    let mut rusage = unsafe { mem::zeroed() };
    retry(|| unsafe { libc::wait4(pid, &mut status, 0, &mut rusage) })?;
    Ok((ExitStatus::from_raw(status), rusage))
}

fn retry(mut call: impl FnMut() -> libc::c_int) -> io::Result<()> {
    while call() == -1 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok(())
}

fn load_average() -> f64 {
    let mut load = 0.0;
    // SAFETY: one value is asked for, and there is room for one.
    unsafe { libc::getloadavg(&mut load, 1) };
    load
}
