//! Tokens and grammar.

use crate::{FILE, assert_error, assert_same_declarations, parse, shape};
use ebb_syntax::ErrorKind::{Parse, Unsupported};
use ebb_syntax::ast::{DeclarationKind, ExprKind};
use ebb_syntax::fixity::{self, Associativity, Fixity, Node};
use ebb_syntax::{Error, parse_declarations, parse_expression, parse_type};

#[track_caller]
fn expression(text: &str, expected: &str) {
    assert_eq!(shape(&parse_expression(text, FILE).unwrap()), expected, "in {text}");
}

#[track_caller]
fn pattern(text: &str, expected: &str) {
    let ExprKind::Lambda(patterns, _) = parse_expression(&format!("\\({text}) -> x"), FILE).unwrap().kind else {
        panic!()
    };
    assert_eq!(shape(&patterns[0]), expected, "in {text}");
}

#[track_caller]
fn declaration_has(text: &str, parts: &[&str]) {
    let found = shape(&parse_declarations(text, FILE).unwrap());
    assert!(parts.iter().all(|part| found.contains(part)), "{text} is {found}");
}

#[test]
fn numbers() {
    expression(
        "[0x1F, 0o17, 0b101, 1_000]",
        "List([Literal(Integer(31)), Literal(Integer(15)), Literal(Integer(5)), Literal(Integer(1000))])",
    );
    expression("2.50", "Literal(Fraction(250, 100))");
    expression("1.5e3", "Literal(Fraction(1500, 1))");
    expression("1e-2", "Literal(Fraction(1, 100))");
    expression("[1..e]", "Range { from: Literal(Integer(1)), then: None, to: Some(Var(e)) }");
    expression(
        "f -1# 2## 0.5##",
        "Apply(Var(f), [Literal(PrimInt(-1)), Literal(PrimWord(2)), Literal(PrimDouble(5, 10))])",
    );
    expression("n-1#", "Infix([Operand(Var(n)), Operator(-), Operand(Literal(PrimInt(1)))])");
}

