//! Prints types as Haskell, and core for people who work on ebb.

use super::{Entity, Program, tuple_arity};
use crate::core::{Binding, Bindings, Code, Expr, ExprKind, Literal, LocalId, Owner, Pattern};
use crate::types::{ClassConstraint, Head, Scheme, Type};

/// How tightly the place of a type binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Top,
    Parameter,
    Argument,
}

impl Program {
    pub fn show_type(&self, ty: &Type) -> String {
        self.type_at(ty, Place::Top)
    }

    pub fn show_constraint(&self, constraint: &ClassConstraint) -> String {
        self.show_type(&Type::con(constraint.class.as_tycon(), constraint.arguments.clone()))
    }

    /// Without its `forall`.
    pub fn show_scheme(&self, scheme: &Scheme) -> String {
        let context: Vec<_> = scheme.context.iter().map(|given| self.show_constraint(given)).collect();
        let body = self.show_type(&scheme.body);
        match context.as_slice() {
            [] => body,
            [only] => format!("{only} => {body}"),
            _ => format!("({}) => {body}", context.join(", ")),
        }
    }

    pub fn show_code(&self, code: &Code) -> String {
        let mut printer = Printer { program: self, code, text: String::new() };
        for definition in &code.definitions {
            let name = match definition.owner {
                Owner::Value(id) => self.name(Entity::Global(id)).to_owned(),
                Owner::DefaultMethod(id) => format!("default {}", self.name(Entity::Global(id))),
                Owner::InstanceMethod(instance, id) => {
                    format!(
                        "{} @({})",
                        self.name(Entity::Global(id)),
                        self.show_constraint(&self.instance(instance).head)
                    )
                }
            };
            printer.text += &format!("{name} :: {}\n{name} = ", self.show_scheme(&definition.scheme));
            printer.expr(&definition.body, 1);
            printer.text += "\n\n";
        }
        printer.text
    }

    pub(crate) fn name(&self, entity: Entity) -> &'static str {
        self.origin(entity).name.as_str()
    }

    fn type_at(&self, ty: &Type, place: Place) -> String {
        let (text, fits) = match ty {
            Type::Function(parameter, result) => {
                (format!("{} -> {}", self.type_at(parameter, Place::Parameter), self.show_type(result)), Place::Top)
            }
            Type::Forall(scheme) => {
                let variables: Vec<_> = scheme.variables.iter().map(|variable| variable.name.as_str()).collect();
                (format!("forall {}. {}", variables.join(" "), self.show_scheme(scheme)), Place::Top)
            }
            Type::Apply(Head::Var(variable), arguments) => self.application(variable.name.as_str(), arguments),
            Type::Apply(Head::Con(tycon), arguments) => self.application(self.name(Entity::Type(*tycon)), arguments),
        };
        if place > fits { format!("({text})") } else { text }
    }

    fn application(&self, head: &str, arguments: &[Type]) -> (String, Place) {
        let all = |place| arguments.iter().map(|argument| self.type_at(argument, place)).collect::<Vec<_>>();
        let is_operator = !head.starts_with(|first: char| first.is_alphanumeric() || "_[('\"".contains(first));
        match arguments.len() {
            1 if head == "[]" => (format!("[{}]", all(Place::Top).concat()), Place::Argument),
            2 if is_operator => (all(Place::Parameter).join(&format!(" {head} ")), Place::Top),
            _ if is_operator => self.application(&format!("({head})"), arguments),
            0 => (head.to_owned(), Place::Argument),
            count if tuple_arity(head) == Some(count) => {
                let (open, close) = if head.starts_with("(#") { ("(# ", " #)") } else { ("(", ")") };
                (format!("{open}{}{close}", all(Place::Top).join(", ")), Place::Argument)
            }
            _ => (format!("{head} {}", all(Place::Argument).join(" ")), Place::Parameter),
        }
    }
}

struct Printer<'a> {
    program: &'a Program,
    code: &'a Code,
    text: String,
}

