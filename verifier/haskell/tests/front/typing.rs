//! What is well typed, at which type, and what is not.

use crate::{failure_of, load, load_with, type_of};
use ebb_haskell::{Era, ErrorKind, LoadOptions};

/// Each `-- infers name :: type` line of the text must hold.
fn check_accepted(text: &str) {
    let program = load(text);
    let expected: Vec<_> =
        text.lines().filter_map(|line| line.strip_prefix("-- infers ")?.split_once(" :: ")).collect();
    let inferred: Vec<_> = expected.iter().map(|(name, _)| type_of(&program, name.trim_matches(['(', ')']))).collect();
    assert!(!expected.is_empty());
    assert_eq!(inferred, expected.iter().map(|(_, ty)| *ty).collect::<Vec<_>>());
}

#[test]
fn haskell_2010() {
    check_accepted(include_str!("accepted/Report.hs"));
}

#[test]
fn higher_ranks_existentials_and_gadts() {
    check_accepted(include_str!("accepted/Ranks.hs"));
}

#[test]
fn classes_and_families() {
    check_accepted(include_str!("accepted/Classes.hs"));
}

#[test]
fn syntactic_extensions() {
    check_accepted(include_str!("accepted/Sugar.hs"));
}

/// Each program has its fault on its last line.
const ILL_TYPED: &[(&str, &str)] = &[
    ("f :: Int\nf = True", "expected the type `Int`, but found `Bool`"),
    ("f :: a -> b\nf x = x", "expected the type `b`, but found `a`"),
    ("f x = x x", "a type cannot contain itself"),
    ("f = not True False", "a value of type `Bool -> Bool` cannot take 2 arguments"),
    ("f = g", "`g` is not in scope"),
    ("f :: Thing", "`f` has a signature but no definition"),
    ("f = 1\nf :: Thing", "`Thing` is not in scope"),
    ("f = 1\nf :: Maybe", "`Maybe` takes 1 argument, but has 0 here"),
    ("f = 1\nf :: Eq", "`Eq` is a class, not a type"),
    ("f = 1\nf :: Int => Int", "`Int` is a type, not a constraint"),
    ("f = 1\ng = 2\nf = 3", "`f` is defined twice"),
    ("f x x = x", "`x` is defined twice"),
    ("f (Just a b) = a", "`Just` takes 1 argument, but has 2 here"),
    ("f :: a -> Bool\nf x = x == x", "there is no instance `Eq a`"),
    ("f = [not] == []", "there is no instance `Eq (Bool -> Bool)`"),
    ("f = True + 1", "there is no instance `Num Bool`"),
    ("f s = show (read s)", "nothing decides the type"),
    ("default ()\nf = show 1", "nothing decides the type"),
    ("n = 1\na = n :: Int\nb = n :: Double", "expected the type `Double`, but found `Int`"),
    ("f g = (g 'a', g True)", "expected the type `Char`, but found `Bool`"),
    ("f y = let g :: a -> a\n          g _ = y in g", "`a` would escape its scope"),
    ("import Control.Monad.ST\nimport Data.STRef\nf = runST (newSTRef ())", "would escape its scope"),
    ("data E = forall a. E a\nf (E x) = x", "`a` would escape its scope"),
    ("data T a where { I :: T Int; B :: T Bool }\nf :: T a -> a\nf I = 1\nf B = 'b'", "but found `Char`"),
    ("data T a where { I :: T Int }\nf :: T a -> a -> Int\nf t x = (case t of I -> x) +\n  x", "but found `a`"),
    ("type family F a\nf :: a -> F a\nf x = x", "expected the type `F a`, but found `a`"),
    ("data family D a\ndata instance D Int = D\nf :: D a -> ()\nf D = ()", "but found `D Int`"),
    ("class C a b | a -> b where { m :: a -> b }\ninstance C () () where { m = id }\nf = not (m ())", "`Bool`"),
    ("data T = T a", "the type variable `a` is not in scope"),
    ("type T = [T]", "the synonym `T` is defined by itself"),
    ("type T a = [a]\ndata U = U T", "`T` takes 1 argument, but has 0 here"),
    ("class C a => C a", "the class `C` is its own superclass"),
    ("data T = T\ninstance Eq T where { size = 1 }", "`size` is not a method of `Eq`"),
    ("data T = T deriving Eq\ninstance Ord T where { compare _ _ = True }", "expected the type `Ordering`"),
    ("data T = T\ninstance Ord T", "there is no instance `Eq T`"),
    ("data T = T (Int -> Int) deriving Eq", "there is no instance `Eq (Int -> Int)`"),
    ("data T = T\ninstance Eq T\ninstance Eq T", "there are two instances `Eq T`"),
    ("data T = T { a :: !Int }\nf = T {}", "the strict field `a` is missing"),
    ("data T = A { a :: Int } | B { b :: Int }\nf = A { b = 1 }", "`A` has no field `b`"),
    ("data T = A { a :: Int } | B { b :: Int }\nf t = t { a = 1, b = 2 }", "no constructor has all of these fields"),
    ("f t = t { id = 1 }", "`id` is not a record field"),
    ("import Data.Map\nf = filter", "`filter` is ambiguous"),
];

