//! Functions, right-hand sides and blocks of local bindings.

use super::pattern::{Binders, is_simple};
use super::tree::{Binder, Binding, Clause, Generality, Group, Guard, Term, TermKind, Variable};
use super::{Block, Renamer, pattern_variables};
use crate::convert::Signature;
use crate::core::LocalId;
use crate::graph;
use crate::input::{LoadError, Outcome};
use ebb_syntax::Span;
use ebb_syntax::ast::{self, Boxity, Declaration, DeclarationKind, Ident, PatternKind, StatementKind};
use rustc_hash::FxHashMap;

type Signatures = FxHashMap<LocalId, Signature>;

impl Renamer<'_> {
    pub(super) fn generality(&self, clauses: &[ast::Clause]) -> Generality {
        let is_value = clauses.iter().all(|clause| clause.patterns.is_empty());
        if is_value && self.has("MonomorphismRestriction") { Generality::Unconstrained } else { Generality::Full }
    }

    pub(super) fn function(&mut self, clauses: &[ast::Clause], span: Span) -> Outcome<Term> {
        let arity = clauses.first().map_or(1, |clause| clause.patterns.len());
        match clauses {
            [only] if arity == 0 => self.guarded_value(&only.rhs, span),
            _ => Ok(Term::function(arity, self.clauses(clauses, span)?, span)),
        }
    }

    pub(super) fn clauses(&mut self, clauses: &[ast::Clause], span: Span) -> Outcome<Vec<Clause>> {
        self.scoped(|this| {
            this.descend(clauses.len(), span)?;
            clauses.iter().map(|clause| this.clause(&clause.patterns, &clause.rhs, clause.span)).collect()
        })
    }

    pub(super) fn guarded_value(&mut self, rhs: &ast::Rhs, span: Span) -> Outcome<Term> {
        let mut clause = self.clause(&[], rhs, span)?;
        let is_plain = clause.bodies.len() == 1;
        Ok(match clause.bodies.pop_if(|(guards, _)| is_plain && guards.is_empty()) {
            Some((_, body)) => body.within(clause.groups, span),
            None => Term::function(0, vec![clause], span),
        })
    }

    pub(super) fn bodies(&mut self, bodies: &[ast::Guarded]) -> Outcome<Vec<(Vec<Guard>, Term)>> {
        let mut renamed = Vec::new();
        for ast::Guarded { guards, body, span } in bodies {
            self.descend(1 + guards.len(), *span)?;
            renamed.push(self.scoped(|this| {
                let guards = guards.iter().map(|guard| this.guard(guard)).collect::<Outcome<_>>()?;
                Ok((guards, this.expression(body)?))
            })?);
        }
        Ok(renamed)
    }

    /// Leaves the block's variables in scope.
    pub(super) fn block(&mut self, declarations: &[Declaration]) -> Outcome<Vec<Group>> {
        let Some(first_declaration) = declarations.first() else { return Ok(Vec::new()) };
        let is_binding =
            |it: &&Declaration| matches!(it.kind, DeclarationKind::Function(..) | DeclarationKind::Pattern(..));
        let written: Vec<_> = declarations.iter().filter(is_binding).collect();
        self.descend(written.len(), first_declaration.span)?;
        let first = self.next_local();
        let mut variables = Vec::new();
        for (place, declaration) in written.iter().enumerate() {
            let names = match &declaration.kind {
                DeclarationKind::Pattern(pattern, _) => pattern_variables(self.program, self.module, pattern)?,
                DeclarationKind::Function(name, _) => vec![*name],
                _ => Vec::new(),
            };
            let locals = names.into_iter().map(|name| self.bind(name, first)).collect::<Outcome<Vec<_>>>()?;
            self.sites.extend(locals.iter().map(|&local| (local, (self.blocks.len(), place))));
            variables.push(locals);
        }
        let mut signatures = self.block_signatures(declarations, first)?;
        self.blocks.push(Block { current: 0, edges: vec![Vec::new(); written.len()] });
        let mut bindings = Vec::new();
        for (place, (declaration, locals)) in written.iter().zip(&variables).enumerate() {
            self.blocks.last_mut().into_iter().for_each(|block| block.current = place);
            let (inner, start) = (self.next_local(), self.used.as_ref().map_or(0, Vec::len));
            let binding = self.binding(declaration, locals, &mut signatures)?;
            let is_free = |variable: &Variable| !matches!(variable, Variable::Local(local) if *local >= inner);
            let free = self.used.as_ref().map(|used| used[start..].iter().copied().filter(is_free).collect());
            bindings.push(Binding { free, ..binding });
        }
        for local in variables.iter().flatten() {
            self.sites.remove(local);
        }
        sorted(bindings, &self.blocks.pop().map(|block| block.edges).unwrap_or_default())
    }

    fn clause(&mut self, patterns: &[ast::Pattern], rhs: &ast::Rhs, span: Span) -> Outcome<Clause> {
        self.scoped(|this| {
            let patterns = this.patterns(patterns)?;
            let groups = this.block(&rhs.bindings)?;
            Ok(Clause { patterns, groups, bodies: this.bodies(&rhs.bodies)?, span })
        })
    }

    fn guard(&mut self, guard: &ast::Statement) -> Outcome<Guard> {
        Ok(match &guard.kind {
            StatementKind::Expr(test) => Guard::Test(self.expression(test)?),
            StatementKind::Let(declarations) => Guard::Let(self.block(declarations)?),
            StatementKind::Bind(pattern, value) => {
                let value = self.expression(value)?;
                Guard::Bind(self.pattern(pattern)?, value)
            }
        })
    }

    /// Also notes the block's fixities.
    fn block_signatures(&mut self, declarations: &[Declaration], first: LocalId) -> Outcome<Signatures> {
        let own = |this: &Self, name: &Ident| this.local_named(name.name).filter(|&local| local >= first);
        let mut signatures = Signatures::default();
        for declaration in declarations {
            match &declaration.kind {
                DeclarationKind::Signature(names, ty) => {
                    for name in names {
                        let local = own(self, name).ok_or_else(|| LoadError::lone_signature(*name))?;
                        if signatures.insert(local, self.signature(ty)?).is_some() {
                            return Err(LoadError::second_signature(*name));
                        }
                    }
                }
                DeclarationKind::Fixity(fixity, names) => {
                    let locals: Vec<_> = names.iter().filter_map(|name| own(self, name)).collect();
                    self.fixities.extend(locals.into_iter().map(|local| (local, *fixity)));
                }
                _ => {}
            }
        }
        Ok(signatures)
    }

    fn binding(
        &mut self,
        declaration: &Declaration,
        locals: &[LocalId],
        signatures: &mut Signatures,
    ) -> Outcome<Binding> {
        let span = declaration.span;
        let mut variable = |this: &mut Self, generality, rename: &dyn Fn(&mut Self) -> Outcome<Term>| {
            let signature = signatures.remove(&locals[0]);
            let value = this.scoped(|this| {
                this.scope_type_variables(signature.as_ref().map_or(&[], |signature| &signature.scoped));
                rename(this)
            })?;
            let binder = Binder::Variable { local: locals[0], signature: signature.map(|it| it.scheme), generality };
            Ok(Binding { binder, value, strict: false, free: None, span })
        };
        match &declaration.kind {
            DeclarationKind::Function(_, clauses) => {
                variable(self, self.generality(clauses), &|this| this.function(clauses, span))
            }
            DeclarationKind::Pattern(pattern, rhs) => match sole_variable(pattern) {
                Some((strict, types)) => {
                    let value = |this: &mut Self| {
                        let mut value = this.guarded_value(rhs, span)?;
                        for ty in &types {
                            value = Term::new(TermKind::Typed(Box::new(value), this.pattern_type(ty)?), span);
                        }
                        Ok(value)
                    };
                    Ok(Binding { strict, ..variable(self, Generality::Unconstrained, &value)? })
                }
                None => {
                    let signatures = locals.iter().filter_map(|local| Some((*local, signatures.remove(local)?.scheme)));
                    let signatures = signatures.collect();
                    let (strict, mut value) = (is_strict(pattern), self.guarded_value(rhs, span)?);
                    let pattern = if strict || is_simple(pattern) {
                        self.pattern_with(pattern, Binders::InScope)?
                    } else {
                        let (selection, simple) = self.simplified(pattern, Binders::InScope)?;
                        value = Term::case(value, vec![selection], span);
                        simple
                    };
                    Ok(Binding { binder: Binder::Pattern(pattern, signatures), value, strict, free: None, span })
                }
            },
            _ => Err(LoadError::typing(span, "expected a binding")),
        }
    }
}