impl Printer<'_> {
    fn expr(&mut self, expr: &Expr, depth: usize) {
        crate::with_stack(|| match &expr.kind {
            ExprKind::Local(local, _) => self.text += &self.local(*local),
            ExprKind::Global(id, _) => self.text += self.program.name(Entity::Global(*id)),
            ExprKind::Constructor(id) => self.text += self.program.name(Entity::Constructor(*id)),
            ExprKind::Literal(literal) => self.text += &show_literal(literal),
            ExprKind::Apply(function, arguments) => {
                self.atom(function, depth);
                for argument in arguments {
                    self.text += " ";
                    self.atom(argument, depth);
                }
            }
            ExprKind::Lambda(local, body) => {
                self.text += &format!("\\({}) -> ", self.binder(*local));
                self.expr(body, depth);
            }
            ExprKind::Let(bindings, body) => {
                self.bindings(bindings, depth);
                self.part("in", body, depth, depth);
            }
            ExprKind::Case { scrutinee, arms, default } => {
                self.part("case", scrutinee, depth, depth + 1);
                for arm in arms {
                    let fields: String = arm.fields.iter().map(|&field| format!(" {}", self.local(field))).collect();
                    let name = self.program.name(Entity::Constructor(arm.constructor));
                    self.part(&format!("| {name}{fields} ->"), &arm.body, depth, depth + 1);
                }
                default.iter().for_each(|default| self.part("| _ ->", default, depth, depth + 1));
            }
            ExprKind::Try(first, second) => {
                self.part("try", first, depth, depth + 1);
                self.part("else", second, depth, depth + 1);
            }
            ExprKind::Fail => self.text += "fail",
            ExprKind::Missing(missing) => self.text += &format!("missing {missing:?}"),
        });
    }

    fn bindings(&mut self, bindings: &Bindings, depth: usize) {
        let (keyword, bindings): (_, &[Binding]) = match bindings {
            Bindings::Single(binding) => ("let", std::slice::from_ref(binding)),
            Bindings::Recursive(bindings) => ("rec", bindings),
            Bindings::Pattern(pattern, value) => {
                return self.part(&format!("let {} =", self.pattern(pattern)), value, depth, depth + 1);
            }
        };
        for binding in bindings {
            self.part(&format!("{keyword} {} =", self.binder(binding.local)), &binding.value, depth, depth + 1);
        }
    }

    /// Starts a line.
    fn part(&mut self, label: &str, expr: &Expr, indent: usize, depth: usize) {
        self.text.truncate(self.text.trim_end().len());
        self.text += &format!("\n{}{label} ", "  ".repeat(indent.min(40)));
        self.expr(expr, depth);
    }

    fn atom(&mut self, expr: &Expr, depth: usize) {
        if let ExprKind::Local(..) | ExprKind::Global(..) | ExprKind::Constructor(_) | ExprKind::Literal(_) = expr.kind
        {
            return self.expr(expr, depth);
        }
        self.text += "(";
        self.expr(expr, depth + 1);
        self.text += ")";
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let Some((constructor, parts)) = &pattern.parts else { return self.local(pattern.local) };
        let parts: String = parts.iter().map(|part| format!(" {}", self.pattern(part))).collect();
        format!("{}@({}{parts})", self.local(pattern.local), self.program.name(Entity::Constructor(*constructor)))
    }

    fn binder(&self, local: LocalId) -> String {
        format!("{} :: {}", self.local(local), self.program.show_type(&self.code.locals[local.0 as usize].ty))
    }

    fn local(&self, local: LocalId) -> String {
        format!("{}_{}", self.code.locals[local.0 as usize].name.map_or("", |name| name.as_str()), local.0)
    }
}

fn show_literal(literal: &Literal) -> String {
    let character = |&code: &u32| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
    match literal {
        Literal::Integer(value) => value.to_string(),
        Literal::Fraction(numerator, denominator) => format!("{numerator}/{denominator}"),
        Literal::Char(code) => format!("{:?}", character(code)),
        Literal::String(codes) => format!("{:?}", codes.iter().map(character).collect::<String>()),
    }
}
