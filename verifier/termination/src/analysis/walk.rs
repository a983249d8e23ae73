//! Traversals of the core.

use super::Binder;
use ebb_haskell::core::{Binding, Bindings, Code, Expr, ExprKind, LocalId, Pattern};

/// Visits each expression of a module before its parts, with the binders that enclose it, the outermost first.
pub fn code<'e>(code: &'e Code, visit: &mut dyn FnMut(&'e Expr, &[Binder])) {
    for definition in &code.definitions {
        within(&definition.body, &mut vec![Binder::Top(definition.owner)], visit);
    }
}

pub fn expression<'e>(expr: &'e Expr, visit: &mut dyn FnMut(&'e Expr)) {
    visit(expr);
    parts(expr, &mut |part| expression(part, visit));
}

fn within<'e>(expr: &'e Expr, binders: &mut Vec<Binder>, visit: &mut dyn FnMut(&'e Expr, &[Binder])) {
    visit(expr, binders);
    match &expr.kind {
        ExprKind::Let(group, body) if !bindings(group).is_empty() => {
            for binding in bindings(group) {
                binders.push(Binder::Local(binding.local));
                within(&binding.value, binders, visit);
                binders.pop();
            }
            within(body, binders, visit);
        }
        _ => parts(expr, &mut |part| within(part, binders, visit)),
    }
}

/// Visits the immediate parts.
pub fn parts<'e>(expr: &'e Expr, visit: &mut dyn FnMut(&'e Expr)) {
    match &expr.kind {
        ExprKind::Apply(function, arguments) => {
            visit(function);
            arguments.iter().for_each(visit);
        }
        ExprKind::Lambda(_, body) => visit(body),
        ExprKind::Let(group, body) => {
            bindings(group).iter().for_each(|binding| visit(&binding.value));
            if let Bindings::Pattern(_, value) = &**group {
                visit(value);
            }
            visit(body);
        }
        ExprKind::Case { scrutinee, arms, default } => {
            visit(scrutinee);
            arms.iter().map(|arm| &arm.body).chain(default.as_deref()).for_each(visit);
        }
        ExprKind::Try(first, second) => {
            visit(first);
            visit(second);
        }
        ExprKind::Local(..)
        | ExprKind::Global(..)
        | ExprKind::Constructor(_)
        | ExprKind::Literal(_)
        | ExprKind::Fail
        | ExprKind::Missing(_) => {}
    }
}

/// None for a pattern.
pub fn bindings(group: &Bindings) -> &[Binding] {
    match group {
        Bindings::Single(binding) => std::slice::from_ref(binding),
        Bindings::Recursive(bindings) => bindings,
        Bindings::Pattern(..) => &[],
    }
}

/// Visits a pattern and all its parts.
pub fn pattern<'e>(whole: &'e Pattern, visit: &mut dyn FnMut(&'e Pattern)) {
    visit(whole);
    whole.parts.iter().flat_map(|(_, parts)| parts).for_each(|part| pattern(part, visit));
}

/// The parameters of the lambdas that an expression starts with, and what is left.
pub fn lambdas(mut expr: &Expr) -> (Vec<LocalId>, &Expr) {
    let mut parameters = Vec::new();
    while let ExprKind::Lambda(parameter, body) = &expr.kind {
        parameters.push(*parameter);
        expr = body;
    }
    (parameters, expr)
}
