//! A group of recursive binders as the strategies see it, and what comes of trying to prove it.

use ebb_logic::{NodeId, Term, Var};
use ebb_syntax::Span;

#[derive(Clone, Debug)]
pub struct Group {
    pub members: Vec<Member>,
    pub calls: Vec<Call>,
    /// The variables around the group that a metric may not mention, since their values may be endless.
    pub endless: Vec<Var>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// The user's metric, over the parameters and the variables of the enclosing scope.
    pub hint: Option<Vec<Term>>,
    /// The node just above those that bind the parameters. What is bound at or above it is constant for the group.
    pub entry: NodeId,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub variable: Var,
    /// The one that the default metric takes comes first.
    pub sizes: Vec<Size>,
    /// It is there only to be a metric: no result depends on it.
    pub ghost: bool,
}

#[derive(Clone, Debug)]
pub struct Size {
    /// An integer term over the parameter's variable.
    pub term: Term,
    pub kind: SizeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizeKind {
    /// An `Int` or an `Integer` itself.
    Value,
    /// A `Word8` or the like itself.
    Bounded,
    /// `len`, or the size that a `data` annotation names.
    Declared,
    /// The number of constructors, which is never negative.
    Automatic,
    /// Another integer measure, or a size inside a tuple or record.
    Measure,
    /// One that few functions need, such as the size of a list's largest element. It comes last, and joins no sum.
    Rare,
    /// The place, from 0, of a `Bool` or an enumeration's value among so many constructors.
    Rank(usize),
}

#[derive(Clone, Debug)]
pub struct Call {
    /// A probe, beneath all that is known at the call.
    pub node: NodeId,
    pub caller: usize,
    pub callee: usize,
    /// One for each of the callee's parameters.
    pub arguments: Vec<Term>,
    pub span: Span,
}

pub struct Settings<'a> {
    pub strategy: &'a str,
    /// Bars ghost parameters from metrics.
    pub ignore_hints: bool,
    /// Also tries each group without its hints and ghost parameters.
    pub report_needless: bool,
    /// A refusal will be an error, so it is worth a long search and an explanation.
    pub explain: bool,
    /// Shows a term as the user would write it.
    pub show: &'a dyn Fn(&Term) -> String,
}

#[derive(Clone, Debug)]
pub struct Proof {
    /// By member.
    pub metrics: Vec<Vec<Term>>,
    pub by: Vec<ProvedBy>,
    /// A member, and a note that its hint or ghost parameter may go.
    pub needless: Vec<(usize, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProvedBy {
    Default,
    Hint,
    Witness,
    Inferred,
}

#[derive(Clone, Debug)]
pub struct Refusal {
    /// The calls that do not decrease. The message speaks of the first.
    pub calls: Vec<usize>,
    pub message: String,
    /// The refusal rests on a question that the solver gave up on.
    pub undecided: bool,
}
