//! Counting by the verifier's lexer: a string or a commented annotation counts for nothing.

use super::{Class, Counts};
use crate::sources;
use ebb_syntax::CommentKind;
use std::path::Path;

pub fn count(path: &Path, bytes: &[u8]) -> Counts {
    let outline = sources::outline(path, bytes);
    let mut counts = Counts { loc: outline.code_lines as u32, ..Counts::default() };
    for comment in &outline.comments {
        if comment.kind == CommentKind::Annotation {
            let uncommented: Vec<_> = comment.text.lines().map(without_comment).collect();
            let item = uncommented.join(" ");
            counts.add(classify(item.trim()), &comment.text);
            counts.hints += item.split('/').skip(1).filter(|rest| rest.trim_start().starts_with('[')).count() as u32;
        } else {
            counts.witnesses += u32::from(comment.text.trim_start().starts_with("LIQUID WITNESS"));
        }
    }
    counts
}

fn without_comment(line: &str) -> &str {
    line.split_once("-- ").map_or(line, |(code, _)| code)
}

fn classify(item: &str) -> Class {
    let (keyword, rest) =
        item.split_at(item.find(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).unwrap_or(item.len()));
    // A function may have a keyword's name.
    if ["::", "∷", ","].iter().any(|mark| rest.trim_start().starts_with(mark)) {
        return Class::Spec;
    }
    match keyword {
        "qualif" | "qualifier" => Class::Qualifier,
        "lazy" | "Lazy" | "Strict" => Class::Serious,
        "decrease" | "Decrease" => Class::Hint,
        "import" | "include" | "invariant" | "using" | "embed" | "lazyvar" | "LAZYVAR" | "autosize" | "ignore"
        | "fail" => Class::OtherAnnotation,
        "LIQUID" | "" if !item.starts_with('(') => Class::Pragma,
        _ => Class::Spec,
    }
}
