//! A termination proof is for finite arguments. So the result of a `lazy` binder, which may be endless, can be given
//! only to a parameter on whose size no proof leans.

use crate::binders::name_of;
use crate::generate::{Constraints, RecursiveGroup};
use crate::specs::Specs;
use crate::{Fault, Finding, Trust};
use ebb_haskell::core::Owner;
use ebb_logic::Solver;
use ebb_syntax::annotation::{Annotation, AnnotationKind};
use ebb_termination::{self as termination, Analysis, Binder, Consumption, Group, Marks, Member};
use rustc_hash::FxHashSet;

/// `serious` has the root's binders that are not proved to terminate. Each error comes with the binders around it.
pub fn errors(
    specs: &Specs,
    analysis: &Analysis,
    constraints: &Constraints,
    serious: &FxHashSet<Binder>,
    solver: &mut Solver,
) -> Vec<(Finding, Vec<Binder>)> {
    let program = specs.theory.program;
    let is_excused =
        |&binder: &Binder| specs.attached(binder).lazy.is_some() || specs.attached(binder).ignored.is_some();
    let mut errors = Vec::new();
    for consumption in consumptions(specs, analysis, serious, None) {
        let found = consumption.found;
        let mut is_harmless = |reached: &Vec<(Binder, usize)>| {
            let is_reached = |group: &&RecursiveGroup| {
                reached.iter().any(|(binder, _)| group.binders.contains(binder) && !serious.contains(binder))
            };
            constraints.groups.iter().filter(is_reached).all(|group| ends_without(specs, group, reached, solver))
        };
        if !found.within.iter().any(is_excused) && !consumption.reached.as_ref().is_some_and(&mut is_harmless) {
            let binder = found.within.first().map(|&binder| name_of(program, binder));
            errors.push((
                Finding { fault: Fault::Laziness, span: found.span, binder, message: found.message },
                found.within,
            ));
        }
    }
    errors
}

/// The imported recursive functions that are trusted to end although they are given a `lazy` binder's result.
pub fn trusted(specs: &Specs, analysis: &Analysis, serious: &FxHashSet<Binder>) -> Vec<Trust> {
    let entries = |Consumption { found, imports, .. }| {
        let entry = move |name| Trust {
            kind: "lazy",
            span: Some(found.span),
            name: format!("{name} ends on an endless argument"),
        };
        imports.into_iter().map(entry)
    };
    consumptions(specs, analysis, serious, None).into_iter().flat_map(entries).collect()
}

/// Whether the binder's mark is what lets it take in or consume a value that may be endless.
pub fn needs_mark(specs: &Specs, analysis: &Analysis, serious: &FxHashSet<Binder>, binder: Binder) -> bool {
    let without = consumptions(specs, analysis, serious, Some(binder));
    without.iter().any(|it| it.found.within.contains(&binder))
        || without.len() > consumptions(specs, analysis, serious, None).len()
}

/// The top-level binders that may be endless, or in which a variable may be.
pub fn holders_of_endless(specs: &Specs, analysis: &Analysis, serious: &FxHashSet<Binder>) -> FxHashSet<Binder> {
    if specs.settings.trust_lazy {
        return FxHashSet::default();
    }
    with_marks(specs, serious, None, |marks| analysis.holders_of_endless(specs.theory.program, marks))
}

fn consumptions(
    specs: &Specs,
    analysis: &Analysis,
    serious: &FxHashSet<Binder>,
    unmarked: Option<Binder>,
) -> Vec<Consumption> {
    let follow = |marks: &Marks| analysis.consumptions(specs.theory.program, marks);
    with_marks(specs, serious, unmarked, |marks| marks.map(follow).unwrap_or_default())
}

/// Gives `work` the `lazy` marks, if any matter, as if `unmarked` had none.
fn with_marks<T>(
    specs: &Specs,
    serious: &FxHashSet<Binder>,
    unmarked: Option<Binder>,
    work: impl FnOnce(Option<&Marks>) -> T,
) -> T {
    let program = specs.theory.program;
    let is_mark = |annotation: &Annotation| matches!(annotation.kind, AnnotationKind::Lazy(_));
    let has_marks =
        program.loaded_modules().iter().any(|&module| program.module(module).annotations.iter().any(is_mark));
    if specs.settings.trust_lazy || !specs.settings.termination || !has_marks {
        return work(None);
    }
    let is_lazy_import = |binder: Binder| {
        let Binder::Top(Owner::Value(global)) = binder else { return false };
        let origin = program.global(global).origin;
        let marks_it = |it: &Annotation| matches!(it.kind, AnnotationKind::Lazy(name) if name.base == origin.name);
        origin.module != program.root() && program.module(origin.module).annotations.iter().any(marks_it)
    };
    let is_lazy = |binder| Some(binder) != unmarked && specs.attached(binder).lazy.is_some() || is_lazy_import(binder);
    let is_serious = |binder| serious.contains(&binder) || is_lazy_import(binder);
    work(Some(&Marks { is_lazy: &is_lazy, is_serious: &is_serious }))
}

/// Whether the group has a metric that mentions none of these parameters.
fn ends_without(specs: &Specs, group: &RecursiveGroup, barred: &[(Binder, usize)], solver: &mut Solver) -> bool {
    let without = |(member, &binder): (&Option<Member>, &Binder)| {
        let mut member = Member { hint: None, ..member.clone()? };
        for (index, parameter) in member.parameters.iter_mut().enumerate() {
            parameter.ghost = barred.contains(&(binder, index));
        }
        Some(member)
    };
    // A group with a member that is not checked is on the trusted list.
    let Some(members) = group.members.iter().zip(&group.binders).map(without).collect() else { return true };
    let settings = termination::Settings {
        strategy: "auto",
        ignore_hints: true,
        report_needless: false,
        explain: true,
        show: &|_| String::new(),
    };
    let group = Group { members, calls: group.calls.clone(), endless: group.endless.clone() };
    termination::prove(&group, &specs.theory.system, solver, &settings).is_ok()
}
