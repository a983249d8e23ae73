//! Invariants: what is assumed of every value of a type.

use super::measures::{Measure, is_instance};
use super::types::Elaborator;
use super::{Provenance, Result, Scope, Specs, UnitId};
use crate::rtype::{NU, RType, nu, replace};
use crate::theory::Embedding;
use crate::{Finding, walk};
use ebb_haskell::Era;
use ebb_haskell::core::{Expr, ExprKind};
use ebb_haskell::program::{GlobalId, InstanceId, TyConId};
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::{Term, TermKind};
use ebb_syntax::Span;
use ebb_syntax::annotation::{self as syntax, AnnotationKind};

#[derive(Clone)]
pub struct Invariant {
    pub ty: RType,
    pub domain: Type,
    pub warrant: Warrant,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Warrant {
    /// Proved once for each constructor, given that the fields have it.
    Induction,
    /// Proved wherever the root builds a value: `using`, and an invariant of an abstract type.
    Construction,
    Trusted,
}

fn may_coincide(left: &Type, right: &Type) -> bool {
    match (left.as_con(), right.as_con()) {
        (Some((ours, left)), Some((theirs, right))) => {
            ours == theirs && left.iter().zip(right).all(|(left, right)| may_coincide(left, right))
        }
        _ => true,
    }
}

impl<'p> Specs<'p> {
    pub(super) fn declare_invariants(&mut self) {
        let users: Vec<UnitId> = (0..self.units.len())
            .map(UnitId)
            .filter(|&unit| self.unit(unit).provenance != Provenance::Builtin)
            .collect();
        users.into_iter().for_each(|unit| self.declare_invariants_of(unit));
    }

    pub(super) fn declare_invariants_of(&mut self, unit: UnitId) {
        let provenance = self.unit(unit).provenance;
        for annotation in self.unit(unit).annotations {
            let declared = match &annotation.kind {
                AnnotationKind::Invariant(ty) => self.declare(ty, unit, false, annotation.span),
                AnnotationKind::Using { refined, .. } if provenance == Provenance::Root => {
                    self.declare(refined, unit, true, annotation.span)
                }
                _ => continue,
            };
            // An import's invariant that cannot be read only lends nothing.
            if provenance == Provenance::Root {
                self.report(declared);
            }
        }
    }

    fn declare(&mut self, written: &'p syntax::Type, unit: UnitId, is_using: bool, span: Span) -> Result<()> {
        let ty = Elaborator::new(self).ty(written, &Scope::of(unit), None)?.body().clone();
        let (tycon, _) = ty
            .erase()
            .as_con()
            .map(|(tycon, _)| (tycon, ()))
            .ok_or_else(|| Finding::spec(span, "an invariant must be of a data type"))?;
        let is_abstract = self.settings.era == Era::Modern && self.is_built_only_here(tycon);
        self.add_invariant(
            tycon,
            ty,
            unit,
            if is_using { Warrant::Construction } else { Warrant::Induction },
            is_abstract,
            span,
        );
        Ok(())
    }

    /// A measure's refined result is an invariant of what it measures.
    pub(super) fn derive_invariant(&mut self, measure: &Measure, ty: &RType, unit: UnitId, assumed: bool, span: Span) {
        let (arrows, _) = ty.spine();
        let [arrow] = arrows[..] else { return };
        let domain = arrow.parameter.erase();
        let Some((tycon, _)) = domain.as_con().filter(|_| arrow.parameter.is_trivial_inside()) else { return };
        let of_result = replace(&arrow.result.refinement, NU, &Term::apply(measure.function, vec![nu()]));
        let of_result = arrow.binder.map_or(of_result.clone(), |binder| replace(&of_result, binder, &nu()));
        let fact = Term::implies(arrow.parameter.refinement.clone(), of_result);
        if !fact.is_true() && ty.as_forall().is_none_or(|forall| forall.predicates.is_empty()) {
            self.add_invariant(
                tycon,
                RType::trivial(&domain).strengthen(fact),
                unit,
                if assumed { Warrant::Trusted } else { Warrant::Induction },
                false,
                span,
            );
        }
    }

    /// Whether each value of the type comes from a use of its constructors in the root's code.
    fn is_built_only_here(&self, tycon: TyConId) -> bool {
        let program = self.program;
        let builds = |&instance: &InstanceId| {
            let instance = program.instance(instance);
            let class = self.theory.library_name(program.class(instance.head.class).origin);
            instance.derived
                && instance.head.arguments.iter().any(|ty| ty.head_tycon() == Some(tycon))
                && !matches!(class, Some("Eq" | "Ord" | "Show" | "Foldable"))
        };
        let has_coercible = |context: &[ClassConstraint]| context.iter().any(|each| self.theory.is_coercible(each));
        let coerces = |expr: &Expr| match &expr.kind {
            ExprKind::Global(global, constraints) => {
                let name = self.theory.library_name(program.global(*global).origin);
                has_coercible(constraints)
                    || name.is_some_and(|name| name == "coerce" || name.starts_with("unsafeCoerce"))
            }
            ExprKind::Local(_, constraints) => has_coercible(constraints),
            ExprKind::Constructor(constructor, ..) => has_coercible(&program.constructor(*constructor).context),
            _ => false,
        };
        program.tycon(tycon).origin.module == program.root()
            && !program.constructors_of(tycon).iter().any(|&constructor| program.is_constructor_exported(constructor))
            && !program.source_instances().iter().any(builds)
            && !program.code().definitions.iter().any(|definition| walk::any(&definition.body, &mut { coerces }))
    }

