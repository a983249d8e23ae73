//! Random systems whose hypotheses keep every variable in [`DOMAIN`] and the one function in `0..=1`.

use crate::builder::{Builder, call, eq, int, le, lt, plus};
use ebb_logic::{FunctionId, NodeId, Representation, Sort, System, Term, UnknownId};
use fastrand::Rng;

pub const DOMAIN: std::ops::RangeInclusive<i64> = 0..=2;

struct Generator {
    rng: Rng,
    builder: Builder,
    function: FunctionId,
}

#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Term>,
    unknowns: Vec<UnknownId>,
}

/// How many cases a property is tried on.
pub fn seeds() -> u64 {
    std::env::var("EBB_SOLVER_SEEDS").map_or(100, |seeds| seeds.parse().expect("EBB_SOLVER_SEEDS is a number"))
}

pub fn system(seed: u64, groups: usize) -> System {
    let mut builder = Builder::new();
    let function = builder.function(Representation::Int, Representation::Int, true);
    builder.qualifier(0, Sort::Int, |[v, x]| le(&v, &x));
    builder.qualifier(0, Sort::Any(0), |[v, x]| le(&x, &v));
    builder.qualifier(0, Sort::Int, |[v]| lt(&int(0), &v));
    builder.qualifier(0, Sort::Int, |[v, x]| eq(&call(function, &v), &call(function, &x)));
    builder.qualifier(1, Sort::Int, |[v, x]| Term::negation(eq(&v, &x)));
    builder.qualifier(1, Sort::Int, |[v]| le(&v, &int(1)));
    builder.qualifier(2, Sort::Int, |[v, x, y]| le(&v, &Term::sum(x, y)));
    let mut generator = Generator { rng: Rng::with_seed(seed), builder, function };
    let mut scope = Scope::default();
    for _ in 0..groups {
        generator.builder.at = NodeId::ROOT;
        if generator.rng.u8(..3) == 0 {
            scope.unknowns = vec![generator.builder.unknown(1)];
        } else if generator.rng.bool() {
            scope.unknowns.clear();
        }
        generator.tree(scope.clone(), 3);
    }
    generator.builder.system
}

impl Generator {
    fn tree(&mut self, mut scope: Scope, depth: u32) {
        let fork = self.builder.at;
        for _ in 0..self.rng.u8(2..7) {
            match self.rng.u8(..12) {
                0..=2 if scope.variables.len() < 4 => self.bind(&mut scope),
                3 | 4 => scope.unknowns.push(self.builder.unknown(self.rng.usize(..3))),
                5 => {
                    let hypothesis = self.hypothesis(&scope);
                    self.builder.assume(hypothesis);
                }
                6 | 7 => self.head(&scope),
                _ if depth > 0 => self.tree(scope.clone(), depth - 1),
                _ => {}
            }
        }
        self.head(&scope);
        self.builder.at = fork;
    }

    fn bind(&mut self, scope: &mut Scope) {
        let variable = self.builder.int();
        let definition = if self.rng.u8(..4) == 0 { eq(&variable, &self.value(scope)) } else { Term::bool(true) };
        let (low, high) = (int(*DOMAIN.start()), int(*DOMAIN.end()));
        let bounded = le(&call(self.function, &variable), &int(1));
        self.builder.assume(Term::and([le(&low, &variable), le(&variable, &high), bounded, definition]));
        scope.variables.push(variable);
        if self.rng.bool() {
            let hypothesis = self.hypothesis(scope);
            self.builder.assume(hypothesis);
        }
    }

    fn head(&mut self, scope: &Scope) {
        let head = if self.rng.u8(..3) == 0 { self.atom(scope) } else { self.application(scope) };
        self.builder.head(head);
    }

    fn hypothesis(&mut self, scope: &Scope) -> Term {
        match self.rng.u8(..8) {
            0 | 1 => self.atom(scope),
            2 => Term::or([self.atom(scope), self.application(scope)]),
            3 => Term::implies(self.atom(scope), self.application(scope)),
            _ => self.application(scope),
        }
    }

    fn application(&mut self, scope: &Scope) -> Term {
        let Some(unknown) = self.rng.choice(&scope.unknowns) else { return self.atom(scope) };
        let arity = self.builder.system.unknowns[unknown.0 as usize].parameters.len();
        Term::unknown(*unknown, (0..arity).map(|_| self.variable(scope)).collect())
    }

    fn atom(&mut self, scope: &Scope) -> Term {
        let (a, b) = (self.value(scope), self.value(scope));
        match self.rng.u8(..5) {
            0 => eq(&a, &b),
            1 => lt(&a, &b),
            2 => Term::negation(eq(&a, &b)),
            _ => le(&a, &b),
        }
    }

    fn value(&mut self, scope: &Scope) -> Term {
        match self.rng.u8(..8) {
            0 => int(self.rng.i64(DOMAIN)),
            1 => plus(&self.variable(scope), 1),
            2 if !scope.variables.is_empty() => call(self.function, &self.variable(scope)),
            _ => self.variable(scope),
        }
    }

    fn variable(&mut self, scope: &Scope) -> Term {
        let last = scope.variables.last().filter(|_| self.rng.bool());
        last.or_else(|| self.rng.choice(&scope.variables)).cloned().unwrap_or_else(|| int(self.rng.i64(DOMAIN)))
    }
}
