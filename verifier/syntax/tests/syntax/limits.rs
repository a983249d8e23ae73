//! Input past a limit is refused, and input near one is read, on a test thread's small stack.

use crate::{FILE, assert_error, parse, parse_file};
use ebb_syntax::ErrorKind::Limit;
use ebb_syntax::{Settings, decode, limits};

/// The text before, the opening part, the core, the closing part and the text after.
const NESTINGS: &[[&str; 5]] = &[
    ["x = ", "(", "1", ")", ""],
    ["x = ", "[", "1", "]", ""],
    ["x = ", "\\y -> ", "1", "", ""],
    ["x = ", "if a then b else ", "1", "", ""],
    ["x = ", "do ", "1", "", ""],
    ["x = ", "case a of b -> ", "1", "", ""],
    ["x = ", "let {} in ", "1", "", ""],
    ["x = 1 ", "where y = 1 ", "", "", ""],
    ["x = r", "", "", " { a = 1 }", ""],
    ["x = f", "", "", " @T", ""],
    ["f ", "(Just ", "x", ")", " = 1"],
    ["f ", "~ ", "x", "", " = 1"],
    ["f (", "g -> ", "x", "", ") = 1"],
    ["", "(", "f x", ") y", " = 1"],
    ["x :: ", "a -> ", "a", "", ""],
    ["x :: ", "[", "a", "]", ""],
    ["x :: '[a", "", "", ", a", "]"],
    ["{-@ f :: ", "a -> ", "a", "", " @-}"],
    ["{-@ f :: ", "{v:", "a", " | p}", " @-}"],
    ["{-@ f :: ", "T <", "p", ">", " @-}"],
    ["{-@ predicate P = ", "(", "a", ")", " @-}"],
    ["{-@ predicate P = ", "not ", "a", "", " @-}"],
    ["{-@ predicate P = a", "", "", " + a", " @-}"],
    ["{-@ predicate P = a", "", "", " && a", " @-}"],
    ["{-@ predicate P = [a", "", "", ", a", "] @-}"],
    ["{-# LANGUAGE CPP #-}\n#if ", "(", "1", ")", "\n#endif"],
    ["{-# LANGUAGE CPP #-}\n#if ", "!", "1", "", "\n#endif"],
];

#[test]
fn nesting() {
    for [before, open, core, close, after] in NESTINGS {
        let nested =
            |depth| parse(&format!("{before}{}{core}{}{after}", open.repeat(depth), close.repeat(depth))).map(drop);
        assert_eq!(nested(limits::NESTING / 2 - 5), Ok(()), "{before}{open}{close}");
        assert_eq!(nested(limits::NESTING * 4).map_err(|error| error.kind), Err(Limit), "{before}{open}{close}");
    }
}

#[test]
fn length_is_not_nesting() {
    let many = |part: &str| part.repeat(limits::NESTING * 4);
    let text = format!(
        "a = 1{}\nb = [1{}]\nc = do\n{}d = f{}",
        many(" + r {a = 1}"),
        many(", (1)"),
        many("  (x)\n"),
        many(" (x)")
    );
    assert_eq!(parse(&text).unwrap().declarations.len(), 4);
}

#[test]
fn sizes() {
    assert_error(decode(&vec![b' '; limits::FILE_BYTES + 1], FILE), Limit, "1:1: the file is larger than 4 MiB");
    assert_error(parse("x = 1e999999999999"), Limit, "1:5: this number's exponent");
    assert_error(parse(&format!("x = {}", "9".repeat(limits::DIGITS + 1))), Limit, "1:5: this number has more than");
    let record = format!("data T = T {{ a{} :: T{} }}", ", a".repeat(2000), " a".repeat(2000));
    for text in [format!("{{-@ {record} @-}}"), record] {
        assert_eq!(parse(&text).map(drop).map_err(|error| error.kind), Err(Limit));
    }
}

#[test]
fn annotations_that_multiply() {
    assert_error(
        parse(&format!("{{-@ qualif Q(v:a): 0 = v{} @-}}", " [+; -] v".repeat(40))),
        Limit,
        "1:12: `Q` stands for more than",
    );
    let ambiguous = format!("{{-@ f :: T {}a + ,{} @-}}", "(".repeat(240), ")".repeat(240));
    assert!(parse(&ambiguous).unwrap_err().message.contains("too ambiguous"));
    let ambiguous = format!("{{-@ measure m :: T{} @-}}", " m A".repeat(2000));
    assert!(parse(&ambiguous).unwrap_err().message.contains("too ambiguous"));
}

#[test]
fn macros_and_includes_that_multiply() {
    let cpp = |text: &str, headers| {
        parse_file("A.hs", format!("{{-# LANGUAGE CPP #-}}\n{text}").as_bytes(), &Settings::default(), headers)
    };
    assert_error(cpp("#define F(a) F(a) a\nx = F(1)", &[]), Limit, "3:5: macro calls are nested more than");
    let doubling = format!("#define F(a) a a\nx = {}{}{}", "F(".repeat(60), "x".repeat(5000), ")".repeat(60));
    assert_error(cpp(&doubling, &[]), Limit, "3:5: macros and `#include`s produce more than");
    assert_error(
        cpp("#include \"a.h\"", &[("a.h", "#include \"a.h\"")]),
        Limit,
        "2:1: in `a.h`: `#include`s are nested",
    );
    assert_error(
        cpp(&"#include \"a.h\"\n".repeat(limits::INCLUDES + 1), &[("a.h", "")]),
        Limit,
        "1002:1: the module runs more than",
    );
}