    /// A record update in another module may then build a value.
    fn has_exported_field(&self, tycon: TyConId) -> bool {
        let fields =
            self.program.constructors_of(tycon).iter().flat_map(|&each| &self.program.constructor(each).fields);
        fields.filter_map(|field| self.program.selector(tycon, field.label?)).any(|it| self.program.is_exported(it))
    }

    /// An invariant of an abstract type need only hold of the values that its module builds.
    fn add_invariant(
        &mut self,
        tycon: TyConId,
        ty: RType,
        unit: UnitId,
        wanted: Warrant,
        is_abstract: bool,
        span: Span,
    ) {
        let is_using = wanted == Warrant::Construction;
        let provenance = self.unit(unit).provenance;
        let is_natural = |term: &Term| {
            self.theory.length.is_some_and(|length| {
                self.theory.system.functions[length.0 as usize].natural
                    && *term == Term::at_most(Term::int(0), Term::apply(length, vec![nu()]))
            })
        };
        if ty.is_trivial_inside() && is_natural(&ty.refinement) {
            return;
        }
        let mut is_defined = matches!(self.theory.embedding(tycon), Embedding::Data | Embedding::Enumeration(_))
            && !self.theory.constructors(tycon).is_empty()
            && ty.is_trivial_inside();
        let is_axiomatic =
            |function| self.measures().iter().any(|measure| measure.function == function && !measure.has_equations);
        ty.visit_terms(&mut |term| {
            term.visit(&mut |part| {
                is_defined &= !matches!(part.kind(), TermKind::Apply(function, _) if is_axiomatic(*function))
            })
        });
        let warrant = match provenance {
            Provenance::Root if is_using => Warrant::Construction,
            Provenance::Root if is_defined && is_abstract => Warrant::Construction,
            Provenance::Root if is_defined && self.settings.era == Era::Modern => wanted,
            _ => Warrant::Trusted,
        };
        let is_trusted = match warrant {
            // The step must hold, but a stream has no first step.
            Warrant::Induction => !self.theory.has_finite_values(tycon),
            Warrant::Construction => !self.is_built_only_here(tycon) || self.has_exported_field(tycon),
            Warrant::Trusted => true,
        };
        if provenance == Provenance::Root && is_trusted {
            self.trust("invariant", self.program.tycon(tycon).origin.name, Some(span));
        }
        self.scrape(&ty, Provenance::Import);
        self.theory.revision += 1;
        let all = self.invariants.entry(tycon).or_default();
        // The signatures of the measures that it mentions may hold only of the values that are built, as it does.
        if is_abstract && warrant == Warrant::Construction {
            all.iter_mut().filter(|each| each.warrant == Warrant::Induction).for_each(|each| each.warrant = warrant);
        }
        all.push(Invariant { domain: ty.erase(), ty, warrant, span });
    }

    /// The invariants that apply to a type.
    pub fn invariants_of(&mut self, tycon: TyConId, ty: &RType) -> Vec<Invariant> {
        let Some(all) = self.invariants.get(&tycon) else { return Vec::new() };
        let erased = ty.erase();
        all.iter().filter(|invariant| is_instance(&invariant.domain, &erased)).cloned().collect()
    }

    /// The invariants that apply to the type, or to what its variables may come to stand for.
    pub fn invariants_of_any(&self, tycon: TyConId, ty: &Type) -> Vec<Invariant> {
        let all = self.invariants.get(&tycon).into_iter().flatten();
        all.filter(|invariant| may_coincide(&invariant.domain, ty)).cloned().collect()
    }

    /// The invariants to prove by induction, in the order of the source.
    pub fn inductive_invariants(&self) -> Vec<Invariant> {
        let mut all: Vec<Invariant> =
            self.invariants.values().flatten().filter(|each| each.warrant == Warrant::Induction).cloned().collect();
        all.sort_by_key(|invariant| invariant.span);
        all
    }

    /// The lifted measure whose signature gave the invariant.
    pub fn measure_behind(&mut self, invariant: &Invariant) -> Option<GlobalId> {
        let lifted: Vec<GlobalId> =
            self.measures.lifted.iter().filter_map(|(&it, how)| how.as_ref().map(|_| it)).collect();
        lifted
            .into_iter()
            .filter(|&it| self.signatures(it).first().is_some_and(|spec| spec.span == invariant.span))
            .min_by_key(|it| it.0)
    }

    /// Brings in the built-in invariants of a library's type.
    pub fn meet_type(&mut self, tycon: TyConId) {
        self.load_builtin(self.program.tycon(tycon).origin.module);
    }
}
