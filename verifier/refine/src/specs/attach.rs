//! Finds the binder that an annotation is about.

use super::{Item, Provenance, Specs};
use crate::Finding;
use ebb_haskell::core::{Binding, Bindings, Code, Expr, ExprKind, LocalId, Owner, Pattern};
use ebb_syntax::annotation::{self as syntax, AnnotationKind, Signature};
use ebb_syntax::{Name, Span, Symbol};
use ebb_termination::Binder;
use rustc_hash::FxHashMap;

/// What the annotations say of one binder. A top-level signature is found by its name instead.
#[derive(Clone, Copy, Default)]
pub struct Attached<'p> {
    pub signature: Option<&'p Signature>,
    pub positions: Option<(&'p [usize], Span)>,
    pub metric: Option<&'p [syntax::Expr]>,
    pub lazy: Option<Span>,
    pub checked_at_use: bool,
    pub must_fail: Option<Span>,
    pub ignored: Option<Span>,
}

#[derive(Clone, Copy)]
struct Candidate {
    binder: Binder,
    span: Span,
    /// The top-level definition around a local one.
    within: Option<Span>,
}

/// Visits every group of local bindings, the outer ones first.
pub fn visit_bindings<'e>(expr: &'e Expr, visit: &mut dyn FnMut(&'e Bindings)) {
    crate::walk::visit(expr, &mut |inner| {
        if let ExprKind::Let(bindings, _) = &inner.kind {
            visit(bindings);
        }
    });
}

