//! The shape of a system's tree, and its division into components that share no unknown.

use crate::{NodeId, NodeKind, Stop, System, Term, TermKind, UnknownId, Var};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

pub(crate) struct Outline<'a> {
    pub system: &'a System,
    /// The nodes, each before its descendants and after its elder siblings' descendants.
    preorder: Vec<NodeId>,
    positions: Vec<Position>,
    binders: Vec<NodeId>,
    pub components: Vec<Component>,
    component_of_group: FxHashMap<NodeId, usize>,
    /// The qualifiers that mention no bound variable.
    pub general_qualifiers: Vec<usize>,
    /// The number of tiers of qualifiers, at least 1.
    pub tiers: usize,
}

#[derive(Clone, Copy)]
struct Position {
    /// The index in the preorder.
    first: u32,
    /// The number of nodes in the subtree.
    extent: u32,
    /// The number of binders at and above the node.
    level: u32,
    /// The child of the root at or above the node.
    group: NodeId,
}

#[derive(Default)]
pub(crate) struct Component {
    /// Children of the root.
    pub groups: Vec<NodeId>,
    /// The qualifiers that mention a variable bound in it.
    pub qualifiers: Vec<usize>,
    pub nodes: usize,
}

impl<'a> Outline<'a> {
    pub fn new(system: &'a System) -> Result<Self, Stop> {
        let broken = |rule: &str| Stop::Internal(format!("the constraints are malformed: {rule}"));
        if !matches!(system.nodes.first(), Some(root) if matches!(&root.kind, NodeKind::Assume(term) if term.is_true()))
        {
            return Err(broken("the root must assume `true`"));
        }
        let count = system.nodes.len();
        let mut positions = vec![Position { first: 0, extent: 1, level: 0, group: NodeId::ROOT }; count];
        for (index, node) in system.nodes.iter().enumerate().skip(1).rev() {
            if node.parent.0 as usize >= index {
                return Err(broken("a node comes before its parent"));
            }
            positions[node.parent.0 as usize].extent += positions[index].extent;
        }
        let mut binders = vec![NodeId::ROOT; system.variables.len()];
        let mut preorder = vec![NodeId::ROOT; count];
        let mut placed = vec![1; count];
        for (index, node) in system.nodes.iter().enumerate().skip(1) {
            let (id, parent) = (NodeId(index as u32), positions[node.parent.0 as usize]);
            let position = &mut positions[index];
            position.first = parent.first + placed[node.parent.0 as usize];
            placed[node.parent.0 as usize] += position.extent;
            position.level = parent.level + u32::from(matches!(node.kind, NodeKind::Bind(_)));
            position.group = if node.parent == NodeId::ROOT { id } else { parent.group };
            preorder[position.first as usize] = id;
            if let NodeKind::Bind(variable) = node.kind {
                let binder = binders.get_mut(variable.0 as usize).filter(|binder| **binder == NodeId::ROOT);
                *binder.ok_or_else(|| broken("a variable is bound twice, or not declared"))? = id;
            }
        }
        let mut outline = Self {
            system,
            preorder,
            positions,
            binders,
            components: Vec::new(),
            component_of_group: FxHashMap::default(),
            general_qualifiers: Vec::new(),
            tiers: 1 + system.qualifiers.iter().map(|qualifier| usize::from(qualifier.tier)).max().unwrap_or(0),
        };
        outline.divide();
        outline.share_out_qualifiers();
        Ok(outline)
    }

    fn divide(&mut self) {
        let system = self.system;
        let mut linked = UnionFind::<u32>::new(system.nodes.len());
        let mut first_user: Vec<Option<NodeId>> = vec![None; system.unknowns.len()];
        if system.unknowns.iter().any(|unknown| unknown.scope == NodeId::ROOT) {
            for (node, position) in system.nodes.iter().zip(&self.positions) {
                if let NodeKind::Assume(term) | NodeKind::Head(term) = &node.kind {
                    positive_unknowns(term, &mut |unknown| {
                        let first = *first_user[unknown.0 as usize].get_or_insert(position.group);
                        linked.union(first.0, position.group.0);
                    });
                }
            }
        }
        let mut numbers = FxHashMap::default();
        for group in self.children(NodeId::ROOT).collect::<Vec<_>>() {
            let number = *numbers.entry(linked.find_mut(group.0)).or_insert(self.components.len());
            if number == self.components.len() {
                self.components.push(Component::default());
            }
            self.components[number].groups.push(group);
            self.components[number].nodes += self.positions[group.0 as usize].extent as usize;
            self.component_of_group.insert(group, number);
        }
    }

    fn share_out_qualifiers(&mut self) {
        for (index, qualifier) in self.system.qualifiers.iter().enumerate() {
            let mut home = None;
            qualifier.body.visit(&mut |term| match term.kind() {
                TermKind::Var(variable) if !qualifier.parameters.contains(variable) => {
                    home = home.or(self.component(self.binder(*variable)));
                }
                _ => {}
            });
            match home {
                Some(component) => self.components[component].qualifiers.push(index),
                None => self.general_qualifiers.push(index),
            }
        }
    }

    /// None for the root.
    pub fn component(&self, node: NodeId) -> Option<usize> {
        self.component_of_group.get(&self.positions.get(node.0 as usize)?.group).copied()
    }

    /// The root, for a constant.
    pub fn binder(&self, variable: Var) -> NodeId {
        self.binders[variable.0 as usize]
    }

    pub fn level(&self, node: NodeId) -> u32 {
        self.positions[node.0 as usize].level
    }

    /// Whether `inner` is `outer` or lies beneath it.
    pub fn encloses(&self, outer: NodeId, inner: NodeId) -> bool {
        let outer = self.positions[outer.0 as usize];
        (outer.first..outer.first + outer.extent).contains(&self.positions[inner.0 as usize].first)
    }

    /// The node and its descendants, in preorder.
    pub fn subtree(&self, node: NodeId) -> &[NodeId] {
        let Position { first, extent, .. } = self.positions[node.0 as usize];
        &self.preorder[first as usize..(first + extent) as usize]
    }

    pub fn only_child(&self, node: NodeId) -> Option<NodeId> {
        let mut children = self.children(node);
        children.next().filter(|_| children.next().is_none())
    }

    fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut rest = &self.subtree(node)[1..];
        std::iter::from_fn(move || {
            let child = *rest.first()?;
            rest = &rest[self.subtree(child).len()..];
            Some(child)
        })
    }
}

/// Lowering rejects an unknown that stands anywhere else.
fn positive_unknowns(term: &Term, found: &mut impl FnMut(UnknownId)) {
    match term.kind() {
        TermKind::Unknown(unknown, _) => found(*unknown),
        TermKind::And(_) | TermKind::Or(_) | TermKind::Binary(crate::Binary::Implies, ..) => {
            term.operands().for_each(|operand| positive_unknowns(operand, found));
        }
        _ => {}
    }
}
