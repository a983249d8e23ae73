//! Large and endless programs load, or fail with a `limit` error.

use crate::{failure_of, load};
use ebb_haskell::ErrorKind;

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// A list, an operator chain, a `do` block, clauses, guards and bindings.
fn long_programs(count: usize) -> [String; 6] {
    [
        format!("f = [{}0]", "1, ".repeat(count)),
        format!("f x = {}x", "x + ".repeat(count)),
        format!("main = do\n{}", "  print 1\n".repeat(count)),
        numbered(count, |n| format!("f {n} = 'c'\n")),
        format!("f x\n{}", numbered(count, |n| format!("  | x == {n} = 'c'\n"))),
        format!("f = x0 where\n{}  x{count} = ()", numbered(count, |n| format!("  x{n} = x{}\n", n + 1))),
    ]
}

#[test]
fn long_programs_load() {
    for text in long_programs(2000) {
        assert_eq!(load(&text).code().definitions.len(), 1);
    }
}

#[test]
fn longer_programs_reach_the_limit() {
    for text in long_programs(6000) {
        assert_eq!(failure_of(&text).0, ErrorKind::Limit);
    }
}

#[test]
fn types_that_double_reach_the_limit() {
    let texts = [
        format!("f0 x = (x, x)\n{}", numbered(8, |n| format!("f{} x = f{n} (f{n} x)\n", n + 1))),
        format!("x0 = ()\n{}", numbered(60, |n| format!("x{} = (x{n}, x{n})\n", n + 1))),
        format!("pair x = (x, x)\nf = {}()", "pair $ ".repeat(60)),
        format!("type T0 = ()\n{}", numbered(60, |n| format!("type T{} = (T{n}, T{n})\n", n + 1))),
    ];
    for text in texts {
        assert_eq!(failure_of(&text).0, ErrorKind::Limit, "{text}");
    }
}

#[test]
fn endless_instances_and_families_reach_the_limit() {
    let texts = [
        "class C a where { m :: a }\ninstance C [[a]] => C [a]\nf = m :: [()]",
        "class C a where { m :: a }\ninstance C (a, a) => C a\nf = m :: ()",
        "type family F a\ntype instance F a = F [a]\nf :: F ()\nf = ()",
        "type family F a\ntype instance F a = F (a, a)\nf :: F ()\nf = ()",
        "type family F a\ntype instance F a = (F a, F a)\nf :: F ()\nf = ()",
    ];
    for text in texts {
        assert!(matches!(failure_of(text).0, ErrorKind::Limit | ErrorKind::Type), "{text}");
    }
}

#[test]
fn a_wide_match_stays_small() {
    let row = |n| format!("f {} = ()\n", numbered(40, |place| if place / 2 == n { "True " } else { "_ " }.to_owned()));
    let program = load(&numbered(20, row));
    assert!(program.show_code(program.code()).len() < 20_000);
}
