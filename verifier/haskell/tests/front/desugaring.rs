//! The shape of core, where laziness and failure depend on it.

use crate::load;
use ebb_haskell::core::{Expr, ExprKind};

/// The last definition's core on one line, without types and without the numbers of named locals.
fn core(text: &str) -> String {
    let program = load(text);
    let mut code = program.code().clone();
    code.definitions.drain(..code.definitions.len() - 1);
    code.locals.iter_mut().for_each(|local| local.ty = program.any_type());
    let shown = program.show_code(&code).replace(" :: (Any)", "");
    let body = shown.split_once('\n').and_then(|(_, rest)| rest.split_once('=')).unwrap().1;
    let mut after_name = false;
    let is_kept = |letter: &char| {
        after_name = *letter == '_' || after_name && letter.is_ascii_digit();
        !after_name || *letter == '_'
    };
    let words: String = body.chars().filter(is_kept).collect();
    words.split_whitespace().collect::<Vec<_>>().join(" ").replace("x_", "x").replace("y_", "y").replace("g_", "g")
}

#[test]
fn forcing_is_a_match_without_arms() {
    assert_eq!(core("f x y = x `seq` y"), r"\(x) -> \(y) -> case x | _ -> y");
    assert_eq!(core("f !x y = y"), r"\(x) -> \(y) -> case x | _ -> y");
    assert_eq!(core("f y = let !x = not y in y"), r"\(y) -> let x = not y in case x | _ -> y");
    assert_eq!(core("f g x = g $! not x"), r"\(g) -> \(x) -> let _ = not x in case _ | _ -> g _");
}

#[test]
fn nothing_else_forces() {
    assert_eq!(core("f g x = g $ not $ x"), r"\(g) -> \(x) -> g (not x)");
    assert_eq!(core("f x = case not x of _ -> x"), r"\(x) -> let _ = not x in x");
    assert_eq!(core("f ~(x, y) = x"), r"\(_) -> let _@((,) x y) = _ in x");
    assert_eq!(core("f x = seq x"), r"\(x) -> seq x");
}

#[test]
fn a_users_own_seq_is_an_ordinary_function() {
    assert_eq!(core("import Prelude ()\nseq _ y = y\nf x y = x `seq` y"), r"\(x) -> \(y) -> seq x y");
}

#[test]
fn a_bang_forces_only_when_its_clause_is_reached() {
    let shown = core("f True _ = 0\nf _ !_ = 1");
    assert_eq!(shown, r"\(_) -> \(_) -> case _ | True -> 0 | _ -> case _ | _ -> 1");
}

#[test]
fn a_bang_on_a_newtype_forces_it() {
    let shown = core("newtype N = N Int\nf !(N _) = 0");
    assert_eq!(shown, r"\(_) -> case _ | _ -> case _ | N _ -> 0");
}

#[test]
fn unboxed_bindings_are_strict() {
    let shown = core("{-# LANGUAGE MagicHash #-}\nimport GHC.Exts\nf y = let x = y +# y in True");
    assert_eq!(shown, r"\(y) -> let x = +# y y in case x | _ -> True");
}

#[test]
fn a_clause_that_only_forces_leaves_no_body() {
    assert_eq!(core("f x | x `seq` False = undefined\nf _ = 1"), r"\(_) -> let x = _ in case x | _ -> 1");
}

#[test]
fn guards_fall_through_without_copying_code() {
    let shown = core("f (Just x) | x = 1\nf _ = 2");
    assert_eq!(shown, r"\(_) -> try case _ | Just x -> case x | True -> 1 | False -> fail | _ -> fail else 2");
}

#[test]
fn a_missing_case_comes_with_an_example() {
    assert!(core("f [] = 0\nf [_] = 1").contains(r#"Some("_ : (_ : _)")"#));
    assert!(core("f True _ = 0\nf _ (Just _) = 1").contains(r#"Some("False Nothing")"#));
    assert!(core("f x | x = 0").contains("missing Pattern(None)"));
    assert!(!core("f (Just _) = 0\nf Nothing = 1").contains("missing"));
}

#[test]
fn an_impossible_constructor_needs_no_arm() {
    let gadt = "data T a where { I :: T Int; B :: T Bool }\n";
    assert!(!core(&format!("{gadt}f :: T Int -> ()\nf I = ()")).contains("missing"));
    assert!(core(&format!("{gadt}f :: T a -> ()\nf I = ()")).contains("missing"));
}

#[test]
fn bindings_nest_in_dependency_order() {
    let shown = core("f = g where { g = x; x = not y; y = not x }");
    assert_eq!(shown, "rec x = not y rec y = not x in let g = x in g");
}

#[test]
fn statements_become_calls() {
    assert_eq!(core("f g = do { x <- g; g; return x }"), r"\(g) -> >>= g (\(x) -> >> g (return x))");
    assert_eq!(core("f y = [not x | x <- y]"), r"\(y) -> map (\(x) -> not x) y");
    assert!(core("f g = do { Just x <- g; x }").contains("| _ -> fail \"Pattern"));
}

#[test]
fn a_negative_literal_is_one_literal() {
    assert_eq!(core("f x = (-1, -x, -1 ^ 2)"), r"\(x) -> (,,) -1 (negate x) (negate (^ 1 2))");
}

#[test]
fn spans_are_those_of_the_source() {
    let program = load("f = max 1\n  (length \"ab\")");
    let Expr { kind: ExprKind::Apply(_, arguments), .. } = &program.code().definitions[0].body else { panic!() };
    let span = arguments[1].span;
    assert_eq!((span.start.line, span.start.column, span.end.column), (2, 4, 15));
}

#[test]
fn a_negative_literal_of_a_users_type_calls_negate() {
    assert_eq!(core("data T\ninstance Num T\nf = -1 :: T"), "negate 1");
}

#[test]
fn a_pattern_that_binds_an_unboxed_variable_is_strict() {
    let shown = core("{-# LANGUAGE MagicHash #-}\nimport GHC.Exts\nf y = let (_, I# x) = y in True");
    assert_eq!(shown, r"\(y) -> case y | (,) _ _ -> case _ | I# x -> True");
}
