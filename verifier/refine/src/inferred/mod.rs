//! The refinement type of each expression, in the user's names. Nothing here bears on a verdict.

mod facts;
mod simplify;

use crate::generate::{Constraints, Observation};
use crate::rtype::{Base, NU, RType, Shape};
use crate::show::show_with;
use crate::walk;
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Definition, ExprKind, Owner};
use ebb_haskell::program::Form;
use ebb_haskell::types::{Head, Type};
use ebb_logic::{Solver, System, Term, TermKind, Var};
use ebb_syntax::Span;
use facts::Facts;
use std::collections::BTreeMap;

/// A longer refinement is not read.
const MOST_CONJUNCTS: usize = 6;

#[derive(Clone, Debug)]
pub struct Inferred {
    pub span: Span,
    pub ty: String,
    /// Whether it may diverge.
    pub serious: bool,
}

struct Printer<'a, 's> {
    program: &'a Program,
    facts: Facts<'a, 's>,
}

/// A type, and apart from it what holds of the value itself.
struct Described {
    shape: Text,
    conjuncts: Vec<String>,
    value_name: &'static str,
}

struct Text {
    text: String,
    tightness: Tightness,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tightness {
    Arrow,
    Application,
    Atom,
}

/// In the order of the source. An expression that the checker met on several paths has what holds on all of them.
pub fn types<'s>(
    program: &Program,
    system: &System,
    constraints: &Constraints,
    solver: &mut Solver<'s>,
) -> Vec<Inferred> {
    let mut printer = Printer { program, facts: Facts::new(system, solver, constraints.convergence) };
    let mut described: BTreeMap<Span, Described> = BTreeMap::new();
    let mut haskell: BTreeMap<Span, &Type> = BTreeMap::new();
    for definition in &program.code().definitions {
        haskell.extend(name_span(program, definition).map(|span| (span, &definition.scheme.body)));
        // Desugaring gives the span of whole equations to the code that matches their patterns.
        let mut equations = vec![definition.span];
        walk::visit(&definition.body, &mut |expr| {
            if let ExprKind::Let(bindings, _) = &expr.kind
                && let Bindings::Recursive(group) = &**bindings
            {
                equations.extend(group.iter().map(|binding| binding.span));
            }
            let is_made = matches!(expr.kind, ExprKind::Fail | ExprKind::Missing(_) | ExprKind::Try(..))
                || matches!(expr.kind, ExprKind::Constructor(id) if id == program.known().cons);
            if !is_made && !equations.contains(&expr.span) {
                haskell.entry(expr.span).or_insert(&expr.ty);
            }
        });
    }
    let named = program.code().locals.iter().filter(|local| local.name.is_some());
    haskell.extend(named.map(|local| (local.span, &local.ty)));
    for observation in &constraints.observations {
        // A partial application is also checked with the arguments that it lacks.
        if haskell.get(&observation.span).is_none_or(|ty| arity(ty) != arity(&observation.ty.erase())) {
            continue;
        }
        let new = printer.describe(observation);
        match described.get_mut(&observation.span) {
            Some(known) if observation.term.is_some() => known.conjuncts.retain(|fact| new.conjuncts.contains(fact)),
            Some(_) => {}
            None => drop(described.insert(observation.span, new)),
        }
    }
    let file = program.module(program.root()).file;
    let own = haskell.into_iter().filter(|(span, _)| Some(span.file) == file && span.start < span.end);
    own.map(|(span, ty)| Inferred {
        span,
        ty: described.remove(&span).map_or_else(|| program.show_type(ty), |found| found.whole().text),
        serious: constraints.serious.contains(&span),
    })
    .collect()
}

/// The name in the first equation.
pub fn name_span(program: &Program, definition: &Definition) -> Option<Span> {
    let Owner::Value(global) = definition.owner else { return None };
    program.global(global).origin.span
}

impl Printer<'_, '_> {
    fn describe(&mut self, observation: &Observation) -> Described {
        let own = self.facts.at(observation.node, observation.term.as_ref(), &observation.ty);
        self.described(&observation.ty, own)
    }

    fn described(&mut self, ty: &RType, mut own: Vec<Term>) -> Described {
        own.extend(self.facts.readable(&ty.refinement));
        let mut own = if self.is_enumeration(ty) { Vec::new() } else { simplify::strongest(own) };
        own.truncate(MOST_CONJUNCTS);
        let mut is_taken = false;
        own.iter().for_each(|fact| fact.visit(&mut |part| is_taken |= self.name(part).is_some_and(|name| name == "v")));
        let value_name = if is_taken { "v'" } else { "v" };
        let conjuncts = own.iter().map(|fact| self.conjunct(fact, value_name, own.len() > 1)).collect();
        Described { shape: self.shape(ty), conjuncts, value_name }
    }

    fn ty(&mut self, ty: &RType, needed: Tightness) -> String {
        self.described(ty, Vec::new()).whole().at(needed)
    }

