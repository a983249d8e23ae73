//! The names by which binders are reported.

use crate::walk;
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Expr, ExprKind, Owner};
use ebb_syntax::Span;
use ebb_termination::Binder;
use rustc_hash::FxHashMap;

/// A binder that the user wrote.
pub struct Written {
    pub binder: Binder,
    /// The enclosing binders' names and its own, with an ordinal where an earlier binder has the same.
    pub path: String,
    pub span: Span,
}

pub fn name_of(program: &Program, binder: Binder) -> String {
    match binder {
        Binder::Top(Owner::Value(global) | Owner::InstanceMethod(_, global) | Owner::DefaultMethod(global)) => {
            program.global(global).origin.name.to_string()
        }
        Binder::Local(local) => program.code().locals[local.0 as usize]
            .name
            .map_or("a pattern or comprehension".to_owned(), |name| name.to_string()),
    }
}

/// The top-level binders and the recursive local ones, in the order of the source.
pub fn written(program: &Program) -> Vec<Written> {
    let mut all = Vec::new();
    for definition in &program.code().definitions {
        let binder = Binder::Top(definition.owner);
        let top = Written { binder, path: name_of(program, binder), span: definition.span };
        collect(program, &definition.body, &top, &mut all);
        all.push(top);
    }
    all.sort_by_key(|each| each.span.start);
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    for each in &mut all {
        let count = counts.entry(each.path.clone()).or_default();
        *count += 1;
        if *count > 1 {
            each.path = format!("{}#{count}", each.path);
        }
    }
    all
}

fn collect(program: &Program, expr: &Expr, outer: &Written, all: &mut Vec<Written>) {
    let ExprKind::Let(bindings, body) = &expr.kind else {
        return walk::each_part(expr, &mut |part| collect(program, part, outer, all));
    };
    let group = match &**bindings {
        Bindings::Single(binding) => std::slice::from_ref(binding),
        Bindings::Recursive(group) => group,
        Bindings::Pattern(_, value) => {
            collect(program, value, outer, all);
            &[]
        }
    };
    for binding in group {
        let Some(name) = program.code().locals[binding.local.0 as usize].name else {
            collect(program, &binding.value, outer, all);
            continue;
        };

        let inner = Written {
            binder: Binder::Local(binding.local),
            path: format!("{}.{name}", outer.path),
            span: binding.span,
        };
        collect(program, &binding.value, &inner, all);
        if matches!(**bindings, Bindings::Recursive(_)) {
            all.push(inner);
        }
    }
    collect(program, body, outer, all);
}
