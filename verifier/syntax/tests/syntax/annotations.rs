//! Annotations of both dialects.

use crate::{FILE, assert_error, parse, shape};
use ebb_syntax::ErrorKind::Parse;
use ebb_syntax::annotation::{Annotation, AnnotationKind};
use ebb_syntax::{parse_annotation, parse_spec};

fn shapes(annotations: &[Annotation]) -> Vec<String> {
    annotations.iter().map(|annotation| shape(&annotation.kind)).collect()
}

#[track_caller]
fn items(text: &str) -> Vec<String> {
    shapes(&parse_annotation(text, FILE).unwrap_or_else(|error| panic!("{error} in {text}")))
}

#[track_caller]
fn same(text: &str, plain: &str) {
    assert_eq!(items(text), items(plain), "in {text}");
}

#[track_caller]
fn has(text: &str, part: &str) {
    let found = items(text).concat();
    assert!(found.contains(part), "{text} is {found}");
}

#[track_caller]
fn same_logic(text: &str, plain: &str) {
    same(&format!("predicate P = {text}"), &format!("predicate P = {plain}"));
}

#[test]
fn precedence() {
    has("predicate P = a - 1 < b", "Binary(Less, Binary(Subtract, Name(a), Integer(1)), Name(b))");
    same_logic("a <=> b => c => d || e && not f = g", "a <=> (b => (c => (d || (e && (not (f = g))))))");
    same_logic("a - b - c * -d / e", "(a - b) - ((c * (-d)) / e)");
    same_logic("not a && b", "(not a) && b");
    same_logic("a + b mod 2 = c + d `mod` 2", "(mod (a + b) 2) = (c + (mod d 2))");
    same_logic("v = if c then 0 else 1 + n && p", "(v = (if c then 0 else (1 + n))) && p");
    same_logic("if c then p else q && r", "if c then p else (q && r)");
    same("infixl 4 +++\npredicate P = a +++ b + c", "predicate P = (+++) a (b + c)");
}

#[test]
fn the_two_dialects_spell_one_logic() {
    same_logic("(? f([x; y])) && ~g(x, y) && x != 1", "f x y && not (g x y) && x /= 1");
    same_logic("len([v])>=-1&&~p", "len v >= (-1) && (not p)");
    same_logic("(x > y ? f x : y)", "if x > y then f x else y");
    same_logic("&& [a; b] ==> [x, y] == z", "a && b => x : y : [] = z");
    has("predicate P = f (x, y)", "Apply(f, [Apply((,), [Name(x), Name(y)])])");
    has(
        "predicate P = f true True 0.5 'c' \"s\" (x :: int)",
        r#"[Bool(true), Name(True), Decimal(5, 10), Char('c'), String("s"), Cast(Name(x), Var(int, []))]"#,
    );
}

#[test]
fn signatures() {
    same("assert (+), M.f::Int->Int", "+, M.f :: Int -> Int");
    has("assume GHC.Base.. :: a", "names: [GHC.Base..], assumed: true");
    has("measure :: a / [n, m]", "names: [measure], assumed: false, ty: Var(a, []), metric: Some([Name(n), Name(m)])");
    has(
        "f :: x:{v:a|p} -> _",
        "Function { binder: Some(x), parameter: Refined { binder: Some(v), base: Var(a, []), predicate: Name(p) }, result: Hole }",
    );
    has("f :: {a | p || q}", "binder: None, base: Var(a, []), predicate: Binary(Or");
    has("f :: {p || q}", "binder: None, base: Hole, predicate: Binary(Or");
    has("f :: (A a, B a) => (x:a, b)", "arguments: [Named(x, Var(a, [])), Var(b, [])]");
    has(
        "f :: T 0 (n + 1) (len xs)",
        "[Value(Integer(0)), Value(Binary(Add, Name(n), Integer(1))), Var(len, [Var(xs, [])])]",
    );
    same("f :: a -- one\n -> b // two\n {- three -} /* four */", "f :: a -> b");
}

#[test]
fn abstract_refinements() {
    has(
        "f :: forall a <p :: x:a -> Prop>.a",
        "variables: [a], predicates: [PredicateBinder { name: p, parameters: [(Some(x), Var(a, []))] }]",
    );
    has("f :: a<p x>->b", "Satisfying(Var(a, []), [Apply(p, [Name(x)])])");
    has("f :: [a]<{\\x y -> x > y}>", "name: [], predicates: [Lambda([x, y], Binary(Greater");
    has("f :: T <p, \\x -> {v:a | q}> a", "name: T, predicates: [Apply(p, []), Typed([x], Refined");
    has("f :: (a, b)<p>", "Con { name: (,), predicates: [Apply(p, [])]");
    same("f :: T a <<p>>", "f :: (T a)<p>");
    has("f :: exists[z:b].c", "Exists([(z, Var(b, []))], Var(c, []))");
}

#[test]
fn measures() {
    same(
        "measure m :: T a -> Int\nm(A) = f x\nm(B x y) = g\n  y\n",
        "measure m :: T a -> Int; m A = f x; m (B x y) = g y",
    );
    has("measure m :: T\n m (x:_) = {v | v > x}", "constructor: :, fields: [x, _], binder: Some(v)");
    has("instance measure m :: T\n m (a, b) = a", "role: Instance");
    assert_eq!(items("measure m"), ["LiftMeasure(m)"]);
}