impl<'p> Specs<'p> {
    pub fn attached(&self, binder: Binder) -> Attached<'p> {
        self.attached.get(&binder).copied().unwrap_or_default()
    }

    /// The binders that are marked `fail`, each with its mark.
    pub fn expected_failures(&self) -> Vec<(Binder, Span)> {
        let mut marked: Vec<_> =
            self.attached.iter().filter_map(|(&binder, attached)| Some((binder, attached.must_fail?))).collect();
        marked.sort_by_key(|(_, mark)| *mark);
        marked
    }

    pub(super) fn attach_annotations(&mut self) {
        let candidates = self.candidates(self.program.code());
        for annotation in self.unit(self.root).annotations {
            let span = annotation.span;
            let names = match &annotation.kind {
                AnnotationKind::Signature(signature) => &signature.names[..],
                AnnotationKind::Decrease { name, .. }
                | AnnotationKind::Metric { name, .. }
                | AnnotationKind::Lazy(name)
                | AnnotationKind::LazyVar(name)
                | AnnotationKind::Fail(name)
                | AnnotationKind::Ignore(name) => std::slice::from_ref(name),
                _ => continue,
            };
            for &name in names {
                let all = candidates.get(&name.base).map_or(&[][..], Vec::as_slice);
                let Some(binder) = self.choose(all, name, annotation) else {
                    let is_known = name.is_constructor() && self.constructor_named(self.root, name).is_some()
                        || self.program.lookup_value(self.program.root(), name).is_some();
                    let needs_code = matches!(annotation.kind, AnnotationKind::Fail(_) | AnnotationKind::Ignore(_));
                    if is_known && needs_code {
                        self.errors.push(Finding::spec(span, format!("`{name}` has no definition in this module")));
                    } else if !is_known {
                        self.errors
                            .push(Finding::spec(span, format!("there is no binder `{name}` for this annotation")));
                    }
                    continue;
                };
                if matches!(binder, Binder::Local(_)) {
                    self.local_annotations.insert((span, name));
                }
                let earlier = self.attached(binder).signature;
                let repeats = |new: &Signature| {
                    earlier.is_some_and(|old| old.assumed == new.assumed && self.read_the_same(old.span, new.span))
                };
                let is_repeated = matches!(&annotation.kind, AnnotationKind::Signature(new) if repeats(new));
                let attached = self.attached.entry(binder).or_default();
                match &annotation.kind {
                    _ if is_repeated => {}
                    AnnotationKind::Signature(signature) if attached.signature.is_some() => {
                        self.errors
                            .push(Finding::spec(signature.span, format!("`{name}` has two refinement signatures")));
                    }
                    AnnotationKind::Signature(signature) => attached.signature = Some(signature),
                    AnnotationKind::Decrease { positions, .. } => attached.positions = Some((positions, span)),
                    AnnotationKind::Metric { metric, .. } => attached.metric = Some(metric),
                    AnnotationKind::Lazy(_) => attached.lazy = Some(span),
                    AnnotationKind::LazyVar(_) => attached.checked_at_use = true,
                    AnnotationKind::Fail(_) => attached.must_fail = Some(span),
                    _ => attached.ignored = Some(span),
                }
            }
        }
    }

    /// Whether the annotation, under this one of its names, is about a local binder.
    pub(super) fn is_local(&self, item: &Item) -> bool {
        let (unit, at) = (self.unit(item.unit), item.annotation.span);
        if unit.provenance != Provenance::Import {
            return self.local_annotations.contains(&(at, item.name));
        }
        // An import's code is typed only if an annotation stands in it.
        let declared = &self.program.module(unit.module).declared;
        if !matches!(item.annotation.kind, AnnotationKind::Signature(_))
            || !declared.extents.iter().any(|&top| is_part_of(at, top))
        {
            return false;
        }
        let Ok(Some(code)) = self.program.code_of(unit.module) else { return true };
        let all = self.candidates(code).remove(&item.name.base).unwrap_or_default();
        all.iter().any(|each| each.is_local_at(item.name, at))
    }

    fn candidates(&self, code: &Code) -> FxHashMap<Symbol, Vec<Candidate>> {
        let mut candidates: FxHashMap<Symbol, Vec<Candidate>> = FxHashMap::default();
        for definition in &code.definitions {
            let (Owner::Value(global) | Owner::InstanceMethod(_, global) | Owner::DefaultMethod(global)) =
                definition.owner;
            let top = Candidate { binder: Binder::Top(definition.owner), span: definition.span, within: None };
            candidates.entry(self.program.global(global).origin.name).or_default().push(top);
            let mut add = |local: LocalId, span: Span| {
                if let Some(name) = code.locals[local.0 as usize].name {
                    candidates.entry(name).or_default().push(Candidate {
                        binder: Binder::Local(local),
                        span,
                        within: Some(definition.span),
                    });
                }
            };
            visit_bindings(&definition.body, &mut |bindings| match bindings {
                // A variable pattern also becomes a binding, which takes no annotation.
                Bindings::Single(Binding { value: Expr { kind: ExprKind::Local(matched, _), .. }, local, span })
                    if code.locals[matched.0 as usize].name.is_none()
                        && *span == code.locals[local.0 as usize].span => {}
                Bindings::Single(binding) => add(binding.local, binding.span),
                Bindings::Recursive(group) => group.iter().for_each(|binding| add(binding.local, binding.span)),
                Bindings::Pattern(pattern, _) => {
                    visit_pattern(pattern, &mut |local| add(local, code.locals[local.0 as usize].span))
                }
            });
        }
        candidates
    }

    /// A name that is bound several times means the next such binder, of the definition around it if there is one.
    fn choose(&self, all: &[Candidate], name: Name, annotation: &syntax::Annotation) -> Option<Binder> {
        let at = annotation.span;
        let is_signature = matches!(annotation.kind, AnnotationKind::Signature(_));
        let nearest = |wanted: &dyn Fn(&Candidate) -> bool| {
            let distance = |each: &&Candidate| (each.span.end < at.start, each.span.start.line.abs_diff(at.start.line));
            all.iter().filter(|each| wanted(each)).min_by_key(distance).map(|each| each.binder)
        };
        let is_local = |each: &Candidate| each.within.is_some() && name.qualifier.is_none();
        let is_imported = || self.program.lookup_value(self.program.root(), name).is_some();
        let is_own = |each: &Candidate| match each.binder {
            Binder::Top(Owner::Value(global)) => {
                name.qualifier.is_none() || self.program.lookup_value(self.program.root(), name) == Some(global)
            }
            _ => false,
        };
        nearest(&|each| each.is_local_at(name, at))
            .or_else(|| nearest(&is_own))
            .or_else(|| nearest(&|each| !is_signature && matches!(each.binder, Binder::Top(_))))
            .or_else(|| nearest(&|each| is_local(each) && !(is_signature && is_imported())))
    }
}

impl Candidate {
    /// Whether it is a local binder of the definition in which an annotation of this name stands.
    fn is_local_at(&self, name: Name, at: Span) -> bool {
        name.qualifier.is_none() && self.within.is_some_and(|top| is_part_of(at, top))
    }
}

/// Whether an annotation stands in a top-level declaration, or is indented directly beneath it.
fn is_part_of(at: Span, top: Span) -> bool {
    top.contains(at) || top.start < at.start && at.start.column > top.start.column && at.start.line <= top.end.line + 1
}

fn visit_pattern(pattern: &Pattern, visit: &mut dyn FnMut(LocalId)) {
    visit(pattern.local);
    pattern.parts.iter().flat_map(|(_, parts)| parts).for_each(|part| visit_pattern(part, visit));
}
