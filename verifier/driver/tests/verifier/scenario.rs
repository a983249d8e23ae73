//! Programs that say in comments what the report on them must be. The verifier sees them without those comments.
//!
//! | Line | Meaning |
//! |---|---|
//! | `-- expect: SAFE`, `-- expect: UNSAFE a\|b`, `-- expect: ERROR a` | the verdict, and the kinds of which an error has one |
//! | `-- flags: …` | as for `ebb check` |
//! | `-- trusts: KIND NAME`, `-- checks: NAME` | is on the trusted list, or is not |
//! | `-- advice: exact` | there is no warning or note but those marked |
//! | `code -- fault` | that error stands on one of the lines so marked |
//! | `code -- vacuous`, `code -- needless` | such a warning or note stands on this line |
//! | `--- PATH` | starts a further file |

use ebb_verifier::{Diagnostic, Dialect, Options, Report, Severity};
use std::fs;
use std::path::Path;

const DIRECTIVES: [&str; 7] = ["expect", "flags", "trusts", "checks", "advice", "sample", "witness"];
const MARKS: [&str; 3] = ["fault", "vacuous", "needless"];

pub struct Scenario {
    pub name: String,
    /// The lines of the module to check.
    lines: Vec<String>,
    /// Paths and texts.
    others: Vec<(String, String)>,
}

impl Scenario {
    pub fn new(name: &str, text: &str) -> Self {
        let mut files = text.split("\n--- ");
        let mut lines: Vec<_> = files.next().unwrap().lines().map(str::to_owned).collect();
        if !lines.iter().any(|line| line.starts_with("module ")) {
            let header = lines.iter().take_while(|line| line.starts_with("--") || line.starts_with("{-#")).count();
            lines.insert(header, format!("module {name} where"));
        }
        let others = files.map(|file| file.split_once('\n').unwrap()).map(|(path, text)| (path.into(), text.into()));
        Self { name: name.to_owned(), lines, others: others.collect() }
    }

    /// Each starts at a line `=== Name`. The files that stand before the first are common to all.
    pub fn bundle(text: &str) -> Vec<Self> {
        let mut parts = text.split("\n=== ");
        let common = Self::new("", parts.next().unwrap()).others;
        let scenarios = parts.map(|part| {
            let (name, text) = part.split_once('\n').unwrap();
            let mut scenario = Self::new(name, text);
            scenario.others.splice(..0, common.clone());
            scenario
        });
        scenarios.collect()
    }

    /// How the report differs from what the program says, if it does.
    pub fn fault(&self) -> Option<String> {
        let folder = tempfile::tempdir().unwrap();
        let file = format!("{}.hs", self.name);
        write(folder.path(), &file, &self.lines.iter().flat_map(|line| [blind(line), "\n"]).collect::<String>());
        self.others.iter().for_each(|(path, text)| write(folder.path(), path, text));
        let report = ebb_verifier::check(&folder.path().join(file), &self.options(folder.path()));
        let shown = |it: &Diagnostic| format!("\n  {} {:?}: {}", it.line, it.kind, it.message.lines().next().unwrap());
        let trusted: Vec<_> = report.trusted.iter().map(|entry| format!("{} {}", entry.kind, entry.name)).collect();
        let difference = self.judge(&report, &trusted).err()?;
        let diagnostics: String = report.diagnostics.iter().map(shown).collect();
        Some(format!("{}: {difference}; it is {:?} and trusts {trusted:?}{diagnostics}", self.name, report.verdict))
    }

    fn judge(&self, report: &Report, trusted: &[String]) -> Result<(), String> {
        let ensure = |holds: bool, what: &str| if holds { Ok(()) } else { Err(format!("expected {what}")) };
        let expectation = self.directives("expect").next().ok_or("no `-- expect:` line")?;
        let (verdict, kinds) = expectation.split_once(' ').unwrap_or((expectation, ""));
        ensure(word(report.verdict).eq_ignore_ascii_case(verdict), verdict)?;
        let (errors, advice): (Vec<_>, Vec<_>) =
            report.diagnostics.iter().partition(|it| it.severity == Severity::Error);
        let is_placed = |error: &&Diagnostic| {
            kinds.split('|').any(|kind| kind == word(error.kind)) && self.marked("fault").contains(&error.line)
        };
        ensure(verdict == "SAFE" || errors.iter().any(is_placed), &format!("{kinds} at a marked line"))?;
        for entry in self.directives("trusts") {
            ensure(trusted.iter().any(|listed| listed == entry), &format!("trust in `{entry}`"))?;
        }
        for name in self.directives("checks") {
            ensure(report.trusted.iter().all(|entry| entry.name != name), &format!("no trust in `{name}`"))?;
        }
        for kind in ["vacuous", "needless"] {
            let found: Vec<_> = advice.iter().filter(|it| word(it.kind) == kind).map(|it| it.line).collect();
            let marked = self.marked(kind);
            let is_met = marked.iter().all(|line| found.contains(line))
                && (self.directives("advice").next().is_none() || found.iter().all(|line| marked.contains(line)));
            ensure(is_met, &format!("{kind} at the lines {marked:?}"))?;
        }
        Ok(())
    }

    fn options(&self, folder: &Path) -> Options {
        let mut options = Options::default();
        options.no_counterexamples = true;
        options.include.push(folder.to_owned());
        for flag in self.directives("flags").flat_map(str::split_whitespace) {
            match flag {
                "--dialect=2013" => options.dialect = Dialect::Of2013,
                "--no-termination" => options.no_termination = true,
                "--totality" | "--no-totality" => options.totality = Some(flag == "--totality"),
                "--trust-lazy" | "--no-trust-lazy" => options.trust_lazy = Some(flag == "--trust-lazy"),
                "--trust-reals" => options.trust_reals = true,
                _ => panic!("{} has the unknown flag {flag}", self.name),
            }
        }
        options
    }

    fn directives(&self, name: &str) -> impl Iterator<Item = &str> {
        let prefix = format!("-- {name}: ");
        self.lines.iter().filter_map(move |line| line.strip_prefix(&prefix))
    }

    fn marked(&self, mark: &str) -> Vec<u32> {
        let mark = format!(" -- {mark}");
        (1..).zip(&self.lines).filter(|(_, line)| line.contains(&mark)).map(|(number, _)| number).collect()
    }
}

pub fn write(folder: &Path, path: &str, text: &str) {
    let path = folder.join(path);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn blind(line: &str) -> &str {
    if DIRECTIVES.iter().any(|name| line.starts_with(&format!("-- {name}: "))) {
        return "";
    }
    MARKS.iter().find_map(|mark| line.split_once(&format!(" -- {mark}"))).map_or(line, |(code, _)| code)
}

fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}
