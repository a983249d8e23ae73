//! Traversals of the core.

use ebb_haskell::core::{Bindings, Expr, ExprKind, LocalId, Pattern};

/// Visits every expression, each before its parts.
pub fn visit<'e>(expr: &'e Expr, visitor: &mut dyn FnMut(&'e Expr)) {
    visitor(expr);
    each_part(expr, &mut |part| visit(part, visitor));
}

pub fn each_part<'e>(expr: &'e Expr, visit: &mut dyn FnMut(&'e Expr)) {
    match &expr.kind {
        ExprKind::Apply(function, arguments) => {
            visit(function);
            arguments.iter().for_each(visit);
        }
        ExprKind::Lambda(_, body) => visit(body),
        ExprKind::Let(bindings, body) => {
            values_of(bindings).into_iter().for_each(&mut *visit);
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
        _ => {}
    }
}

pub fn values_of(bindings: &Bindings) -> Vec<&Expr> {
    match bindings {
        Bindings::Single(binding) => vec![&binding.value],
        Bindings::Recursive(group) => group.iter().map(|binding| &binding.value).collect(),
        Bindings::Pattern(_, value) => vec![value],
    }
}

/// At least one; the first stands for the group.
pub fn locals_of(bindings: &Bindings) -> Vec<LocalId> {
    fn of_pattern(pattern: &Pattern) -> Vec<LocalId> {
        let parts = pattern.parts.iter().flat_map(|(_, parts)| parts);
        [pattern.local].into_iter().chain(parts.flat_map(of_pattern)).collect()
    }
    match bindings {
        Bindings::Single(binding) => vec![binding.local],
        Bindings::Recursive(group) => group.iter().map(|binding| binding.local).collect(),
        Bindings::Pattern(pattern, _) => of_pattern(pattern),
    }
}

pub fn any(expr: &Expr, test: &mut dyn FnMut(&Expr) -> bool) -> bool {
    let mut found = test(expr);
    each_part(expr, &mut |part| found = found || any(part, test));
    found
}

/// The function that is applied, or the expression itself.
pub fn head_of(expr: &Expr) -> &Expr {
    if let ExprKind::Apply(function, _) = &expr.kind { function } else { expr }
}

/// How many arguments the expression takes before it does anything.
pub fn count_lambdas(expr: &Expr) -> usize {
    fn count<'e>(expr: &'e Expr, bound: &mut Vec<(LocalId, &'e Expr)>) -> usize {
        match &expr.kind {
            ExprKind::Lambda(_, body) => 1 + count(body, bound),
            ExprKind::Let(bindings, body) => {
                if !matches!(**bindings, Bindings::Pattern(..)) {
                    bound.extend(locals_of(bindings).into_iter().zip(values_of(bindings)));
                }
                count(body, bound)
            }
            ExprKind::Local(local, _) => match bound.iter().position(|(each, _)| each == local) {
                Some(place) => count(bound.swap_remove(place).1, bound),
                None => 0,
            },
            _ => 0,
        }
    }
    count(expr, &mut Vec::new())
}

/// How many `Fail`s lead out of the expression.
pub fn count_fails(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Fail => 1,
        ExprKind::Let(_, body) | ExprKind::Try(_, body) => count_fails(body),
        ExprKind::Case { arms, default, .. } => {
            arms.iter().map(|arm| &arm.body).chain(default.as_deref()).map(count_fails).sum()
        }
        _ => 0,
    }
}
