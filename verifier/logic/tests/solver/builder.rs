//! Shorthand for writing systems.

use ebb_logic::{
    Binary, Cause, Function, FunctionId, Limits, NodeId, NodeKind, Qualifier, Representation, Solver, Sort, Statistics,
    System, Term, TermKind, Unknown, UnknownId, Var,
};

/// Adds nodes beneath a cursor.
pub struct Builder {
    pub system: System,
    pub at: NodeId,
}

impl Builder {
    pub fn new() -> Self {
        Self { system: System::new(), at: NodeId::ROOT }
    }

    fn descend(&mut self, kind: NodeKind) {
        self.at = self.system.add_node(self.at, kind);
    }

    /// Binds a variable and offers it to qualifiers.
    pub fn bind(&mut self, sort: Sort) -> Term {
        let variable = self.system.add_variable(None, sort.clone());
        self.descend(NodeKind::Bind(variable));
        self.descend(NodeKind::Offer(Term::var(variable), sort));
        Term::var(variable)
    }

    pub fn int(&mut self) -> Term {
        self.bind(Sort::Int)
    }

    pub fn assume(&mut self, term: Term) {
        self.descend(NodeKind::Assume(term));
    }

    pub fn head(&mut self, term: Term) -> NodeId {
        self.system.add_node(self.at, NodeKind::Head(term))
    }

    pub fn probe(&mut self) -> NodeId {
        self.system.add_node(self.at, NodeKind::Probe)
    }

    pub fn branch<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let fork = self.at;
        let built = build(self);
        self.at = fork;
        built
    }

    /// An unknown over integers, scoped at the cursor.
    pub fn unknown(&mut self, arity: usize) -> UnknownId {
        let parameters = (0..arity).map(|_| self.system.add_variable(None, Sort::Int)).collect();
        self.system.add_unknown(Unknown { parameters, scope: self.at, preferred_cut: false })
    }

    /// Binds an integer of which the unknown holds.
    pub fn member(&mut self, unknown: UnknownId) -> Term {
        let value = self.int();
        self.assume(of(unknown, &value));
        value
    }

    pub fn function(&mut self, parameter: Representation, result: Representation, natural: bool) -> FunctionId {
        self.system.add_function(Function { name: "f".into(), parameters: vec![parameter], result, natural })
    }

    pub fn qualifier<const N: usize>(&mut self, tier: u8, sort: Sort, body: impl FnOnce([Term; N]) -> Term) {
        let parameters = [(); N].map(|()| self.system.add_variable(None, sort.clone()));
        self.system.qualifiers.push(Qualifier {
            parameters: parameters.to_vec(),
            body: body(parameters.map(Term::var)),
            tier,
        });
    }

    /// The heads that are refuted.
    pub fn solve(&self) -> (Vec<NodeId>, Statistics) {
        let mut solver = Solver::new(&self.system, Limits::default());
        let failures = solver.solve().expect("the system is well formed");
        assert!(failures.iter().all(|failure| failure.cause == Cause::Invalid), "{failures:?}");
        (failures.iter().map(|failure| failure.node).collect(), solver.statistics())
    }

    pub fn failures(&self) -> Vec<NodeId> {
        self.solve().0
    }

    /// A loop that counts from 0 while it is below `n`. Leaves the cursor in its body, and gives `n` and the counter.
    pub fn counting_loop(&mut self) -> (Term, Term) {
        let n = self.int();
        self.assume(le(&int(0), &n));
        let invariant = self.unknown(1);
        self.head(of(invariant, &int(0)));
        let counter = self.member(invariant);
        self.branch(|b| {
            b.assume(lt(&counter, &n));
            b.head(of(invariant, &plus(&counter, 1)));
        });
        (n, counter)
    }
}

pub fn variable(term: &Term) -> Var {
    let TermKind::Var(variable) = term.kind() else { panic!("not a variable") };
    *variable
}

pub fn of(unknown: UnknownId, argument: &Term) -> Term {
    Term::unknown(unknown, vec![argument.clone()])
}

pub fn call(function: FunctionId, argument: &Term) -> Term {
    Term::apply(function, vec![argument.clone()])
}

pub fn int(value: i64) -> Term {
    Term::int(value)
}

pub fn real(numerator: i64, denominator: i64) -> Term {
    Term::new(TermKind::Real(numerator.into(), denominator.into()))
}

pub fn op(operator: Binary, a: &Term, b: &Term) -> Term {
    Term::binary(operator, a.clone(), b.clone())
}

pub fn plus(a: &Term, b: i64) -> Term {
    op(Binary::Add, a, &int(b))
}

pub fn eq(a: &Term, b: &Term) -> Term {
    op(Binary::Equal, a, b)
}

pub fn le(a: &Term, b: &Term) -> Term {
    op(Binary::LessOrEqual, a, b)
}

pub fn lt(a: &Term, b: &Term) -> Term {
    op(Binary::Less, a, b)
}
