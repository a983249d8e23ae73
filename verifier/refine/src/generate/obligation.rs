//! What must be proved, and what is merely asked.

use super::Generator;
use crate::Fault;
use crate::rtype::{NU, replace};
use ebb_haskell::core::Missing;
use ebb_logic::{Binary, NodeId, NodeKind, Term, TermKind};
use ebb_syntax::{Span, Symbol};
use ebb_termination::Binder;
use std::rc::Rc;

/// Why something must hold.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// The value must have the type that is declared or inferred for it.
    Result,
    Argument {
        function: Option<Symbol>,
        place: usize,
    },
    /// A built-in spec's precondition, which the `.spec` files of 2013 did not have.
    Unasked(Symbol),
    Invariant(Symbol),
    ClassSpec,
    Operation(&'static str),
    /// A call of `error` or the like must not be reached.
    Call(Symbol),
    /// Holds an example of what no pattern matches.
    Pattern(Option<Symbol>),
    AbsentField(Symbol),
    AbsentMethod(Symbol),
    /// A value that may diverge, of a type that cannot be trusted unless it is evaluated.
    Unevaluated,
}

#[derive(Clone, Copy)]
pub struct Blame {
    pub span: Span,
    pub reason: Reason,
}

pub struct Obligation {
    pub span: Span,
    pub reason: Reason,
    pub within: Rc<[Binder]>,
    /// A refinement, and the value that plainly breaks it. The head itself is then only `false`.
    pub broken: Option<[Term; 2]>,
}

/// A term to try once the unknowns are solved. The answer changes no verdict.
pub struct Question {
    pub node: NodeId,
    pub term: Term,
    pub purpose: Purpose,
    pub span: Span,
    pub within: Rc<[Binder]>,
}

#[derive(Clone, Copy)]
pub enum Purpose {
    /// A flag lets the obligation through, so it is trusted unless it holds.
    Excused(Reason),
    /// If it holds, a function's parameters have no values.
    Vacuous,
    /// If it holds, a local function is defined where nothing is reached.
    Dead,
    /// If it holds, an assumption is false.
    Contradiction,
    /// If it holds, an assumption may go.
    Assumption,
}

impl Reason {
    pub fn of_missing(missing: &Missing) -> Self {
        match missing {
            Missing::Pattern(example) => Self::Pattern(example.as_deref().map(Symbol::new)),
            Missing::Field(label) => Self::AbsentField(*label),
            Missing::Update => Self::AbsentField(Symbol::new("")),
        }
    }

    pub fn fault(self) -> Fault {
        match self {
            Self::Call(_) | Self::Pattern(_) | Self::AbsentField(_) | Self::AbsentMethod(_) => Fault::Totality,
            Self::Unevaluated => Fault::Laziness,
            _ => Fault::Refinement,
        }
    }
}

impl Generator<'_, '_> {
    pub(super) fn require(&mut self, term: &Term, blame: Blame) {
        let equations = self.equations_in(term);
        self.assume(equations);
        for conjunct in term.conjuncts() {
            match conjunct.kind() {
                TermKind::Binary(Binary::Implies, premise, conclusion) if conjunct.has_unknown() => {
                    self.branch(|this| {
                        this.assume(premise.clone());
                        this.require(conclusion, blame);
                    })
                }
                TermKind::Unknown(..) => drop(self.add(NodeKind::Head(conjunct.clone()))),
                _ if matches!(blame.reason, Reason::Unasked(_)) => {
                    self.ask(conjunct.clone(), Purpose::Excused(blame.reason), blame.span)
                }
                _ => {
                    let node = self.add(NodeKind::Head(conjunct.clone()));
                    self.output.obligations.insert(
                        node,
                        Obligation {
                            span: blame.span,
                            reason: blame.reason,
                            within: self.within.clone(),
                            broken: None,
                        },
                    );
                }
            }
        }
    }

    pub(super) fn require_of(&mut self, value: &Term, refinement: &Term, blame: Blame) {
        let needed = replace(refinement, NU, value);
        self.require(&needed, blame);
        let last = NodeId(self.specs.theory.system.nodes.len() as u32 - 1);
        if let Some(obligation) = self.output.obligations.get_mut(&last).filter(|_| needed.is_false()) {
            obligation.broken = Some([refinement.clone(), value.clone()]);
        }
    }

    /// An obligation that `--no-totality` turns into trust.
    pub(super) fn require_if_total(&mut self, term: Term, blame: Blame) {
        if self.specs.settings.totality {
            self.require(&term, blame);
        } else if !term.is_true() {
            self.ask(term, Purpose::Excused(blame.reason), blame.span);
        }
    }

    pub(super) fn ask(&mut self, term: Term, purpose: Purpose, span: Span) {
        let node = self.add(NodeKind::Probe);
        self.output.questions.push(Question { node, term, purpose, span, within: self.within.clone() });
    }
}
