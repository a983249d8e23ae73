//! A system of Horn constraints, kept as one tree in the shape of the program.

use crate::{FunctionId, Representation, Sort, Term, UnknownId, Var};

#[derive(Clone, Debug)]
pub struct System {
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub unknowns: Vec<Unknown>,
    /// A parent comes before its children. Node 0 is the root, and each of its children is one top-level group.
    pub nodes: Vec<Node>,
    pub qualifiers: Vec<Qualifier>,
}

/// A variable that no node binds and no unknown or qualifier has as a parameter is a constant, the same everywhere.
#[derive(Clone, Debug)]
pub struct Variable {
    /// For dumps.
    pub name: Option<&'static str>,
    pub sort: Sort,
}

/// An uninterpreted function.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Representation>,
    pub result: Representation,
    /// Every application is at least 0.
    pub natural: bool,
}

/// A predicate to infer, over its parameters and the variables that are bound at or above `scope`.
/// Those variables are not passed to it: all its occurrences lie beneath `scope`, where they mean the same.
#[derive(Clone, Debug)]
pub struct Unknown {
    /// The first is the refined value. With none, the unknown says only that its heads are reached.
    pub parameters: Vec<Var>,
    pub scope: NodeId,
    /// It belongs to a recursive binder's signature, so a cycle through it is best cut here.
    pub preferred_cut: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

#[derive(Clone, Debug)]
pub struct Node {
    /// The root is its own parent.
    pub parent: NodeId,
    pub kind: NodeKind,
}

#[derive(Clone, Debug)]
pub enum NodeKind {
    /// Quantifies a variable over the subtree. Each variable has at most one such node.
    Bind(Var),
    /// Offers a term over variables in scope, or a constant, as an argument for the qualifiers of unknowns whose
    /// scope lies at or beneath this node. Nothing else is offered but an unknown's own parameters.
    Offer(Term, Sort),
    /// A hypothesis for the subtree.
    Assume(Term),
    /// A leaf: this must follow from the hypotheses above it.
    Head(Term),
    /// A leaf at which the client asks its own questions once the unknowns are solved.
    Probe,
}

/// A template for the unknowns that elimination leaves.
#[derive(Clone, Debug)]
pub struct Qualifier {
    /// The first stands for the refined value. Their sorts may hold [`Sort::Any`].
    pub parameters: Vec<Var>,
    /// Any other variable in it is free: the qualifier then fits only unknowns in whose scope that variable lies.
    pub body: Term,
    /// Qualifiers of tier 0 are tried first, and higher tiers only where something fails.
    pub tier: u8,
}

impl NodeId {
    pub const ROOT: NodeId = NodeId(0);
}

impl Default for System {
    fn default() -> Self {
        Self::new()
    }
}

impl System {
    /// A system that has only its root.
    pub fn new() -> Self {
        Self {
            variables: Vec::new(),
            functions: Vec::new(),
            unknowns: Vec::new(),
            nodes: vec![Node { parent: NodeId::ROOT, kind: NodeKind::Assume(Term::bool(true)) }],
            qualifiers: Vec::new(),
        }
    }

    pub fn add_variable(&mut self, name: Option<&'static str>, sort: Sort) -> Var {
        Var(push(&mut self.variables, Variable { name, sort }))
    }

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        FunctionId(push(&mut self.functions, function))
    }

    pub fn add_unknown(&mut self, unknown: Unknown) -> UnknownId {
        UnknownId(push(&mut self.unknowns, unknown))
    }

    pub fn add_node(&mut self, parent: NodeId, kind: NodeKind) -> NodeId {
        NodeId(push(&mut self.nodes, Node { parent, kind }))
    }

    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.0 as usize]
    }

    pub fn sort(&self, variable: Var) -> &Sort {
        &self.variables[variable.0 as usize].sort
    }
}

fn push<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    (items.len() - 1) as u32
}
