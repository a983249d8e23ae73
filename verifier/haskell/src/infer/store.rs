//! Types that inference is still working out.

use crate::convert::LARGEST_TYPE;
use crate::program::{ARROW, ClassId, Program, Sort, TyConId};
use crate::types::{ClassConstraint, Head, Scheme, TyVar, Type};
use ebb_syntax::Symbol;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The place of a node in the [`Store`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ty(u32);

/// A level counts the generalisations, signatures and matches around the place where a variable arose.
#[derive(Clone)]
pub(super) enum Node {
    /// A type to be found, and its level.
    Unknown(u32),
    Link(Ty),
    /// Each variable has one node. No unknown of a lower level may come to mention it.
    Rigid(TyVar, u32),
    Con(TyConId),
    /// A function type is `(->)` applied twice.
    App(Ty, Ty),
    /// A type family with as many arguments as it has parameters.
    Family(TyConId, Rc<[Ty]>),
    Forall(Rc<Poly>),
}

pub(super) struct Poly {
    pub variables: Vec<Ty>,
    pub context: Vec<Predicate>,
    pub body: Ty,
    /// Whether it comes from generalisation, so that its variables may yet be given types.
    pub inferred: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub class: ClassId,
    pub arguments: Vec<Ty>,
}

pub(crate) struct Store<'a> {
    pub(super) program: &'a Program,
    nodes: Vec<Node>,
    variables: FxHashMap<TyVar, Ty>,
    constructors: FxHashMap<TyConId, Ty>,
    /// What an unknown is called in a [`Type`].
    unknown_name: Symbol,
    /// How many more nodes the current walk over a type may visit.
    fuel: u32,
    /// Set when a walk runs out of fuel, after which all results are void.
    pub(crate) overflowed: bool,
    /// Final types, with their sizes.
    finished: FxHashMap<Ty, (Type, u32)>,
}

impl Ty {
    /// The type of a term before inference.
    pub const UNSET: Self = Self(0);
}

