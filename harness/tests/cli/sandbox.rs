//! A scratch directory in which `ebb` and `git` run, apart from the user's cache and configuration.

use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const EBB: &str = env!("CARGO_BIN_EXE_ebb");
pub const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
/// The flag that puts `fixtures/mock` in the verifier's place.
pub const MOCK: &str = concat!("--verifier=ebb=", env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/mock");

pub struct Sandbox(tempfile::TempDir);

pub struct Answer {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub type Row = BTreeMap<String, String>;

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("ebb test ").tempdir().unwrap())
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        fs::write(self.path(relative), contents).unwrap();
        self
    }

    /// Writes `src/NAME.hs`.
    pub fn module(&self, name: &str, body: &str) -> &Self {
        self.write(&format!("src/{}.hs", name.replace('.', "/")), format!("module {name} where\n{body}\n"))
    }

    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap_or_else(|error| panic!("{relative}: {error}"))
    }

    pub fn json(&self, relative: &str) -> Value {
        serde_json::from_str(&self.read(relative)).unwrap()
    }

    pub fn rows(&self, relative: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(relative)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// Each row of a CSV file as the named cells, joined by spaces.
    pub fn cells(&self, relative: &str, columns: &[&str]) -> Vec<String> {
        let line = |row: &Row| columns.iter().map(|&column| row[column].as_str()).collect::<Vec<_>>().join(" ");
        self.rows(relative).iter().map(line).collect()
    }

    /// A run without what differs from one time to the next.
    pub fn untimed(&self, run: &str) -> Value {
        let mut run = self.json(&format!("{run}/run.json"));
        run["started"].take();
        for module in run["modules"].as_array_mut().unwrap() {
            module["samples"] = module["samples"].as_array().unwrap().len().into();
        }
        run
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path()).stdin(Stdio::null());
        command
            .env("EBB_CACHE_DIR", self.path(".cache"))
            .env("GIT_CEILING_DIRECTORIES", self.0.path().parent().unwrap());
        command.env("GIT_CONFIG_GLOBAL", "/dev/null").env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
        command
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Answer {
        let output = self.command(program, arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Answer { code: output.status.code(), stdout, stderr }
    }

    pub fn ebb(&self, arguments: &[&str]) -> Answer {
        self.run(EBB, arguments)
    }

    pub fn git(&self, arguments: &[&str]) -> String {
        let identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
        self.run("git", &[&identity, arguments].concat()).exits(0).stdout.trim().to_owned()
    }

    /// Commits everything under `src`, and returns the commit's hash.
    pub fn commit(&self, subject: &str) -> String {
        self.git(&["init", "--quiet"]);
        self.git(&["add", "src"]);
        self.git(&["commit", "--quiet", "--allow-empty", "--message", subject]);
        self.git(&["rev-parse", "HEAD"])
    }
}

impl Answer {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no `{text}` in:\n{}{}",
            self.stdout,
            self.stderr
        );
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The deadline only turns a hang into a failure.
#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never came true");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Whether the process whose number is in `text` has ended. One that nobody has reaped has.
pub fn has_ended(text: &str) -> bool {
    let pid: u32 = text.trim().parse().unwrap();
    fs::read_to_string(format!("/proc/{pid}/stat")).map_or(true, |stat| stat.contains(") Z "))
}
