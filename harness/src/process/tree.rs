//! Finds, weighs and ends all the processes of a command.

use super::MEGABYTE;
use std::fs;

/// The processes of a command as `/proc` last showed them, among them those that have left its group.
#[derive(Default)]
pub struct Tree(Vec<Process>);

#[derive(Clone, Copy)]
struct Process {
    pid: libc::pid_t,
    parent: libc::pid_t,
    group: libc::pid_t,
    /// With the number, this identifies a process: numbers alone are reused.
    started: u64,
    resident_pages: u64,
}

impl Tree {
    /// Finds the processes again, and returns their resident memory in megabytes.
    pub fn survey(&mut self, leader: libc::pid_t) -> f64 {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        let mut others: Vec<_> =
            entries.filter_map(|it| Process::read(it.file_name().to_str()?.parse().ok()?)).collect();
        let known = |process: &Process| self.0.iter().any(|it| (it.pid, it.started) == (process.pid, process.started));
        let mut found: Vec<_> = others.extract_if(.., |process| process.group == leader || known(process)).collect();
        let mut visited = 0;
        while let Some(parent) = found.get(visited).map(|process| process.pid) {
            found.extend(others.extract_if(.., |process| process.parent == parent));
            visited += 1;
        }
        self.0 = found;
        // SAFETY: `sysconf` has no preconditions.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as f64;
        self.0.iter().map(|process| process.resident_pages as f64 * page / MEGABYTE).sum()
    }

    pub fn kill(&self, leader: libc::pid_t) {
        let alive = |process: &&Process| Process::read(process.pid).is_some_and(|now| now.started == process.started);
        for target in [-leader].into_iter().chain(self.0.iter().filter(alive).map(|process| process.pid)) {
            // SAFETY: `kill` has no preconditions, and each target descends from the command.
            unsafe { libc::kill(target, libc::SIGKILL) };
        }
    }
}

impl Process {
    fn read(pid: libc::pid_t) -> Option<Self> {
        let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
        // The fields are numbered as in proc(5). The second, a name, may hold anything.
        let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        let (parent, group) = (field(4)? as libc::pid_t, field(5)? as libc::pid_t);
        Some(Self { pid, parent, group, started: field(22)?, resident_pages: field(24)? })
    }
}
