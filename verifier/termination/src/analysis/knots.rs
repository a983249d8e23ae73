//! Loops that need no recursive binder: library functions such as `fix`, and negative data types.

use super::polarity::Polarity;
use super::{Analysis, Context, LoopKind, shapes, walk};
use ebb_haskell::core::{Bindings, Expr, ExprKind, LocalId};
use ebb_haskell::program::{ConId, Form, Role};
use ebb_haskell::types::{Scheme, Type};

pub fn find(context: &Context, analysis: &mut Analysis) {
    let code = context.program.code();
    let mut used = vec![false; code.locals.len()];
    walk::code(code, &mut |expr, within| match expr.kind {
        ExprKind::Local(local, _) => used[local.0 as usize] = true,
        ExprKind::Global(global, _) if context.behaviour(global, "loops").is_some() => {
            let cause = format!("{} is a loop for which ebb has no metric", context.describe(expr));
            analysis.add_loop(context, expr, within, LoopKind::Library, &cause);
        }
        _ => {}
    });
    negative_fields(context, &used, analysis);
}

fn negative_fields(context: &Context, used: &[bool], analysis: &mut Analysis) {
    let program = context.program;
    let mut polarity = Polarity::new(program);
    walk::code(program.code(), &mut |expr, within| {
        // Each constructor that the expression speaks of, with the fields that it takes out.
        let mut opened: Vec<_> = coerced(context, expr).into_iter().map(|newtype| (newtype, vec![true])).collect();
        let is_used = |local: &LocalId| used[local.0 as usize];
        match &expr.kind {
            ExprKind::Constructor(constructor) => opened.push((*constructor, Vec::new())),
            ExprKind::Case { arms, .. } => {
                opened.extend(arms.iter().map(|arm| (arm.constructor, arm.fields.iter().map(is_used).collect())));
            }
            ExprKind::Let(group, _) => {
                let Bindings::Pattern(pattern, _) = &**group else { return };
                walk::pattern(pattern, &mut |pattern| {
                    if let Some((constructor, parts)) = &pattern.parts {
                        opened.push((
                            *constructor,
                            parts.iter().map(|it| it.parts.is_some() || is_used(&it.local)).collect(),
                        ));
                    }
                });
            }
            ExprKind::Global(global, _) => {
                let global = program.global(*global);
                if let Role::Selector(tycon) = global.role {
                    for &constructor in shapes::constructors(program, tycon) {
                        let fields = program.constructor(constructor).fields.iter();
                        opened
                            .push((constructor, fields.map(|field| field.label == Some(global.origin.name)).collect()));
                    }
                }
            }
            _ => {}
        }
        for (constructor, taken) in opened {
            let name = program.tycon(program.constructor(constructor).tycon).origin.name;
            if let Some(family) = taken.contains(&true).then(|| polarity.open_family(constructor)).flatten() {
                let family = program.tycon(family).origin.name;
                analysis.assume(None, format!("no instance of `{family}` puts `{name}` left of an arrow in itself"));
            }
            for &field in polarity.negative_fields(constructor) {
                analysis.negative_fields.insert((constructor, field));
                if taken.get(field) == Some(&true) {
                    let cause =
                        format!("it uses a field in which `{name}` may stand left of an arrow in its own definition");
                    analysis.add_loop(context, expr, within, LoopKind::NegativeField, &cause);
                }
            }
        }
    });
}

/// The newtypes that a `coerce` may unwrap, or a function that is given the right to coerce.
fn coerced(context: &Context, expr: &Expr) -> Vec<ConId> {
    let program = context.program;
    let context_of =
        |scheme: &Scheme| scheme.context.iter().any(|it| program.class(it.class).origin.name == "Coercible");
    let coerces = match expr.kind {
        ExprKind::Global(global, _) => {
            let declared = program.global(global);
            context_of(&declared.scheme) || declared.origin.name == "coerce" && !context.is_source(global)
        }
        ExprKind::Local(local, _) => {
            matches!(&program.code().locals[local.0 as usize].ty, Type::Forall(scheme) if context_of(scheme))
        }
        _ => false,
    };
    let mut newtypes = Vec::new();
    if coerces {
        shapes::reaches(program, &expr.ty, &mut |part| {
            if let Some(Form::Newtype(constructor)) = part.head_tycon().map(|tycon| &program.tycon(tycon).form) {
                newtypes.push(*constructor);
            }
            false
        });
    }
    newtypes
}
