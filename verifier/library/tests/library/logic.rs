//! The parsed specs of an era, by name.

use crate::FILE;
use crate::types::Type;
use ebb_library::{Era, Library, Namespace, spec, spec_modules};
use ebb_syntax::annotation::{self, AnnotationKind, Equation, Expr, TypeKind};
use ebb_syntax::{Symbol, parse_spec};
use std::collections::BTreeMap;

/// What the verifier's logic has of itself.
pub const SET_OPERATORS: [&str; 8] =
    ["Set_cup", "Set_cap", "Set_dif", "Set_sng", "Set_emp", "Set_empty", "Set_mem", "Set_sub"];

pub struct Specs {
    pub library: Library,
    /// With the module of each.
    pub annotations: Vec<(&'static str, AnnotationKind)>,
    pub measures: BTreeMap<&'static str, Vec<Equation>>,
    pub expressions: BTreeMap<&'static str, (Vec<Symbol>, Expr)>,
    pub aliases: BTreeMap<&'static str, annotation::Type>,
    /// By module and name.
    pub values: BTreeMap<(&'static str, &'static str), ValueSpec>,
}

#[derive(Default)]
pub struct ValueSpec {
    pub signatures: Vec<annotation::Type>,
    pub behaviours: Vec<(&'static str, Vec<usize>)>,
}

impl ValueSpec {
    /// Whether it promises something of calls.
    pub fn is_testable(&self) -> bool {
        !self.signatures.is_empty() || self.behaviours.iter().any(|(_, positions)| !positions.is_empty())
    }

    pub fn has(&self, behaviour: &str) -> bool {
        self.behaviours.iter().any(|(word, _)| *word == behaviour)
    }
}

impl Specs {
    pub fn new(era: Era) -> Self {
        let annotations = spec_modules(era).flat_map(|module| {
            let text = spec(era, module).unwrap();
            let file = parse_spec(text, FILE).unwrap_or_else(|error| {
                let line = text.lines().nth(error.span.start.line as usize - 1).unwrap_or_default();
                panic!("{module}: {}\n{line}", error.message)
            });
            file.annotations.into_iter().map(move |annotation| (module, annotation.kind))
        });
        let mut specs = Self {
            library: Library::new(era),
            annotations: annotations.collect(),
            measures: BTreeMap::new(),
            expressions: BTreeMap::new(),
            aliases: BTreeMap::new(),
            values: BTreeMap::new(),
        };
        for (module, annotation) in specs.annotations.clone() {
            specs.index(module, annotation);
        }
        specs
    }

    fn index(&mut self, module: &'static str, annotation: AnnotationKind) {
        match annotation {
            AnnotationKind::Measure(measure) => {
                self.measures.entry(measure.name.base.as_str()).or_default().extend(measure.equations);
            }
            AnnotationKind::ExprAlias { name, parameters, body } => {
                self.expressions.insert(name.as_str(), (parameters, body));
            }
            AnnotationKind::TypeAlias { name, body, .. } => {
                self.aliases.insert(name.as_str(), body);
            }
            AnnotationKind::Signature(signature) => {
                for name in signature.names {
                    self.values.entry((module, name.base.as_str())).or_default().signatures.push(signature.ty.clone());
                }
            }
            AnnotationKind::Behaviour { names, word, positions, .. } => {
                for name in names {
                    let value = self.values.entry((module, name.base.as_str())).or_default();
                    value.behaviours.push((word.as_str(), positions.clone()));
                }
            }
            _ => {}
        }
    }

    /// The Haskell type that a refinement type of `module`'s spec refines. Its variables start with a quote.
    pub fn shape(&self, module: &str, ty: &annotation::Type) -> Result<Type, String> {
        let shapes = |types: &[annotation::Type]| -> Result<Vec<_>, _> {
            types.iter().map(|argument| self.shape(module, argument)).collect()
        };
        match &ty.kind {
            TypeKind::Hole => Ok(Type::Hole),
            TypeKind::Var(name, arguments) => Ok(Type::Var(format!("'{name}")).applied(shapes(arguments)?)),
            TypeKind::Con { name, arguments, .. } => {
                let base = name.base.as_str();
                if base.starts_with(['[', '(']) {
                    return Ok(Type::con(base).applied(shapes(arguments)?));
                }
                if let Some(body) = self.aliases.get(base) {
                    return self.shape(module, body);
                }
                let entity = self.library.resolve(module, Namespace::Type, name.qualifier.map(Symbol::as_str), base);
                Ok(Type::named(&self.library, entity.ok_or(format!("no type is named {name}"))?, shapes(arguments)?))
            }
            TypeKind::Function { parameter, result, .. } => {
                Ok(Type::con("->").applied([self.shape(module, parameter)?, self.shape(module, result)?]))
            }
            TypeKind::Refined { base: inner, .. }
            | TypeKind::Satisfying(inner, _)
            | TypeKind::Forall { body: inner, .. } => self.shape(module, inner),
            other => Err(format!("built-in specs do not use the form {other:?}")),
        }
    }
}