#[test]
fn data_types() {
    same("data T [size] a = A (x :: a) (y :: a) | B", "data T [size] a = A { x, y :: a } | B {}");
    same("data T = forall a. C a => a :+ [a]", "data T = (:+) a [a]");
    has("data T = A {v:a | p}", "fields: [(None, Refined");
    has("data T where\n A :: x:a -> T\n B :: T", "fields: [(Some(x), Var(a, []))], result: Some(Con { name: T");
    assert_eq!(
        items("data variance T covariant bivariant"),
        ["Variance { name: T, variances: [Covariant, Bivariant] }"]
    );
}

#[test]
fn classes_and_instances() {
    same("class (A a) => B a where\n f :: T a\n ==. :: a", "class B a where { f :: T a; (==.) :: a }");
    has("instance B [a] where f :: a", "arguments: [Var(a, [])] }], methods: [Signature { names: [f]");
}

#[test]
fn short_items() {
    for (text, expected) in [
        ("Decrease go 2 3", "Decrease { name: go, positions: [2, 3] }"),
        ("decrease go / [n]", "Metric { name: go, metric: [Name(n)] }"),
        ("Strict f", "Lazy(f)"),
        ("LAZYVAR x", "LazyVar(x)"),
        ("fail (+)", "Fail(+)"),
        ("embed M.T * as Set_Set", "Embed { name: M.T, sort: Set_Set }"),
        ("include <a/B.hquals>", "Include(\"a/B.hquals\")"),
        ("LIQUID \"--a --b\"", "Options(\"--a --b\")"),
        ("using a as b", "Using { target: Var(a, []), refined: Var(b, []) }"),
        ("behaviour (/=) : calls (==)", "Behaviour { names: [/=], word: calls, positions: [], callees: [==] }"),
    ] {
        assert_eq!(items(text), [expected]);
    }
}

#[test]
fn qualifier_templates() {
    same(
        "qualif Q(v:a, ~A:a): ~p || v [<; =] f([~A]) [+; -] 1",
        &["v < f A + 1", "v = f A + 1", "v < f A - 1", "v = f A - 1"]
            .map(|body| format!("qualif Q(v:a, A:a): not p || {body}\n"))
            .concat(),
    );
    same("constant c : func(0, [a; b; bool])", "measure c :: a -> b -> bool");
    has("qualif Q(v:@(0)) { v = v }", "[(v, Var(@0, []))]");
}

#[test]
fn what_cannot_be_checked_stays_as_a_located_item() {
    for (text, form) in [
        ("assume reflect f as g", "reflect"),
        ("automatic-instances f", "automatic-instances"),
        ("class laws C a where\n l :: a", "laws"),
        ("f :: forall <p :: a -> Bool>. {x :: a |- a<p> <: a} a -> a", "bound"),
        ("f :: forall <p :: a -> Bool>. {a<p> <: a} a -> a", "bound"),
    ] {
        let module = parse(&format!("\n{{-@ {text} @-}}")).unwrap();
        assert_eq!(shapes(&module.annotations), [format!("Unsupported({form})")]);
        assert_eq!((module.annotations[0].span.start.line, module.annotations[0].span.start.column), (2, 5));
    }
}

#[test]
fn modules_yield_live_annotations_in_order() {
    let text = "{-# OPTIONS_GHC -fplugin-opt=LiquidHaskell:--x #-}\n-- {-@ lazy a @-}\n{- {-@ lazy b @-} -}\nf = \"{-@ lazy c @-}\"\n  where {-@ lazy d @-}";
    assert_eq!(shapes(&parse(text).unwrap().annotations), ["Options(\"--x\")", "Lazy(d)"]);
}

#[test]
fn a_file_falls_into_its_items() {
    let file = parse_spec(include_str!("../samples/Tour.spec"), FILE).unwrap();
    let lines: Vec<_> = file.annotations.iter().map(|annotation| annotation.span.start.line).collect();
    assert_eq!(file.module.unwrap(), "Tour");
    assert_eq!(
        lines,
        [3, 4, 5, 6, 9, 10, 13, 16, 19, 20, 21, 23, 24, 25, 27, 28, 30, 33, 34, 35, 36, 38, 39, 40, 41, 42, 42, 43]
    );
    let file = parse_spec("class C a where\n  m :: a\nf :: T\n(<>) :: a\n// :: a", FILE).unwrap();
    assert!(matches!(&file.annotations[0].kind, AnnotationKind::Class { methods, .. } if methods.len() == 1));
    assert_eq!(file.annotations.len(), 4);
}

#[test]
fn errors_name_place_and_cause() {
    for (text, expected) in [
        ("{-@ f :: {v:Int | v > } @-}", "1:23: expected an expression, found `}`"),
        ("{-@ f :: Int -> @-}", "1:17: expected a type, found the end"),
        ("{-@ f :: Int) @-}", "1:13: expected the end of the annotation"),
        ("{-@ f :: {v:a | 0 < v < 9} @-}", "1:17: these operators need parentheses"),
        ("{-@ mesure f @-}", "1:12: expected `::` after `mesure`, which is no keyword"),
        ("{-@ Decrease f 0 @-}", "1:16: expected a position"),
        ("{-@ measure m :: T\n n A = 1 @-}", "2:2: expected an equation of the measure `m`"),
        ("{-@ f :: forall <p :: a -> Int>. a @-}", "1:28: an abstract refinement is a function to `Bool`"),
        ("{-@ f :: Int -}", "1:1: this `{-@` ends in `-}`"),
        ("{-@ f :: Int /* @-}", "1:14: this `/*` has no `*/`"),
    ] {
        assert_error(parse(text), Parse, expected);
    }
}
