//! Random, well-typed modules with specs.
//!
//! Each expression is built to meet a refinement type. Now and then the generator cheats: it drops a refinement,
//! recurses on what is no smaller, or believes a value that nothing has forced. The checker must refuse each cheat
//! that matters, and running the module tells whether it did.

mod expressions;
mod types;

use fastrand::Rng;
use types::{INT, NAT, POSITIVE, Range, Ty, Wrapper};

/// The declarations that a module gets if it mentions their names.
const SUPPORT: &[(&str, &str)] = &[
    ("Lazy", "data Lazy a = Lazy a"),
    ("Strict", "data Strict a = Strict !a"),
    ("New", "newtype New a = New a"),
    ("Tag", "data Tag = Tag"),
    (
        "Loose",
        "{-@ data Loose = Loose { looseWidth :: Nat, looseColumn :: {v:Nat | v < looseWidth} } @-}\n\
         data Loose = Loose { looseWidth :: Int, looseColumn :: Int }",
    ),
    (
        "Tight",
        "{-@ data Tight = Tight { tightWidth :: Nat, tightColumn :: {v:Nat | v < tightWidth} } @-}\n\
         data Tight = Tight { tightWidth :: !Int, tightColumn :: !Int }",
    ),
    ("spin", "{-@ lazy spin @-}\nspin :: Int -> a\nspin n = spin n"),
    ("never", "{-@ lazy never @-}\n{-@ never :: Int -> {v:Int | false} @-}\nnever :: Int -> Int\nnever n = never n"),
    ("from", "{-@ lazy from @-}\nfrom :: a -> [a]\nfrom x = x : from x"),
    ("feed", "{-@ lazy feed @-}\nfeed :: (a -> b) -> b\nfeed k = k stuck where stuck = stuck"),
    ("apply", "apply :: (a -> b) -> a -> b\napply f x = f x"),
    ("ignore", "ignore :: a -> b -> b\nignore _ y = y"),
    ("after", "after :: a -> b -> b\nafter x y = x `seq` y"),
];

struct Generator {
    random: Rng,
    functions: Vec<Function>,
    names: usize,
    /// How many more cheats this module may have.
    cheats: u32,
    /// Whether its types may have no values, so that its code must diverge.
    diverges: bool,
}

#[derive(Clone)]
struct Function {
    name: String,
    parameters: Vec<(String, Ty)>,
    result: Ty,
    form: Form,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Plain,
    /// Recursive, on its first parameter.
    Recursive,
    Lazy,
    Method,
}

/// What an expression may use.
#[derive(Clone, Default)]
struct Scope {
    values: Vec<(String, Ty)>,
    /// Each with the first argument that makes the call smaller, if it is a recursive one.
    functions: Vec<(Function, Option<Smaller>)>,
}

#[derive(Clone)]
enum Smaller {
    Number(String),
    Tail { tail: String, whole: String },
}

/// The source of the module `Generated`.
pub fn module(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (cheats, diverges) = (u32::from(random.u8(..8) < 5), random.u8(..4) > 0);
    let mut generator = Generator { random, functions: Vec::new(), names: 0, cheats, diverges };
    for _ in 0..generator.random.usize(1..=2) {
        let function = generator.signature("f", &Scope::with_literals());
        generator.functions.push(function);
    }
    let code: Vec<String> = (0..generator.functions.len()).map(|place| generator.top_level(place)).collect();
    let code = code.join("\n\n");
    let support = SUPPORT.iter().filter(|(name, _)| code.contains(name)).map(|(_, text)| format!("{text}\n\n"));
    format!("{{-# LANGUAGE BangPatterns #-}}\nmodule Generated where\n\n{}{code}\n", support.collect::<String>())
}

impl Scope {
    fn with_literals() -> Scope {
        Scope::default().with("0", NAT).with("1", POSITIVE).with("2", POSITIVE)
    }

    fn with(&self, name: &str, ty: Ty) -> Scope {
        let mut scope = self.clone();
        scope.values.push((name.to_owned(), ty));
        scope
    }

    fn fitting(&self, wanted: &Ty) -> Vec<String> {
        self.values.iter().filter(|(_, ty)| ty.fits(wanted)).map(|(name, _)| name.clone()).collect()
    }
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    fn cheat(&mut self, percent: u8) -> bool {
        let cheats = self.cheats > 0 && self.chance(percent);
        self.cheats -= u32::from(cheats);
        cheats
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    /// Favours the last, which are the nearest in scope.
    fn pick_near<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        let last = choices.len().checked_sub(1)?;
        Some(choices[self.random.usize(..=last).max(self.random.usize(..=last))].clone())
    }