#[test]
fn characters_and_strings() {
    expression(r#""\SOH\SO\&H\^A\65\x41\o101\DEL\t\  \'""#, r#"Literal(String("\u{1}\u{e}H\u{1}AAA\u{7f}\t'"))"#);
    expression(
        r#"f' '\'' '"' "--{-""#,
        r#"Apply(Var(f'), [Literal(Char('\'')), Literal(Char('"')), Literal(String("--{-"))])"#,
    );
    assert_error(parse("s = \"open\nt = \"\""), Parse, "1:5: this string has no closing");
    assert_error(parse(r"c = '\1114112'"), Parse, "1:5: this escape is not a code point");
    assert_error(parse(r"c = '\xD800'"), Unsupported, "1:5: a surrogate");
}

#[test]
fn names_and_comments() {
    expression("A.B.f A.C", "Apply(Var(A.B.f), [Con(A.C)])");
    expression("f.g A.. h", "Infix([Operand(Var(f)), Operator(.), Operand(Var(g)), Operator(A..), Operand(Var(h))])");
    expression("a --> b --- c", "Infix([Operand(Var(a)), Operator(-->), Operand(Var(b))])");
    expression("{-# SCC \"x\" #-} größe {- {- -} -} ⊕ Ω", "Infix([Operand(Var(größe)), Operator(⊕), Operand(Con(Ω))])");
    assert_same_declarations("f ∷ ∀ a. C a ⇒ a → a\ng = do x ← y; x", "f :: forall a. C a => a -> a\ng = do x <- y; x");
    assert_same_declarations("x = a#b", "x = a # b");
}

#[test]
fn sections_and_tuples() {
    expression("(- 1)", "Paren(Infix([Negate(0@1:2-1:3), Operand(Literal(Integer(1)))]))");
    expression("(-)", "Var(-)");
    expression("(x -)", "LeftSection(Var(x), -)");
    expression("(`div` 2)", "RightSection(div, Literal(Integer(2)))");
    expression("(!i)", "RightSection(!, Var(i))");
    expression("(,,)", "Con((,,))");
    expression("(,x,)", "Tuple(Boxed, [None, Some(Var(x)), None])");
    expression("(# x #)", "Tuple(Unboxed, [Some(Var(x))])");
    expression("(#.)", "Var(#.)");
}

#[test]
fn records_bind_tighter_than_application() {
    expression("f r { a = x }", "Apply(Var(f), [Update(Var(r), [(a, Var(x))])])");
    expression("C { M.a, .. }", "Record { constructor: C, fields: [(M.a, Var(a))], wildcard: true }");
    expression("f @T x", "Apply(TypeApply(Var(f), Con(T)), [Var(x)])");
}

#[test]
fn a_lambda_extends_as_far_as_it_can() {
    expression(
        "f $ \\x -> x + y :: T",
        "Infix([Operand(Var(f)), Operator($), Operand(Lambda([Var(x)], Typed(Infix([Operand(Var(x)), Operator(+), Operand(Var(y))]), Con(T))))])",
    );
}

#[test]
fn statements_tell_patterns_from_expressions() {
    expression(
        "[x | C !x <- y, f x, let]",
        "Comprehension(Var(x), [Bind(Con(C, [Bang(Var(x))]), Var(y)), Expr(Apply(Var(f), [Var(x)])), Let([])])",
    );
    expression(
        "do f :: A -> B <- g; let in h",
        "Do([Bind(Typed(Var(f), Function(Con(A), Con(B))), Var(g)), Expr(Let([], Var(h)))])",
    );
}

#[test]
fn patterns() {
    pattern("all@(x : ~_)", "As(all, Infix([Operand(Var(x)), Operator(:), Operand(Lazy(Wildcard))]))");
    pattern("-1", "Literal(Integer(-1))");
    pattern("f x -> [y]", "View(Apply(Var(f), [Var(x)]), List([Var(y)]))");
    pattern("f :: a -> b", "Typed(Var(f), Function(Var(a), Var(b)))");
    pattern("C D {} []", "Con(C, [Record { constructor: D, fields: [], wildcard: false }, Con([], [])])");
}

#[test]
fn left_sides() {
    assert_same_declarations("x : xs +++ ys = 1", "(+++) (x : xs) ys = 1");
    assert_same_declarations("(f `after` g) x = 1", "after f g x = 1");
    assert_same_declarations("table ! key = 1\ntable!key = 2", "(!) table key = 1\n(!) table key = 2");
    declaration_has("go !n ~m = 1", &["Function(go, [Clause { patterns: [Bang(Var(n)), Lazy(Var(m))]"]);
    declaration_has("!n = 1", &["Pattern(Bang(Var(n))"]);
    declaration_has("x : _ = y", &["Pattern(Infix("]);
    declaration_has("x :: T = y", &["Pattern(Typed(Var(x), Con(T))"]);
}

#[test]
fn adjacent_equations_make_one_function() {
    let module = parse("f 0 = 1\n{-# INLINE f #-}\nf n = 2\nx = 1\nx = 2").unwrap();
    let clauses = |declaration: &ebb_syntax::ast::Declaration| match &declaration.kind {
        DeclarationKind::Function(_, clauses) => (clauses.len(), declaration.span.end.line),
        _ => panic!(),
    };
    assert_eq!(module.declarations.iter().map(clauses).collect::<Vec<_>>(), [(2, 3), (1, 4), (1, 5)]);
}

#[test]
fn types() {
    let ty = |text| shape(&parse_type(text, FILE).unwrap());
    assert_eq!(
        ty("(a ~ b, C a) => (m a) b -> [()]"),
        "Context([Infix([Operand(Var(a)), Operator(~), Operand(Var(b))]), Apply(Con(C), [Var(a)])], Function(Apply(Var(m), [Var(a), Var(b)]), List(Con(()))))"
    );
    assert_eq!(
        ty("forall (f :: * -> *). (->) f"),
        "Forall([TypeBinder { name: f, kind: Some(Function(Con(*), Con(*))) }], Apply(Con(->), [Var(f)]))"
    );
    assert_eq!(ty("'[a]"), "Apply(Promoted(:), [Var(a), Promoted([])])");
}

#[test]
fn data_declarations() {
    assert_same_declarations("data a :+ b = !a :+ Maybe b", "data (:+) a b = (:+) !a (Maybe b)");
    assert_same_declarations("data T = T { a, b :: {-# UNPACK #-} !Int }", "data T = T { a :: !Int, b :: !Int }");
    assert_same_declarations(
        "data T where\n  A, B :: T\n  deriving Eq",
        "data T where { A :: T; B :: T } deriving (Eq)",
    );
    declaration_has(
        "data T = A | forall a. C a => B ~a",
        &[
            "name: A, variables: [], context: []",
            "context: [Apply(Con(C), [Var(a)])], fields: [Field { label: None, strictness: Lazy",
        ],
    );
    declaration_has(
        "data T a where K :: !a -> (b -> c) -> T a",
        &["strictness: Strict, ty: Var(a)", "ty: Function(Var(b), Var(c)) }], result: Some(Apply(Con(T), [Var(a)]))"],
    );
    declaration_has("newtype N = N Int deriving newtype (A, B)", &["strategy: Some(Newtype), class: Con(B)"]);
}

#[test]
fn classes_and_other_declarations() {
    declaration_has(
        "class A a => B a b | a -> b where { type F a; type F a = a; default m :: a }",
        &["Dependency { from: [a], to: [b] }", "Family(Family { data: false", "TypeInstance(", "DefaultSignature([m]"],
    );
    declaration_has(
        "instance {-# OVERLAPPING #-} A a => B [a] where data D [a] = E",
        &["class: B, arguments: [List(Var(a))]", "DataInstance("],
    );
    declaration_has("foreign import ccall unsafe \"sin\" sine :: D", &["ForeignImport(sine, Con(D))"]);
    declaration_has("infixr `on`, +", &["Fixity { associativity: Right, precedence: 9 }, [on, +]"]);
    declaration_has("pattern (:<|) :: a\npattern x = x", &["PatternSignature(:<|, Var(a))", "Function(pattern"]);
}

#[test]
fn headers_and_imports() {
    let module = parse(
        "module A.B (T(..), C(m), (+), module D,) where\nimport {-# SOURCE #-} \"p\" D qualified as E hiding (x)",
    )
    .unwrap();
    assert_eq!(
        shape(&module.header.unwrap()),
        "Header { name: A.B, exports: Some([Item(Type { name: T, all: true, members: [] }), Item(Type { name: C, all: false, members: [m] }), Item(Value(+)), Module(D, 0@1:31-1:39)]) }"
    );
    assert_eq!(
        shape(&module.imports),
        r#"[Import { module: D, qualified: true, alias: Some(E), package: Some("p"), source: true, list: Hiding([Value(x)]) }]"#
    );
    assert!(parse("").unwrap().header.is_none());
}

#[test]
fn pragmas_count_only_before_the_first_token() {
    let text = "{-# language GADTs, -- Strict,\n NoImplicitPrelude #-}\n{-# OPTIONS_GHC -fglasgow-exts #-}\nx = 1\n{-# LANGUAGE Strict #-}";
    let extensions = parse(text).unwrap().extensions;
    assert_eq!(
        ["GADTs", "MagicHash", "ImplicitPrelude", "Strict"].map(|name| extensions.has(name)),
        [true, true, false, false]
    );
}

#[test]
fn fixities_make_trees() {
    let tree = |text| {
        let ExprKind::Infix(elements) = parse_expression(text, FILE).unwrap().kind else { panic!() };
        let fixity_of = |operator: ebb_syntax::ast::Ident| match operator.name.base.as_str() {
            "+" => Fixity { associativity: Associativity::Left, precedence: 6 },
            "^" => Fixity { associativity: Associativity::Right, precedence: 8 },
            _ => Fixity { associativity: Associativity::None, precedence: 4 },
        };
        fixity::resolve::<_, String, Error>(&elements, fixity_of, |node| {
            Ok(match node {
                Node::Operand(_) => "x".to_owned(),
                Node::Binary(left, operator, right) => format!("({left}{}{right})", operator.name),
                Node::Negate(_, operand) => format!("(-{operand})"),
            })
        })
    };
    assert_eq!(tree("-x ^ x ^ x + x + x == -x").unwrap(), "((((-(x^(x^x)))+x)+x)==(-x))");
    assert_error(tree("x == x == x"), Parse, "1:8: cannot mix");
    assert_error(tree("x + -x"), Parse, "1:5: cannot mix");
}

#[test]
fn errors_name_place_and_cause() {
    for (text, expected) in [
        ("x = (1, 2]", "1:10: expected `)`, found `]`"),
        ("x = 1 +", "1:7: expected an expression after this, found the end of the file"),
        ("x = if a then b\ny = 1", "1:15: expected `else` after this; `y` on line 2"),
        ("f a = 1\nf = 2", "2:1: this equation of `f` has 0 patterns"),
        ("x = do y <- z", "1:8: the last statement"),
        ("x = 1\nimport A", "2:1: an import must precede"),
        ("newtype N = A | B", "1:9: a newtype has exactly one"),
        ("M.f x = 1", "1:1: the qualified name"),
        ("infixl 10 +", "1:8: expected a precedence"),
        ("x = 1\n{- open {- -}", "2:1: this `{-` has no `-}`"),
        ("x = “a”", "1:5: the character '“'"),
        ("x = 1\n#if A\n#endif", "2:1: a CPP directive needs"),
    ] {
        assert_error(parse(text), Parse, expected);
    }
}

#[test]
fn syntax_that_would_be_misread_is_refused() {
    for (extension, text, expected) in [
        ("TemplateHaskell", "x = f $(g)", "2:7: a Template Haskell splice"),
        ("TemplateHaskell", "derive ''T", "2:1: a Template Haskell splice"),
        ("QuasiQuotes", "x = [q|y|]", "2:5: a quotation"),
        ("PatternSynonyms", "pattern P = 1", "2:1: a pattern synonym"),
        ("ImplicitParams", "x = f ?y", "2:7: an implicit parameter"),
        ("RecursiveDo", "x = mdo y", "2:5: a recursive `do`"),
        ("NegativeLiterals", "x = f -1", "1:1: the extension `NegativeLiterals`"),
        ("OverloadedRecordDot", "x = a.b", "1:1: the extension `OverloadedRecordDot`"),
    ] {
        assert_error(parse(&format!("{{-# LANGUAGE {extension} #-}}\n{text}")), Unsupported, expected);
    }
    assert_same_declarations("x = [q|q<-mdo $y]", "x = [q | q <- mdo $ y]");
}