    fn shape(&mut self, ty: &RType) -> Text {
        match &*ty.shape {
            Shape::Forall(forall) => self.described(&forall.body, Vec::new()).whole(),
            Shape::Base(base) => self.base(base),
            Shape::Function(function) => {
                let parameter = self.ty(&function.parameter, Tightness::Application);
                let (result, binder) =
                    self.binding(function.binder, |this| this.ty(&function.result, Tightness::Arrow));
                Text { text: format!("{binder}{parameter} -> {result}"), tightness: Tightness::Arrow }
            }
        }
    }

    fn base(&mut self, base: &Base) -> Text {
        let head = self.program.show_type(&Type::Apply(base.head, [].into()));
        let is_list = base.head == Head::Con(self.program.known().list) && base.arguments.len() == 1;
        let is_tuple = head.starts_with("(,") && head.len() == base.arguments.len() + 1;
        let needed = if is_list || is_tuple { Tightness::Arrow } else { Tightness::Atom };
        let (arguments, binder) =
            self.binding(base.this, |this| base.arguments.iter().map(|ty| this.ty(ty, needed)).collect::<Vec<_>>());
        let relations: Vec<Option<String>> =
            base.predicates.iter().map(|it| self.relation(&it.parameters, &it.body)).collect();
        let shown: Vec<&str> = relations.iter().map(|it| it.as_deref().unwrap_or("_")).collect();
        let relations =
            if relations.iter().any(Option::is_some) { format!("<{}>", shown.join(", ")) } else { String::new() };
        let (text, tightness) = match &arguments[..] {
            [element] if is_list => (format!("[{element}]{relations}"), Tightness::Atom),
            _ if is_tuple => (format!("{binder}({}){relations}", arguments.join(", ")), Tightness::Atom),
            [] => (format!("{head}{relations}"), Tightness::Atom),
            _ => (format!("{head}{relations} {}", arguments.join(" ")), Tightness::Application),
        };
        Text { text, tightness }
    }

    /// An abstract refinement, unless it says nothing.
    fn relation(&mut self, parameters: &[Var], body: &Term) -> Option<String> {
        let names: Vec<String> = parameters.iter().map(|parameter| self.facts.bind(*parameter) + " ").collect();
        let mut facts = simplify::strongest(self.facts.readable(body));
        facts.truncate(MOST_CONJUNCTS);
        let shown: Vec<String> = facts.iter().map(|fact| self.conjunct(fact, "v", facts.len() > 1)).collect();
        for _ in parameters {
            self.facts.unbind();
        }
        (!shown.is_empty()).then(|| format!("{{\\{}v -> {}}}", names.concat(), shown.join(" && ")))
    }

    /// Prints with the variable in scope. Also gives its binder, `x:`, if anything has spoken of it.
    fn binding<T>(&mut self, variable: Option<Var>, print: impl FnOnce(&mut Self) -> T) -> (T, String) {
        let Some(variable) = variable else { return (print(self), String::new()) };
        let name = self.facts.bind(variable);
        let printed = print(self);
        (printed, if self.facts.unbind() { name + ":" } else { String::new() })
    }

    fn conjunct(&mut self, fact: &Term, value_name: &str, has_others: bool) -> String {
        self.facts.note_use(fact);
        let name =
            |term: &Term| if *term.kind() == TermKind::Var(NU) { Some(value_name.to_owned()) } else { self.name(term) };
        let text = show_with(self.facts.system, fact, &name);
        let is_loose = matches!(
            fact.kind(),
            TermKind::Or(_) | TermKind::If(..) | TermKind::Binary(ebb_logic::Binary::Implies, ..)
        );
        if is_loose && has_others { format!("({text})") } else { text }
    }

    fn name(&self, term: &Term) -> Option<String> {
        if let TermKind::Var(variable) = term.kind() { self.facts.name(*variable) } else { None }
    }

    /// The logic has such a value as a number, which the user never wrote.
    fn is_enumeration(&self, ty: &RType) -> bool {
        let Some(Head::Con(tycon)) = ty.as_base().map(|base| base.head) else { return false };
        let is_constant = |id: &_| self.program.constructor(*id).fields.is_empty();
        let is_plain = matches!(&self.program.tycon(tycon).form, Form::Data(all) if all.iter().all(is_constant));
        is_plain && tycon != self.program.known().bool && tycon != self.program.known().unit
    }
}

impl Described {
    fn whole(self) -> Text {
        if self.conjuncts.is_empty() {
            return self.shape;
        }
        let text = format!(
            "{{{}:{} | {}}}",
            self.value_name,
            self.shape.at(Tightness::Application),
            self.conjuncts.join(" && ")
        );
        Text { text, tightness: Tightness::Atom }
    }
}

impl Text {
    fn at(self, needed: Tightness) -> String {
        if self.tightness < needed { format!("({})", self.text) } else { self.text }
    }
}

fn arity(ty: &Type) -> usize {
    match ty {
        Type::Function(_, result) => 1 + arity(result),
        Type::Forall(scheme) => arity(&scheme.body),
        Type::Apply(..) => 0,
    }
}