    fn ty(&mut self, scope: &Scope, depth: u32, evidence_percent: u8) -> Ty {
        let inner = |this: &mut Self| Box::new(this.ty(scope, depth.saturating_sub(1), evidence_percent));
        match self.random.u8(..if depth == 0 { 10 } else { 20 }) {
            0 => Ty::Bool,
            1..10 if self.chance(evidence_percent) => {
                let bounds = scope.fitting(if self.diverges { &NAT } else { &POSITIVE });
                match self.pick_near(&bounds) {
                    Some(bound) if !self.diverges || self.chance(85) => Ty::below(&bound),
                    _ => Ty::Int(Range::Empty),
                }
            }
            1..10 => self.pick(&[INT, NAT, NAT, POSITIVE]),
            10..16 => {
                use Wrapper::*;
                Ty::Wrapped(self.pick(&[Maybe, Lazy, Strict, Newtype, List, List, NonEmpty]), inner(self))
            }
            16 => Ty::Pair(inner(self), inner(self)),
            17 | 18 => Ty::Function(Box::new(self.ty(scope, 0, evidence_percent / 2)), inner(self)),
            _ => Ty::Cursor(if self.random.bool() { "Loose" } else { "Tight" }),
        }
    }

    fn signature(&mut self, prefix: &str, outer: &Scope) -> Function {
        let form = self.pick(&[Form::Plain, Form::Plain, Form::Recursive, Form::Recursive, Form::Lazy, Form::Method]);
        let form = if form == Form::Lazy && !self.diverges { Form::Plain } else { form };
        let first = if self.chance(75) { NAT } else { self.ty(outer, 0, 0).wrap(Wrapper::List) };
        let mut parameters = vec![(self.fresh("p"), first)];
        let mut scope = outer.with(&parameters[0].0, parameters[0].1.clone());
        for _ in 0..self.random.usize(..=2) {
            let (name, ty) = (self.fresh("p"), self.ty(&scope, 1, 25));
            scope = scope.with(&name, ty.clone());
            parameters.push((name, ty));
        }
        let result = self.ty(&scope, 1, 35);
        Function { name: self.fresh(prefix), parameters, result, form }
    }

    fn top_level(&mut self, place: usize) -> String {
        let function = self.functions[place].clone();
        // A call of a later function may close a cycle.
        let callable = if self.cheat(8) { self.functions.len() } else { place };
        let mut scope = Scope::with_literals();
        scope.functions.extend(self.functions[..callable].iter().map(|callee| (callee.clone(), None)));
        let Function { name, parameters, result, form } = &function;
        let refined: String = parameters.iter().map(|(name, ty)| format!("{name}:{} -> ", ty.refined())).collect();
        let (refined, plain) = (refined + &result.refined(), function.haskell_type());
        let definition = self.definition(&function, &scope, 3);
        match form {
            Form::Method => format!(
                "{{-@ class Has{name} s where\n      {name} :: s -> {refined}\n  @-}}\n\
                 class Has{name} s where\n  {name} :: s -> {plain}\n\n\
                 instance Has{name} Tag where\n  {name} _ {definition}"
            ),
            Form::Lazy => {
                format!("{{-@ lazy {name} @-}}\n{{-@ {name} :: {refined} @-}}\n{name} :: {plain}\n{name} {definition}")
            }
            _ => format!("{{-@ {name} :: {refined} @-}}\n{name} :: {plain}\n{name} {definition}"),
        }
    }

    /// The parameters and the right-hand side.
    fn definition(&mut self, function: &Function, outer: &Scope, depth: u32) -> String {
        let mut scope = outer.clone();
        scope.values.extend(function.parameters.iter().cloned());
        let names: Vec<&str> = function.parameters.iter().map(|(name, _)| name.as_str()).collect();
        let (names, result, (first, first_type)) = (names.join(" "), &function.result, &function.parameters[0]);
        let recursing = |scope: Scope, smaller| {
            let mut scope = scope;
            scope.functions.extend(std::iter::repeat_n((function.clone(), smaller), 3));
            scope
        };
        match (function.form, first_type) {
            (Form::Recursive, Ty::Wrapped(_, element)) => {
                let (head, tail) = (self.fresh("x"), self.fresh("x"));
                let inner = scope.with(&head, (**element).clone()).with(&tail, first_type.clone());
                let inner = recursing(inner, Some(Smaller::Tail { tail: tail.clone(), whole: first.clone() }));
                let (base, step) = (self.expr(result, &scope, depth - 1), self.expr(result, &inner, depth));
                format!("{names} = case {first} of {{ [] -> {base}; {head} : {tail} -> {step} }}")
            }
            (Form::Recursive, _) => {
                let inner = recursing(scope.with(first, POSITIVE), Some(Smaller::Number(first.clone())));
                let (base, step) = (self.expr(result, &scope, depth - 1), self.expr(result, &inner, depth));
                format!("{names} | {first} <= 0 = {base} | otherwise = {step}")
            }
            (Form::Lazy, _) => format!("{names} = {}", self.expr(result, &recursing(scope, None), depth)),
            _ if depth > 2 && self.chance(30) => format!("{names} {}", self.guards(result, &scope, depth - 1)),
            _ => {
                // A body may lean on its parameters, so the callers must not pass what diverges.
                let ghost =
                    function.parameters.iter().find(|(_, ty)| matches!(ty, Ty::Int(_)) && ty.evidence().is_some());
                let shown = ghost.and_then(|(_, ty)| ty.evidence());
                format!("{names} = {}", self.relying_on(shown, result, &scope, depth))
            }
        }
    }
}

impl Function {
    fn haskell_type(&self) -> String {
        self.parameters.iter().map(|(_, ty)| ty.haskell() + " -> ").collect::<String>() + &self.result.haskell()
    }
}
