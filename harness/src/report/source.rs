//! A module's source as a page, with each expression's inferred type, its errors and its metrics in place.

use super::Templates;
use crate::output::{Output, file_name};
use crate::sources::{outline, source_text};
use crate::terminal;
use crate::wording::trusted_by_kind;
use anyhow::Result;
use ebb_syntax::{Comment, CommentKind};
use ebb_verifier::{Report, Severity};
use serde::Serialize;
use serde_json::json;
use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

/// What covers one character.
#[derive(Clone, Copy, Default, PartialEq, Serialize)]
struct Cover {
    /// The innermost expression.
    expression: Option<usize>,
    serious: bool,
    faulty: bool,
    /// A class of the style sheet, for a comment or an annotation.
    aside: Option<&'static str>,
}

/// Expressions are numbered in the order in which they open, so those inside one follow it, up to `last`.
#[derive(Serialize)]
struct Expression<'a> {
    refined: &'a str,
    serious: bool,
    parent: Option<usize>,
    last: usize,
}

struct Text {
    characters: Vec<char>,
    lines: Vec<Range<usize>>,
}

/// The directory of `ebb check --html`.
pub struct Pages {
    output: Output,
    templates: Templates,
    taken: HashSet<String>,
}

impl Pages {
    pub fn open(directory: &Path) -> Result<Self> {
        let output = Output::open(directory, "set of pages")?;
        Ok(Self { output, templates: Templates::built_in()?, taken: HashSet::new() })
    }

    /// Names the page after the module, or after its path if another module has that name.
    pub fn add(&mut self, file: &Path, report: &Report) -> Result<()> {
        let name = if self.taken.insert(report.module.clone()) { &report.module } else { &report.path };
        let name = file_name(name) + ".html";
        self.output.write(&vec![(name.clone(), render(file, report, &self.templates)?)])?;
        terminal::note(format_args!("Wrote {}", self.output.path(&name).display()));
        Ok(())
    }
}

/// `file` is what was checked, with the option `types`.
pub fn render(file: &Path, report: &Report, templates: &Templates) -> Result<String> {
    let source = source_text(file).unwrap_or_default();
    let text = Text::new(&source);
    let mut covers = vec![Cover::default(); text.characters.len()];

    let placed = report.types.iter().map(|it| (text.range((it.line, it.column), (it.end_line, it.end_column)), it));
    let mut placed: Vec<_> = placed.filter(|(range, _)| !range.is_empty()).collect();
    placed.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
    let mut expressions = Vec::new();
    for (index, (range, typed)) in placed.iter().enumerate() {
        let last = placed.partition_point(|(other, _)| other.start < range.end) - 1;
        let parent = covers[range.start].expression;
        expressions.push(Expression { refined: &typed.refined, serious: typed.serious, parent, last });
        covers[range.clone()].fill(Cover { expression: Some(index), serious: typed.serious, ..Cover::default() });
    }

    for Comment { kind, span, .. } in outline(file, source.as_bytes()).comments {
        let aside = Some(if kind == CommentKind::Annotation { "spec" } else { "faint" });
        let range = text.range((span.start.line, span.start.column), (span.end.line, span.end.column));
        covers[range].fill(Cover { aside, ..Cover::default() });
    }

    let is_placed = |line: u32, path: &str| path == report.path && (1..=text.lines.len()).contains(&(line as usize));
    let (here, elsewhere): (Vec<_>, Vec<_>) = report.diagnostics.iter().partition(|it| is_placed(it.line, &it.path));
    for error in here.iter().filter(|diagnostic| diagnostic.severity == Severity::Error) {
        let range = text.range((error.line, error.column), (error.end_line, error.end_column));
        covers[range].iter_mut().for_each(|cover| cover.faulty = true);
    }

    let line = |(range, number): (&Range<usize>, u32)| {
        let mut start = range.start;
        let piece = |covers: &[Cover]| {
            let piece: String = text.characters[start..start + covers.len()].iter().collect();
            start += covers.len();
            json!({"blank": piece.trim().is_empty(), "text": piece, "cover": covers[0]})
        };
        json!({
            "pieces": covers[range.clone()].chunk_by(PartialEq::eq).map(piece).collect::<Vec<_>>(),
            "binders": report.recursive.iter().filter(|binder| binder.line == number).collect::<Vec<_>>(),
            "diagnostics": here.iter().filter(|diagnostic| diagnostic.line == number).collect::<Vec<_>>(),
        })
    };
    let view = json!({
        "module": report.module,
        "verdict": report.verdict,
        "placed": here,
        "elsewhere": elsewhere,
        "trusted": trusted_by_kind(&report.trusted),
        "lines": text.lines.iter().zip(1..).map(line).collect::<Vec<_>>(),
        "expressions": expressions,
    });
    templates.render("types.html", &view)
}

impl Text {
    fn new(source: &str) -> Self {
        let (mut characters, mut lines) = (Vec::new(), Vec::new());
        for line in source.lines() {
            let start = characters.len();
            characters.extend(line.chars());
            lines.push(start..characters.len());
        }
        Self { characters, lines }
    }

    /// From one line and column to another, cut to what there is.
    fn range(&self, from: (u32, u32), to: (u32, u32)) -> Range<usize> {
        let offset = |(line, column): (u32, u32)| match self.lines.get((line as usize).saturating_sub(1)) {
            Some(line) => (line.start + (column as usize).saturating_sub(1)).min(line.end),
            None => self.characters.len(),
        };
        offset(from)..offset(to).max(offset(from))
    }
}
