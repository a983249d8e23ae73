//! Files as people save them, and their outline.

use crate::{FILE, assert_error, parse_file, shape};
use ebb_syntax::ErrorKind::Parse;
use ebb_syntax::{CommentKind, Settings, Source, module_name, outline};
use std::path::Path;

const TOUR: &str = include_str!("../samples/Tour.hs");
const MACROS: &str = include_str!("../samples/Macros.hs");

/// With its spans.
fn tree(path: &str, bytes: impl AsRef<[u8]>) -> String {
    format!("{:?}", parse_file(path, bytes.as_ref(), &Settings::default(), &[]).unwrap())
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for clean in [TOUR, MACROS] {
        let variants = [
            format!("\u{feff}{clean}").into_bytes(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.trim_end().into(),
            [clean.as_bytes(), b"-- caf\xe9 {- \xff\n"].concat(),
        ];
        for variant in variants {
            assert_eq!(tree("A.hs", variant), tree("A.hs", clean));
        }
    }
}

#[test]
fn other_encodings_are_named() {
    let parse = |bytes: &[u8]| parse_file("A.hs", bytes, &Settings::default(), &[]);
    assert_error(parse(b"\xff\xfex\0"), Parse, "1:1: the file is in UTF-16");
    assert_error(parse(b"x\0 \0=\0"), Parse, "1:1: the file is in UTF-16");
    assert_error(parse(b"x = 1\n  \0"), Parse, "2:3: a NUL byte");
}

#[test]
fn columns_count_characters() {
    assert!(tree("A.hs", "#!/usr/bin/env runghc\nx =\t\"é😀\" ++ naïve").contains("name: naïve, span: 0@2:13-2:18"));
}

#[test]
fn literate_files_keep_lines_and_columns() {
    assert_eq!(tree("A.lhs", "# Title {-\n\n> x = 1\n>   + 2\n\ny = \"\n"), tree("A.hs", "\n\n  x = 1\n    + 2"));
    assert_eq!(tree("A.lhs", "y\n\\begin{code}\nx = 1\n\\end{code}\n{-@ lazy x @-}"), tree("A.hs", "\n\nx = 1"));
    let module =
        |path, text: &str| shape(&parse_file(path, text.as_bytes(), &Settings::default(), &[]).unwrap().declarations);
    assert_eq!(module("A.lhs", "> {-# LANGUAGE CPP #-}\n#if 0\n> x = 1\n#endif\n> y = 2"), module("A.hs", "y = 2"));
}

#[test]
fn a_literate_file_needs_code() {
    assert_error(
        parse_file("A.lhs", b"x = 1", &Settings::default(), &[]),
        Parse,
        "1:1: this literate file has no code",
    );
}

#[test]
fn the_outline_counts_code_and_lists_comments() {
    let text = "{-# LANGUAGE CPP #-}\n-- one\nmodule {- two -} A.B where\n\n#if X\n{-@ f ::\n T @-}\nf = \"--\\\n \\{-\" -- {- three\n#endif\n\"open\n";
    let source = Source { file: FILE, path: Path::new("A.hs"), text };
    let outline = outline(source);
    let comments: Vec<_> =
        outline.comments.iter().map(|comment| (comment.kind, comment.text.as_str(), comment.span.end.line)).collect();
    assert_eq!(outline.code_lines, 7);
    assert_eq!(
        comments,
        [
            (CommentKind::Line, " one", 2),
            (CommentKind::Block, " two ", 3),
            (CommentKind::Annotation, " f ::\n T ", 7),
            (CommentKind::Line, " {- three", 9)
        ]
    );
    assert_eq!(module_name(source).unwrap(), "A.B");
    assert_eq!(module_name(Source { text: "-- module A\nmain = x", ..source }), None);
}
