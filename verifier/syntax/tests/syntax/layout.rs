//! Each layout against the same text with explicit braces.

use crate::{assert_error, assert_same_declarations as same, parse};
use ebb_syntax::ErrorKind::Parse;

#[test]
fn indentation_opens_continues_and_closes_blocks() {
    same("f = do\n  a\n    b\n  do c\n     d\n  e\ng = h", "{ f = do { a b; do { c; d }; e }; g = h }");
    same("module M where\n  x = 1\n  y = 2", "{ x = 1; y = 2 }");
    same("f = x where\ng = case y of\nh = 1", "f = x where {}; g = case y of {}; h = 1");
}

#[test]
fn a_token_that_fits_no_item_closes_the_block() {
    same("x = let a = 1; b = 2 in a", "x = let { a = 1; b = 2 } in a");
    same("x = (case a of b -> c, [do d | let e = f, g])", "x = (case a of { b -> c }, [do { d } | let { e = f }, g])");
    same("x = if do a then do b else c", "x = if do { a } then do { b } else c");
    same("x = C { a = do b, c = do d }", "x = C { a = do { b }, c = do { d } }");
    same("x = do\n  a\n  `catch` b", "x = do { a } `catch` b");
    same("x = let\n  a = 1\n  in a", "x = let { a = 1 } in a");
}

#[test]
fn where_belongs_to_what_its_column_says() {
    same("f = case a of\n  b -> c\n  where c = 1", "f = case a of { b -> c } where { c = 1 }");
    same("f = case a of\n  b -> c\n   where c = 1", "f = case a of { b -> c where { c = 1 } }");
    same("f = do\n  a\n  where a = 1", "f = do { a } where { a = 1 }");
}

#[test]
fn guards_belong_to_what_their_column_says() {
    same("f | a = case b of\n      c | d -> e\n  | g = h", "f | a = case b of { c | d -> e } | g = h");
    same(
        "x = if | a -> if | b -> c\n                 | d -> e\n       | f -> g",
        "x = if | a -> if | b -> c | d -> e\n       | f -> g",
    );
}

#[test]
fn do_blocks_are_lenient() {
    same("x = do\n  if a\n  then b\n  else c\n  d", "x = do { if a; then b; else c; d }");
    same("x = do\n  with $ \\y -> do\n  a\n  b", "x = do { with $ \\y -> do { a; b } }");
}

#[test]
fn explicit_braces_suspend_layout() {
    same("x = C {\na = 1\n}\ny = do {\na;\nb }", "x = C { a = 1 }; y = do { a; b }");
}

#[test]
fn tabs_stop_every_eight_columns() {
    same("x = do\n\ta\n        b\n   \tc\n\t d", "x = do { a; b; c d }");
}

#[test]
fn comments_take_room_but_start_no_line() {
    same("x = do\n      a\n{- -} b\n-- c\n      {-# SCC d #-} d", "x = do { a; b; d }");
}

#[test]
fn a_line_between_two_columns_is_an_error() {
    assert_error(parse("f = a\n  where\n    a = 1\n   b = 2"), Parse, "4:4: expected the end of the declaration");
    assert_error(parse("x = (1\n)"), Parse, "1:6: expected `)` after this");
}
