//! The rules by which the paper's table was counted: SLOCCount's for code, and plain text search for annotations.

use super::{Class, Counts};

/// An item's class is that of the first prefix that it has, or else it is a spec.
fn classify(item: &str) -> Class {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| item.starts_with(prefix));
    match () {
        () if starts(&["qualif"]) => Class::Qualifier,
        () if starts(&["Strict", "Lazy"]) => Class::Serious,
        () if starts(&["Decrease"]) => Class::Hint,
        () if starts(&["import", "include", "invariant", "embed", "LAZYVAR"]) => Class::OtherAnnotation,
        () if starts(&["LIQUID"]) => Class::Pragma,
        () => Class::Spec,
    }
}

pub fn count(text: &str, literate: bool) -> Counts {
    let lines = if literate { literate_code(text) } else { text.lines().collect() };
    let mut in_comment = false;
    let mut counts = Counts {
        loc: lines.into_iter().filter(|line| has_code(line, &mut in_comment)).count() as u32,
        witnesses: text.matches("{- LIQUID WITNESS").count() as u32,
        ..Counts::default()
    };
    for (start, opener) in text.match_indices("{-@ ") {
        let rest = &text[start + opener.len()..];
        let item = rest.split_once("@-}").map_or(rest, |(item, _)| item);
        counts.add(classify(item), item);
    }
    counts
}

fn literate_code(text: &str) -> Vec<&str> {
    let opens = |line: &str| line.starts_with("\\begin{code}");
    let bird = |line: &str| line.strip_prefix('>').is_some_and(|rest| !rest.starts_with(|c: char| !c.is_whitespace()));
    match text.lines().find(|line| opens(line) || bird(line)) {
        None => text.lines().collect(),
        Some(first) if bird(first) => text.lines().filter_map(|line| line.strip_prefix('>')).collect(),
        Some(_) => {
            let mut inside = false;
            let code = |line: &&str| {
                let was_inside = inside;
                inside = opens(line) || (inside && !line.starts_with("\\end{code}"));
                was_inside && inside
            };
            text.lines().filter(code).collect()
        }
    }
}

/// SLOCCount knows neither strings nor nesting, and cuts at `--` before it looks for `{-`.
fn has_code(mut line: &str, in_comment: &mut bool) -> bool {
    if *in_comment {
        let Some((_, rest)) = line.split_once("-}") else { return false };
        (line, *in_comment) = (rest, false);
    }
    let mut code = without_closed_comments(line.split_once("--").map_or(line, |(code, _)| code));
    if let Some(start) = code.find("{-").filter(|_| !code.contains("{-#")) {
        code.truncate(start);
        *in_comment = true;
    }
    !code.trim_ascii().is_empty()
}

fn without_closed_comments(mut line: &str) -> String {
    let mut kept = String::new();
    while let Some((before, after)) = line.split_once("{-") {
        kept.push_str(before);
        let mut body = after.chars();
        line = match body.next().filter(|&first| first != '#').and_then(|_| body.as_str().split_once("-}")) {
            Some((_, rest)) => rest,
            None => {
                kept.push_str("{-");
                after
            }
        };
    }
    kept + line
}
