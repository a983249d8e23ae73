//! A report as text for a person: diagnostics under their source, the trusted list, the verdict.

use crate::sources::source_text;
use crate::wording::{plural, spelling, trusted_by_kind};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ebb_verifier::{Diagnostic, Kind, ProvedBy, Report, Severity, Status, Verdict};
use std::fmt::Write;
use std::io::IsTerminal;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Coloured,
}

impl Style {
    pub fn of_standard_output() -> Self {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        if std::io::stdout().is_terminal() && !refused { Self::Coloured } else { Self::Plain }
    }
}

pub fn render(report: &Report, style: Style) -> String {
    let mut text = String::new();
    for dump in &report.dumps {
        let _ = writeln!(text, "{dump}");
    }
    for diagnostic in &report.diagnostics {
        let _ = writeln!(text, "{}\n", render_diagnostic(diagnostic, style));
    }
    let _ = writeln!(text, "{}", verdict_line(report, style));
    for binder in report.recursive.iter().filter(|binder| binder.by == Some(ProvedBy::Inferred)) {
        if let Some(metric) = &binder.metric {
            let _ = writeln!(text, "  inferred: {} / {metric} (line {})", binder.path, binder.line);
        }
    }
    for (kind, names) in trusted_by_kind(&report.trusted) {
        let _ = writeln!(text, "  trusted {kind}: {names}");
    }
    text
}

fn verdict_line(report: &Report, style: Style) -> String {
    let mut verdict = spelling(&report.verdict);
    if style == Style::Coloured {
        let colour = match report.verdict {
            Verdict::Safe => 32,
            Verdict::Unsafe | Verdict::Error => 31,
            Verdict::Unknown => 33,
        };
        verdict = format!("\x1b[1;{colour}m{verdict}\x1b[0m");
    }
    let mut facts = Vec::new();
    // A project has a `Main` for each of its programs.
    if report.module == "Main" {
        facts.push(report.path.clone());
    }
    if report.verdict <= Verdict::Unsafe {
        facts.push(plural(report.stats.constraints as usize, "constraint"));
    }
    if !report.recursive.is_empty() {
        let proved = report.recursive.iter().filter(|binder| binder.status == Status::Proved).count();
        facts.push(format!("{proved} of {} proved terminating", plural(report.recursive.len(), "recursive binder")));
    }
    facts.push(format!("{:.2} s", report.seconds));
    format!("{verdict} {} ({})", report.module, facts.join(", "))
}

fn render_diagnostic(diagnostic: &Diagnostic, style: Style) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let (summary, details) = diagnostic.message.split_once('\n').unwrap_or((&diagnostic.message, ""));
    let group = Group::with_title(level.primary_title(summary).id(spelling(&diagnostic.kind)));
    let excerpt = Excerpt::read(diagnostic);
    let label = diagnostic.binder.as_ref().map(|binder| format!("in `{binder}`"));
    let group = match &excerpt {
        Some(excerpt) => group.element(
            Snippet::source(&excerpt.text)
                .path(&diagnostic.path)
                .line_start(diagnostic.line as usize)
                .annotation(AnnotationKind::Primary.span(excerpt.start..excerpt.end).label(label)),
        ),
        None => group.element(Origin::path(&diagnostic.path)),
    };
    let group = group.elements(details.lines().map(|line| Level::NOTE.no_name().message(line)));
    let renderer = if style == Style::Coloured { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group])
}

/// The lines that a diagnostic covers, and its byte range in them.
struct Excerpt {
    text: String,
    start: usize,
    end: usize,
}

impl Excerpt {
    fn read(diagnostic: &Diagnostic) -> Option<Self> {
        let whole_file = (diagnostic.end_line, diagnostic.end_column) == (1, 1) && diagnostic.kind != Kind::Parse;
        if whole_file {
            return None;
        }
        let source = source_text(Path::new(&diagnostic.path))?;
        let spanned = diagnostic.end_line.saturating_sub(diagnostic.line) as usize + 1;
        let lines = source.lines().skip(diagnostic.line.checked_sub(1)? as usize);
        let lines: Vec<&str> = lines.take(spanned).collect();
        let offset = |line: &str, column: u32| {
            line.char_indices().nth(column.saturating_sub(1) as usize).map_or(line.len(), |(offset, _)| offset)
        };
        let (first, last) = (lines.first()?, lines.last()?);
        let text = lines.join("\n");
        let start = offset(first, diagnostic.column);
        let end = (text.len() - last.len() + offset(last, diagnostic.end_column)).max(start);
        Some(Self { text, start, end })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_after_a_byte_order_mark() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "\u{feff}größe = λ + oops\r\nnext = 1\r\n").unwrap();
        let mut report = Report::failure(file.path(), Kind::Refinement, "too small\nneeded: v > 0".to_owned());
        let diagnostic = &mut report.diagnostics[0];
        (diagnostic.column, diagnostic.end_column, diagnostic.binder) = (13, 17, Some("größe".to_owned()));
        let text = render(&report, Style::Plain);
        assert!(text.starts_with("error[refinement]: too small\n"), "{text}");
        assert!(text.contains("1 | größe = λ + oops\n  |             ^^^^ in `größe`\n"), "{text}");
        assert!(text.contains("= needed: v > 0"), "{text}");
    }
}
