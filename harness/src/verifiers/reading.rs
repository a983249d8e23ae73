//! Reads a verdict and diagnostics from what a verifier printed.

use super::Findings;
use super::described::{Description, Format};
use crate::native::exit_code;
use crate::process::Finished;
use ebb_verifier::{Diagnostic, Kind, Report, Severity, Stats, Verdict};
use regex_lite::{Captures, Regex};
use serde::Deserialize;
use std::path::Path;

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Expression(Regex);

impl TryFrom<String> for Expression {
    type Error = regex_lite::Error;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Regex::new(&text).map(Self)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VerdictRule {
    verdict: Verdict,
    /// Any code will do if absent, but for SAFE only 0.
    exit: Option<i32>,
    matches: Option<Expression>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DiagnosticRules {
    /// Matches once for each diagnostic, with groups named after its fields.
    pattern: Expression,
    #[serde(default)]
    kinds: Vec<KindRule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct KindRule {
    kind: Kind,
    matches: Expression,
}

/// Absent if the output has no verdict, or one that the exit code contradicts.
pub fn findings(description: &Description, file: &Path, code: i32, finished: &Finished) -> Option<Findings> {
    if description.output == Format::EbbJson {
        let report: Report = serde_json::from_str(&finished.stdout).ok()?;
        return (report.version == 1 && i32::from(exit_code(report.verdict)) == code).then(|| report.into());
    }
    let text = without_colours(&format!("{}\n{}", finished.stdout, finished.stderr)).replace("\r\n", "\n");
    let applies = |rule: &&VerdictRule| {
        rule.exit.or((rule.verdict == Verdict::Safe).then_some(0)).is_none_or(|exit| exit == code)
            && rule.matches.as_ref().is_none_or(|expression| expression.0.is_match(&text))
    };
    let verdict = description.verdicts.iter().find(applies)?.verdict;
    let mut diagnostics = Vec::new();
    if let Some(rules) = &description.diagnostics {
        diagnostics.extend(rules.pattern.0.captures_iter(&text).map(|found| rules.diagnostic(&found, file, verdict)));
    }
    // The last count is the module's own: those before it are its imports'.
    let count = |expression: &Expression| expression.0.captures_iter(&text).last()?.get(1)?.as_str().parse().ok();
    let stats = description.constraints.as_ref().filter(|_| verdict == Verdict::Safe).and_then(count).map(|count| {
        let mut stats = Stats::default();
        stats.constraints = count;
        stats
    });
    Some(Findings { verdict, diagnostics, recursive: Vec::new(), trusted: Vec::new(), stats })
}

impl DiagnosticRules {
    fn diagnostic(&self, found: &Captures, file: &Path, verdict: Verdict) -> Diagnostic {
        let text = |name| found.name(name).map(|group| group.as_str().trim().to_owned());
        let number = |name| text(name)?.parse().ok();
        let message = text("message").unwrap_or_else(|| found[0].trim().to_owned());
        let (usual, severity) = match verdict {
            Verdict::Safe => (Kind::Refinement, Severity::Warning),
            Verdict::Unsafe => (Kind::Refinement, Severity::Error),
            Verdict::Error => (Kind::Type, Severity::Error),
            Verdict::Unknown => (Kind::Solver, Severity::Error),
        };
        let kind = self.kinds.iter().find(|rule| rule.matches.0.is_match(&message)).map_or(usual, |rule| rule.kind);
        let path = text("path").unwrap_or_else(|| file.display().to_string());
        let mut diagnostic = Diagnostic::new(kind, severity, path, message);
        diagnostic.line = number("line").unwrap_or(1);
        diagnostic.column = number("column").unwrap_or(1);
        diagnostic.end_line = number("end_line").unwrap_or(diagnostic.line);
        diagnostic.end_column = number("end_column").unwrap_or(diagnostic.column);
        diagnostic.binder = text("binder");
        diagnostic
    }
}

fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next();
    let rest = pieces.map(|piece| piece.split_once(|c: char| c.is_ascii_alphabetic()).map_or("", |(_, rest)| rest));
    first.into_iter().chain(rest).collect()
}
