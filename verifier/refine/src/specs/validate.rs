//! Elaborates each of the root's annotations, so that none is passed over in silence.

use super::{Item, Result, Scope, Specs};
use crate::Finding;
use ebb_haskell::types::Type;
use ebb_logic::Term;
use ebb_syntax::annotation::{Annotation, AnnotationKind, Data, MeasureRole};
use ebb_syntax::{Name, Position, Span};
use std::mem::discriminant;

impl<'p> Specs<'p> {
    pub(super) fn validate_root(&mut self) {
        for annotation in self.unit(self.root).annotations {
            let checked = self.validate(annotation);
            self.report(checked);
        }
    }

    fn validate(&mut self, annotation: &'p Annotation) -> Result<()> {
        let span = annotation.span;
        let item = |specs: &Self, name: Name| {
            specs.items_named(name.base).into_iter().find(|item| std::ptr::eq(item.annotation, annotation))
        };
        match &annotation.kind {
            AnnotationKind::Unsupported(keyword) => return Err(Finding::unsupported(span, &format!("`{keyword}`"))),
            AnnotationKind::Reflect(_) => return Err(Finding::unsupported(span, "`reflect`")),
            AnnotationKind::Behaviour { .. } => {
                return Err(Finding::spec(span, "only a library's spec can declare a behaviour"));
            }
            AnnotationKind::Signature(signature) => {
                for &name in &signature.names {
                    if self.local_annotations.contains(&(span, name)) {
                        continue;
                    } else if let Some(constructor) =
                        self.constructor_named(self.root, name).filter(|_| name.is_constructor())
                    {
                        self.constructor_type(constructor);
                    } else if let Some(global) = self.program.lookup_value(self.program.root(), name) {
                        self.signatures(global);
                    }
                }
            }
            AnnotationKind::Class { methods, .. } => {
                for &name in methods.iter().flat_map(|method| &method.names) {
                    let global = self.global_named(name, span)?;
                    self.signatures(global);
                }
            }
            AnnotationKind::Instance { class, methods, .. } => {
                for &name in methods.iter().flat_map(|method| &method.names) {
                    let instance = item(self, name).and_then(|item| self.instance_of(&item));
                    let instance = instance
                        .ok_or_else(|| Finding::spec(span, format!("there is no such instance of `{class}`")))?;
                    let declared = self.program.instance(instance);
                    let class = self.program.class(declared.head.class);
                    let inherits = !declared.derived && class.origin.module == self.program.root();
                    let mut checked = declared.methods.iter().chain(class.defaults.iter().filter(|_| inherits));
                    if declared.module != self.program.root()
                        || !checked.any(|&method| self.program.global(method).origin.name == name.base)
                    {
                        self.trust("assume", name, Some(span));
                    }
                }
            }
            AnnotationKind::Measure(measure) if measure.role == MeasureRole::Instance => {
                let classes = self.definitions(
                    self.root,
                    measure.name,
                    |kind| matches!(kind, AnnotationKind::Measure(measure) if measure.role != MeasureRole::Instance),
                );
                let class = classes
                    .first()
                    .ok_or_else(|| Finding::spec(span, format!("there is no class measure `{}`", measure.name)))?;
                self.measure(*class)?;
            }
            AnnotationKind::Measure(measure) => {
                drop(item(self, measure.name).map(|item| self.measure(item)).transpose()?)
            }
            AnnotationKind::LiftMeasure(name) | AnnotationKind::Inline(name) => {
                let global = self.global_named(*name, span)?;
                self.lift(global)?;
            }
            AnnotationKind::Data(data) => self.validate_data(data, span)?,
            AnnotationKind::AutoSize(name) => {
                self.tycon_named(self.root, *name)
                    .ok_or_else(|| Finding::spec(span, format!("there is no type `{name}`")))?;
                self.note_automatic_sizes();
            }
            AnnotationKind::TypeAlias { name, .. } | AnnotationKind::ExprAlias { name, .. } => {
                let differs = |other: &Item| {
                    other.unit == self.root
                        && discriminant(&other.annotation.kind) == discriminant(&annotation.kind)
                        && other.annotation.span < span
                        && !self.read_the_same(other.annotation.span, span)
                };
                if self.items_named(*name).iter().any(differs) {
                    return Err(Finding::spec(span, format!("the alias `{name}` is defined twice")));
                }
            }
            AnnotationKind::Qualifier { parameters, body, .. } => {
                // One that cannot be read only makes inference weaker, and LiquidHaskell too lets it pass.
                drop(self.written_qualifier(parameters, body, &Scope::of(self.root), 0));
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether two annotations have the same words, so that one may repeat the other.
    pub(super) fn read_the_same(&self, first: Span, second: Span) -> bool {
        let words = |span: Span| {
            let text = &self.program.files().get(span.file.0 as usize)?.text;
            let lines = text.lines().zip(1..).filter(|(_, line)| (span.start.line..=span.end.line).contains(line));
            let letters = lines.flat_map(|(text, line)| {
                text.chars().chain(['\n']).zip(1..).map(move |(letter, column)| (letter, Position { line, column }))
            });
            let inside: String =
                letters.filter(|(_, at)| (span.start..span.end).contains(at)).map(|(letter, _)| letter).collect();
            Some(inside.split_whitespace().map(str::to_owned).collect::<Vec<_>>())
        };
        // What a macro or an `#include` gives has the span of its use, which does not show its words.
        words(first).is_some_and(|own| own.iter().any(|word| word.contains([':', '='])) && Some(own) == words(second))
    }

    fn global_named(&self, name: Name, span: Span) -> Result<ebb_haskell::program::GlobalId> {
        let found = self.program.lookup_value(self.program.root(), name);
        found.ok_or_else(|| Finding::spec(span, format!("there is no top-level binder `{name}` for this annotation")))
    }

    fn validate_data(&mut self, data: &Data, span: Span) -> Result<()> {
        let tycon = self
            .tycon_named(self.root, data.name)
            .ok_or_else(|| Finding::spec(span, format!("there is no type `{}`", data.name)))?;
        let declared = self.program.tycon(tycon);
        for written in &data.constructors {
            let constructor = self
                .constructor_of(Some(tycon), self.root, written.name)
                .filter(|&each| self.program.constructor(each).result.head_tycon() == Some(tycon));
            let constructor = constructor.ok_or_else(|| {
                Finding::spec(written.span, format!("`{}` is not a constructor of `{}`", written.name, data.name))
            })?;
            let is_same = |other: &&Annotation| matches!(&other.kind, AnnotationKind::Data(other) if other.constructors.iter().any(|each| each.name == written.name));
            if self.unit(self.root).annotations.iter().find(is_same).is_some_and(|first| first.span != span) {
                return Err(Finding::spec(written.span, format!("`{}` has two `data` annotations", written.name)));
            }
            if declared.origin.module != self.program.root() && !self.constructor_type(constructor).is_trivial() {
                self.trust("assume", written.name, Some(written.span));
            }
            self.constructor_type(constructor);
        }
        let ty = Type::con(tycon, declared.parameters.iter().copied().map(Type::var).collect::<Vec<_>>());
        self.declared_size(&ty, &Term::int(0));
        Ok(())
    }
}
