//! CPP.

use crate::{assert_error, assert_same_declarations, parse, parse_file, shape};
use ebb_syntax::ErrorKind::Parse;
use ebb_syntax::Settings;

fn with_cpp(text: &str) -> String {
    format!("{{-# LANGUAGE CPP #-}}\n{text}\n")
}

#[track_caller]
fn gives(text: &str, expanded: &str) {
    assert_same_declarations(&with_cpp(text), expanded);
}

#[test]
fn macros_expand() {
    gives("#define A B + 1\n#define B 2\nx = A\n#undef A\ny = A", "x = 2 + 1\ny = A");
    gives("#define F(a, b) b a\nx = F((1, 2),\n  F(',', \")\")) F", "x = \")\" ',' (1, 2) F");
    gives("#define F(a) a\nx = F(1 \\\n + 2)", "x = 1 + 2");
    gives("#define F(a) [a]\n#define G F\nx = G (1)", "x = [1]");
    gives("# define LONG 1 + \\\n  2\nx = LONG", "x = 1 + 2");
    gives("#define x f x\ny = x", "y = f x");
    gives("#define NONE()\nx = 1 NONE()", "x = 1");
}

#[test]
fn the_mode_is_traditional() {
    gives("#define A 1\nx' = f' A \"A\" '\"' A AA", "x' = f' 1 \"A\" '\"' 1 AA");
    gives("#define J(a,b) a/**/b = \"a\"\nJ(x,y)", "xy = \"x\"");
    gives("x = 1 /* one\n#error no\n*/ + 2 // 3", "x = 1 + 2 // 3");
    gives("{-# RULES\n#-}\nx = 1", "x = 1");
}

#[test]
fn conditions() {
    for (condition, expected) in [
        ("UNKNOWN", false),
        ("defined A && !defined(B) && A == 3", true),
        ("1 + 2 * 3 == 7 && 10 - 2 - 3 == 5 && (1 << 4 | 1) == 0x11 && 010 == 8L", true),
        ("-1 < 0 ? 0 : 1", false),
        ("0 && 1 / 0", false),
        ("__GLASGOW_HASKELL__ >= 800 /* comment */ && MIN_VERSION_GLASGOW_HASKELL(8,0,0,0)", true),
        ("MIN_VERSION_base(4,9,0) && MIN_VERSION_containers(0,5,11)", true),
        ("MIN_VERSION_base(5,0,0)", false),
    ] {
        gives(&format!("#define A 3\n#if {condition}\nx = true\n#else\nx = false\n#endif"), &format!("x = {expected}"));
    }
}

#[test]
fn only_the_first_true_arm_is_read() {
    gives("#if 0\n#if (\n#else\n#error no\n#endif\n\"\n#elif 1\nx = 1\n#elif (\nx = 2\n#else\nx = 3\n#endif", "x = 1");
    let module =
        parse(&with_cpp("#ifdef A\n{-@ lazy f @-}\n{-# LANGUAGE Strict #-}\n#else\n{-# LANGUAGE GADTs #-}\n#endif"))
            .unwrap();
    assert!(module.annotations.is_empty() && module.extensions.has("GADTs") && !module.extensions.has("Strict"));
}

#[test]
fn the_caller_defines_macros() {
    let defines = [("__GLASGOW_HASKELL__", "706"), ("MIN_VERSION_own(a,b,c)", "1")];
    let settings = Settings {
        defines: defines.map(|(name, value)| (name.into(), value.into())).into(),
        extensions: vec!["CPP".into()],
    };
    let text = "{-# OPTIONS_GHC -DN=2 #-}\n#if MIN_VERSION_own(1,0,0) && !MIN_VERSION_base(4,7,0)\nx = N\n#endif";
    let module = parse_file("A.hs", text.as_bytes(), &settings, &[]).unwrap();
    assert_eq!(shape(&module.declarations), shape(&parse("x = 2").unwrap().declarations));
}

#[test]
fn places_are_those_of_the_users_file() {
    let headers = [("src/inc/a.h", "#include \"b.h\"\n\n\nimport A"), ("src/inc/b.h", "#define F(a) (a + longer)\r\n")];
    let text = with_cpp("#include \"inc/a.h\"\n#if 0\n\n#endif\nx = F(1\n ) /* é */ y __LINE__");
    let module = parse_file("src/M.hs", text.as_bytes(), &Settings::default(), &headers).unwrap();
    assert_eq!(format!("{:?}", module.imports[0].span), "0@2:1-2:19");
    let tree = format!("{:?}", module.declarations);
    for part in ["name: longer, span: 0@6:5-7:3", "name: y, span: 0@7:12-7:13", "Integer(7)"] {
        assert!(tree.contains(part), "{part} is not in {tree}");
    }
}

#[test]
fn errors_name_place_and_cause() {
    for (text, expected) in [
        ("#if 1\nx = 1", "2:1: this `#if` has no `#endif`"),
        ("#if 1\n#else\n#else\n#endif", "4:1: this `#else` belongs to no `#if`"),
        ("#if 1 +\n#endif", "2:1: expected a number or a name"),
        ("#if 1 / 0\n#endif", "2:1: the condition divides by zero"),
        ("#if MIN_VERSION_own(1,0,0)\n#endif", "2:1: the macro `MIN_VERSION_own` is not defined"),
        ("#error too old", "2:1: #error too old"),
        ("#include <none.h>", "2:1: cannot find `none.h`"),
        ("#define F(a) a\nx = F(1, 2)", "3:5: the macro `F` takes 1 arguments, not 2"),
        ("#define F(a) a\nx = F(1", "3:5: the call of the macro `F` has no `)`"),
        ("x = 1 /* open", "2:7: CPP finds no `*/`"),
    ] {
        assert_error(parse(&with_cpp(text)), Parse, expected);
    }
    let text = with_cpp("#include \"a.h\"");
    assert_error(
        parse_file("M.hs", text.as_bytes(), &Settings::default(), &[("a.h", "#endif")]),
        Parse,
        "2:1: in `a.h`: this `#endif`",
    );
}