#[test]
fn ill_typed_programs_are_rejected_at_their_line() {
    for (text, expected) in ILL_TYPED {
        let (kind, message) = failure_of(text);
        let place = format!("Main.hs:{}: ", text.lines().count());
        assert!(
            kind == ErrorKind::Type && message.starts_with(&place) && message.contains(expected),
            "{text}\n{message}"
        );
    }
}

#[test]
fn what_would_change_the_meaning_is_unsupported() {
    let texts = [
        "{-# LANGUAGE RebindableSyntax #-}\nf = 1",
        "{-# LANGUAGE Strict #-}\nf = 1",
        "import Data.Sequence\nf Empty = 0",
        "newtype T = T Int deriving Eq via Int",
    ];
    for text in texts {
        assert_eq!(failure_of(text).0, ErrorKind::Unsupported, "{text}");
    }
}

#[test]
fn each_era_has_its_own_prelude() {
    let files = [("Main.hs", "count xs = length xs")];
    let in_era = |era| type_of(&load_with(&files, &LoadOptions { era, ..LoadOptions::default() }).unwrap(), "count");
    assert_eq!(in_era(Era::Modern), "Foldable a => a b -> Int");
    assert_eq!(in_era(Era::Of2013), "[a] -> Int");
}

#[test]
fn a_local_is_polymorphic_only_if_its_uses_differ() {
    let program = load(
        "f :: Int -> (Int, Char)\nf n = (same (bump n), same 'c') where { same x = x; bump k = step k; step j = j + 1 }",
    );
    let type_of_local = |name: &str| {
        let local = program.code().locals.iter().find(|local| local.name.is_some_and(|it| it == name)).unwrap();
        program.show_type(&local.ty)
    };
    assert_eq!(["same", "bump", "step"].map(type_of_local), ["forall a. a -> a", "Int -> Int", "Int -> Int"]);
}

#[test]
fn each_use_of_an_overloaded_local_defaults_by_itself() {
    let program = load("import Data.Word\nf = (top () :: Word8, top () + 1 > 0) where top _ = 255");
    let top = program.code().locals.iter().find(|local| local.name.is_some_and(|it| it == "top")).unwrap();
    assert_eq!(program.show_type(&top.ty), "forall b. Num b => () -> b");
}

#[test]
fn mono_local_binds_keeps_open_bindings_at_one_type() {
    let text = |body| format!("{{-# LANGUAGE GADTs #-}}\nf y = (g 'a', g True) where {{ same x = x; g x = {body} }}");
    assert_eq!(type_of(&load(&text("same x")), "f"), "a -> (Char, Bool)");
    assert_eq!(failure_of(&text("const x y")).0, ErrorKind::Type);
}