/// Whether a pattern binding is matched before its body runs, whatever its types are.
fn is_strict(pattern: &ast::Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Bang(_) | PatternKind::Tuple(Boxity::Unboxed, _) => true,
        PatternKind::Typed(inner, _) => is_strict(inner),
        _ => false,
    }
}

/// For a variable under bangs and signatures: whether there is a bang, and the types.
fn sole_variable(mut pattern: &ast::Pattern) -> Option<(bool, Vec<&ast::Type>)> {
    let (mut strict, mut types) = (false, Vec::new());
    loop {
        match &pattern.kind {
            PatternKind::Var(_) => return Some((strict, types)),
            PatternKind::Bang(inner) => (strict, pattern) = (true, inner),
            PatternKind::Typed(inner, ty) => {
                types.push(&**ty);
                pattern = inner;
            }
            _ => return None,
        }
    }
}

fn sorted(bindings: Vec<Binding>, edges: &[Vec<usize>]) -> Outcome<Vec<Group>> {
    let is_signed = |binding: &Binding| matches!(binding.binder, Binder::Variable { signature: Some(_), .. });
    let mut unsorted: Vec<_> = bindings.into_iter().map(Some).collect();
    let mut groups = Vec::new();
    for component in graph::components(edges) {
        let recursive = graph::is_cyclic(&component, edges);
        let bindings: Vec<_> = component.iter().filter_map(|&place| unsorted[place].take()).collect();
        let is_strict_pattern = |binding: &&Binding| binding.strict && matches!(binding.binder, Binder::Pattern(..));
        if let Some(binding) = bindings.iter().find(is_strict_pattern).filter(|_| recursive) {
            return Err(LoadError::unsupported(binding.span, "ebb cannot check a strict pattern that is recursive"));
        }
        let unsigned = |target| component.binary_search(target).ok().filter(|&place| !is_signed(&bindings[place]));
        let inner: Vec<Vec<_>> =
            component.iter().map(|&place| edges[place].iter().filter_map(unsigned).collect()).collect();
        groups.push(Group { typing_order: graph::components(&inner), bindings, recursive });
    }
    Ok(groups)
}