impl<'a> Store<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let mut store = Self {
            program,
            nodes: vec![Node::Unknown(0)],
            variables: FxHashMap::default(),
            constructors: FxHashMap::default(),
            unknown_name: Symbol::new("_"),
            fuel: 0,
            overflowed: false,
            finished: FxHashMap::default(),
        };
        store.con(ARROW);
        store
    }

    pub(super) fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() as u32 - 1)
    }

    pub(super) fn set(&mut self, ty: Ty, node: Node) {
        if let Node::Rigid(variable, _) = node {
            self.variables.insert(variable, ty);
        }
        self.nodes[ty.0 as usize] = node;
    }

    /// Follows links, and returns the node at their end.
    pub(super) fn get(&mut self, ty: Ty) -> (Ty, Node) {
        let mut end = ty;
        while let Node::Link(next) = self.nodes[end.0 as usize] {
            end = next;
        }
        let mut passed = ty;
        while let Node::Link(next) = &mut self.nodes[passed.0 as usize] {
            passed = std::mem::replace(next, end);
        }
        (end, self.nodes[end.0 as usize].clone())
    }

    pub(super) fn is_rigid(&self, ty: Ty) -> bool {
        matches!(self.nodes[ty.0 as usize], Node::Rigid(..))
    }

    pub(super) fn con(&mut self, tycon: TyConId) -> Ty {
        self.constructors.get(&tycon).copied().unwrap_or_else(|| {
            let ty = self.add(Node::Con(tycon));
            self.constructors.insert(tycon, ty);
            ty
        })
    }

    pub(super) fn apply(&mut self, head: Ty, arguments: &[Ty]) -> Ty {
        arguments.iter().fold(head, |head, &argument| self.add(Node::App(head, argument)))
    }

    pub(super) fn function(&mut self, parameter: Ty, result: Ty) -> Ty {
        let arrow = self.con(ARROW);
        self.apply(arrow, &[parameter, result])
    }

    pub(super) fn as_function(&mut self, ty: Ty) -> Option<(Ty, Ty)> {
        let Node::App(partial, result) = self.get(ty).1 else { return None };
        let Node::App(head, parameter) = self.get(partial).1 else { return None };
        matches!(self.get(head).1, Node::Con(ARROW)).then_some((parameter, result))
    }

    /// The node of a variable, or of an unknown that [`Self::export`] turned into one.
    pub(super) fn variable(&mut self, variable: TyVar) -> Ty {
        if let Some(unknown) = self.as_unknown(variable) {
            return unknown;
        }
        self.variables.get(&variable).copied().unwrap_or_else(|| {
            let ty = self.add(Node::Rigid(variable, 0));
            self.variables.insert(variable, ty);
            ty
        })
    }

    /// Lets a variable that has no node yet stand for a new unknown.
    pub(super) fn make_flexible(&mut self, variable: TyVar, level: u32) {
        if !self.variables.contains_key(&variable) {
            let ty = self.add(Node::Unknown(level));
            self.variables.insert(variable, ty);
        }
    }

    pub(super) fn as_unknown(&self, variable: TyVar) -> Option<Ty> {
        let place = u32::MAX - variable.id;
        (variable.name == self.unknown_name && (place as usize) < self.nodes.len()).then_some(Ty(place))
    }

    pub(super) fn import(&mut self, ty: &Type, replaced: &[(TyVar, Ty)]) -> Ty {
        crate::with_stack(|| match ty {
            Type::Apply(head, arguments) => {
                let mut arguments: Vec<_> = arguments.iter().map(|argument| self.import(argument, replaced)).collect();
                let head = match *head {
                    Head::Var(variable) => match replaced.iter().find(|(other, _)| *other == variable) {
                        Some(&(_, ty)) => ty,
                        None => self.variable(variable),
                    },
                    Head::Con(tycon) if self.program.sort(tycon) == Sort::Family => {
                        let arity = self.program.tycon(tycon).parameters.len().min(arguments.len());
                        self.add(Node::Family(tycon, arguments.drain(..arity).collect()))
                    }
                    Head::Con(tycon) => self.con(tycon),
                };
                self.apply(head, &arguments)
            }
            Type::Function(parameter, result) => {
                let (parameter, result) = (self.import(parameter, replaced), self.import(result, replaced));
                self.function(parameter, result)
            }
            Type::Forall(scheme) => {
                let variables = scheme.variables.iter().map(|&variable| self.variable(variable)).collect();
                let context = self.import_context(&scheme.context, replaced);
                let body = self.import(&scheme.body, replaced);
                self.add(Node::Forall(Rc::new(Poly { variables, context, body, inferred: false })))
            }
        })
    }

    pub(super) fn import_context(&mut self, context: &[ClassConstraint], replaced: &[(TyVar, Ty)]) -> Vec<Predicate> {
        let import = |constraint: &ClassConstraint| Predicate {
            class: constraint.class,
            arguments: constraint.arguments.iter().map(|argument| self.import(argument, replaced)).collect(),
        };
        context.iter().map(import).collect()
    }

    /// The type as it is now. An unknown becomes a variable that [`Self::import`] turns back.
    pub(super) fn export(&mut self, ty: Ty) -> Type {
        self.refuel();
        self.export_within(ty)
    }

    pub(super) fn export_predicate(&mut self, predicate: &Predicate) -> ClassConstraint {
        let arguments = predicate.arguments.iter().map(|&argument| self.export(argument)).collect();
        ClassConstraint { class: predicate.class, arguments }
    }

    /// The body and the context, with types for the variables.
    pub(super) fn open(&mut self, poly: &Poly, types: &[Ty]) -> (Ty, Vec<Predicate>) {
        let replaced: Vec<_> = poly.variables.iter().copied().zip(types.iter().copied()).collect();
        self.refuel();
        (self.substitute(poly.body, &replaced), self.substitute_context(&poly.context, &replaced))
    }

    /// Calls `visit` on each unknown and each free rigid variable, until it returns false.
    pub(super) fn all_leaves(&mut self, ty: Ty, visit: &mut dyn FnMut(&mut Self, Ty, Node) -> bool) -> bool {
        self.refuel();
        let (mut pending, mut bound) = (vec![ty], Vec::new());
        while let Some(ty) = pending.pop().filter(|_| self.burn()) {
            match self.get(ty) {
                (_, Node::App(head, argument)) => pending.extend([argument, head]),
                (_, Node::Family(_, arguments)) => pending.extend(arguments.iter().rev()),
                (_, Node::Forall(poly)) => {
                    bound.extend_from_slice(&poly.variables);
                    pending.extend(poly.context.iter().flat_map(|given| &given.arguments).chain([&poly.body]));
                }
                (_, Node::Con(_) | Node::Link(_)) => {}
                (leaf, node) if !bound.contains(&leaf) && !visit(self, leaf, node.clone()) => return false,
                _ => {}
            }
        }
        true
    }

    /// Those from level `least` on, from left to right.
    pub(super) fn unknowns(&mut self, types: &[Ty], least: u32) -> Vec<Ty> {
        let mut found = Vec::new();
        for &ty in types {
            self.all_leaves(ty, &mut |_, leaf, node| {
                if matches!(node, Node::Unknown(level) if level >= least) && !found.contains(&leaf) {
                    found.push(leaf);
                }
                true
            });
        }
        found
    }

    /// The highest level of a rigid variable in the type.
    pub(super) fn rigid_level(&mut self, ty: Ty) -> u32 {
        let mut highest = 0;
        self.all_leaves(ty, &mut |_, _, node| {
            if let Node::Rigid(_, level) = node {
                highest = highest.max(level);
            }
            true
        });
        highest
    }

    /// Makes one existential variable another name for a second, before either is finished.
    pub fn identify(&mut self, alias: Ty, variable: Ty) {
        if alias != variable && self.is_rigid(alias) && self.is_rigid(variable) {
            self.set(alias, Node::Link(variable));
        }
    }

    /// The type once inference has ended.
    pub fn finish(&mut self, ty: Ty) -> Type {
        self.finish_sized(ty).0
    }

    pub fn finish_predicate(&mut self, predicate: &Predicate) -> ClassConstraint {
        let arguments = predicate.arguments.iter().map(|&argument| self.finish(argument)).collect();
        ClassConstraint { class: predicate.class, arguments }
    }

    /// The constraints of one use of a variable, less those that its own type has lost.
    pub fn finish_evidence(&mut self, variable: Ty, evidence: Option<&[Predicate]>) -> Vec<ClassConstraint> {
        let Node::Forall(poly) = self.get(variable).1 else { return Vec::new() };
        let pairs = poly.context.iter().zip(evidence.unwrap_or(&poly.context));
        let kept: Vec<_> = pairs.filter(|(own, _)| self.is_kept(&poly, own)).collect();
        kept.into_iter().map(|(_, used)| self.finish_predicate(used)).collect()
    }

    /// Whether a constraint still speaks of a variable that the type quantifies.
    pub(super) fn is_kept(&mut self, poly: &Poly, predicate: &Predicate) -> bool {
        let mut is_other = |_: &mut Self, leaf, _| !poly.variables.contains(&leaf);
        !poly.inferred || !predicate.arguments.iter().all(|&argument| self.all_leaves(argument, &mut is_other))
    }

    fn finish_sized(&mut self, ty: Ty) -> (Type, u32) {
        let (ty, node) = self.get(ty);
        if let Some(known) = self.finished.get(&ty) {
            return known.clone();
        }
        let (mut result, mut size) = crate::with_stack(|| match node {
            Node::Unknown(_) | Node::Link(_) => (self.program.any_type(), 1),
            Node::Rigid(variable, _) => (Type::var(variable), 1),
            Node::Con(tycon) => (Type::con(tycon, []), 1),
            Node::App(head, argument) => {
                let ((head, left), (argument, right)) = (self.finish_sized(head), self.finish_sized(argument));
                (head.apply(&[argument]), left + right)
            }
            Node::Family(family, arguments) => {
                let (arguments, sizes): (Vec<_>, Vec<_>) = arguments.iter().map(|&it| self.finish_sized(it)).unzip();
                (self.program.normalise(&Type::con(family, arguments)), 1 + sizes.iter().sum::<u32>())
            }
            Node::Forall(poly) => {
                let (body, size) = self.finish_sized(poly.body);
                let context = self.finish_evidence(ty, None);
                (Scheme { variables: self.quantified(&poly), context, body }.into_type(), size)
            }
        });
        if size > LARGEST_TYPE {
            self.overflowed = true;
            (result, size) = (self.program.any_type(), 1);
        }
        self.finished.insert(ty, (result.clone(), size));
        (result, size)
    }

    fn quantified(&self, poly: &Poly) -> Vec<TyVar> {
        let nodes = poly.variables.iter().map(|variable| &self.nodes[variable.0 as usize]);
        nodes.filter_map(|node| if let Node::Rigid(variable, _) = node { Some(*variable) } else { None }).collect()
    }

    fn export_within(&mut self, ty: Ty) -> Type {
        if !self.burn() {
            return self.program.any_type();
        }
        crate::with_stack(|| match self.get(ty) {
            (ty, Node::Unknown(_) | Node::Link(_)) => Type::var(TyVar { id: u32::MAX - ty.0, name: self.unknown_name }),
            (_, Node::Rigid(variable, _)) => Type::var(variable),
            (_, Node::Con(tycon)) => Type::con(tycon, []),
            (_, Node::App(head, argument)) => self.export_within(head).apply(&[self.export_within(argument)]),
            (_, Node::Family(family, arguments)) => Type::con(family, self.export_all(&arguments)),
            (_, Node::Forall(poly)) => {
                let export =
                    |it: &Predicate| ClassConstraint { class: it.class, arguments: self.export_all(&it.arguments) };
                let context = poly.context.iter().map(export).collect();
                Scheme { variables: self.quantified(&poly), context, body: self.export_within(poly.body) }.into_type()
            }
        })
    }

    fn export_all(&mut self, types: &[Ty]) -> Vec<Type> {
        types.iter().map(|&ty| self.export_within(ty)).collect()
    }

    fn substitute(&mut self, ty: Ty, replaced: &[(Ty, Ty)]) -> Ty {
        let (ty, node) = self.get(ty);
        crate::with_stack(|| match node {
            _ if !self.burn() => ty,
            Node::Rigid(..) => replaced.iter().find(|(variable, _)| *variable == ty).map_or(ty, |&(_, new)| new),
            Node::App(head, argument) => {
                let parts = (self.substitute(head, replaced), self.substitute(argument, replaced));
                if parts == (head, argument) { ty } else { self.add(Node::App(parts.0, parts.1)) }
            }
            Node::Family(family, arguments) => {
                let arguments = arguments.iter().map(|&argument| self.substitute(argument, replaced)).collect();
                self.add(Node::Family(family, arguments))
            }
            Node::Forall(poly) => {
                let free: Vec<_> = replaced.iter().copied().filter(|(it, _)| !poly.variables.contains(it)).collect();
                let (context, body) =
                    (self.substitute_context(&poly.context, &free), self.substitute(poly.body, &free));
                self.add(Node::Forall(Rc::new(Poly { variables: poly.variables.clone(), context, body, ..*poly })))
            }
            Node::Unknown(_) | Node::Link(_) | Node::Con(_) => ty,
        })
    }

    fn substitute_context(&mut self, context: &[Predicate], replaced: &[(Ty, Ty)]) -> Vec<Predicate> {
        let substitute = |predicate: &Predicate| Predicate {
            class: predicate.class,
            arguments: predicate.arguments.iter().map(|&argument| self.substitute(argument, replaced)).collect(),
        };
        context.iter().map(substitute).collect()
    }

    fn refuel(&mut self) {
        // A type has about as many applications as leaves.
        self.fuel = if self.overflowed { 0 } else { 2 * LARGEST_TYPE };
    }

    fn burn(&mut self) -> bool {
        self.overflowed |= self.fuel == 0;
        self.fuel = self.fuel.saturating_sub(1);
        !self.overflowed
    }
}
