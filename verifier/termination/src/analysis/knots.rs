//! Loops that need no recursive binder: library functions such as `fix`, negative data types, and code in mutable
//! references.

use super::shapes::{self, Polarity};
use super::{Analysis, Binder, Context, LoopKind, walk};
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Expr, ExprKind, LocalId, Owner};
use ebb_haskell::program::{ConId, Form, Role, TyConId};
use ebb_haskell::types::{Head, Scheme, Substitution, TyVar, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// The library's mutable containers of boxed values. The element is the last argument.
const REFERENCES: &[&str] = &[
    "IORef",
    "STRef",
    "MVar",
    "TVar",
    "Chan",
    "MutVar",
    "IOArray",
    "STArray",
    "MVector",
    "MutableArray",
    "SmallMutableArray",
    "MutVar#",
    "MVar#",
    "TVar#",
    "MutableArray#",
    "SmallMutableArray#",
];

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
    stored_code(context, analysis);
}

fn negative_fields(context: &Context, used: &[bool], analysis: &mut Analysis) {
    let program = context.program;
    let mut polarity = Polarity::new(program);
    walk::code(program.code(), &mut |expr, within| {
        // Each constructor that the expression speaks of, with the fields that it takes out.
        let mut opened: Vec<(ConId, Vec<bool>)> = Vec::new();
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
                let Role::Selector(tycon) = global.role else { return };
                for &constructor in shapes::constructors(program, tycon) {
                    let fields = program.constructor(constructor).fields.iter();
                    opened.push((constructor, fields.map(|field| field.label == Some(global.origin.name)).collect()));
                }
            }
            _ => {}
        }
        for (constructor, taken) in opened {
            for &field in polarity.negative_fields(constructor) {
                analysis.negative_fields.insert((constructor, field));
                if taken.get(field) == Some(&true) {
                    let name = program.tycon(program.constructor(constructor).tycon).origin.name;
                    let cause =
                        format!("it uses a field in which `{name}` may stand left of an arrow in its own definition");
                    analysis.add_loop(context, expr, within, LoopKind::NegativeField, &cause);
                }
            }
        }
    });
}

/// Follows the type variables whose values are stored, since a polymorphic function may store code unawares.
fn stored_code(context: &Context, analysis: &mut Analysis) {
    let program = context.program;
    let schemes: FxHashMap<Binder, &Scheme> =
        program.code().definitions.iter().map(|it| (Binder::Top(it.owner), &it.scheme)).collect();
    let mut references = References { program, holds: FxHashMap::default() };
    let mut stored: Vec<TyVar> = Vec::new();
    loop {
        let known = stored.clone();
        walk::code(program.code(), &mut |expr, within| {
            let elements = match expr.kind {
                ExprKind::Local(local, _) => match &program.code().locals[local.0 as usize].ty {
                    Type::Forall(scheme) => instantiated(scheme, expr, &known),
                    _ => return,
                },
                ExprKind::Global(global, _) => match schemes.get(&Binder::Top(Owner::Value(global))) {
                    Some(scheme) => instantiated(scheme, expr, &known),
                    None => references.written(&expr.ty),
                },
                _ => return,
            };
            for element in elements {
                element.free_variables(&mut stored);
                if holds_code(program, &element) {
                    let cause = format!(
                        "{} stores a function or action in a mutable reference, through which it could call itself",
                        context.describe(expr)
                    );
                    analysis.add_loop(context, expr, within, LoopKind::Reference, &cause);
                }
            }
        });
        if stored.len() == known.len() {
            return;
        }
    }
}

/// The types that an occurrence gives to those of its scheme's variables that are among `wanted`.
fn instantiated(scheme: &Scheme, occurrence: &Expr, wanted: &[TyVar]) -> Vec<Type> {
    let mut types = Substitution::default();
    if scheme.variables.iter().any(|variable| wanted.contains(variable)) {
        scheme.body.matches(&occurrence.ty, &scheme.variables, &mut types);
    }
    wanted.iter().filter_map(|variable| types.remove(variable)).collect()
}

fn is_reference(program: &Program, tycon: TyConId) -> bool {
    shapes::is_library(program, tycon) && REFERENCES.contains(&program.tycon(tycon).origin.name.as_str())
}

fn holds_code(program: &Program, ty: &Type) -> bool {
    // What the library keeps inside its data types, such as a pointer's finalizers, it does not give back.
    let is_open = |tycon| !shapes::is_library(program, tycon) || matches!(program.tycon(tycon).form, Form::Newtype(_));
    shapes::reaches_through(program, ty, &is_open, &mut |part| match part {
        Type::Apply(Head::Con(tycon), _) => {
            shapes::is_action(program, *tycon) || matches!(program.tycon(*tycon).form, Form::Family)
        }
        Type::Apply(Head::Var(_), arguments) => !arguments.is_empty(),
        Type::Function(..) | Type::Forall(_) => true,
    })
}

struct References<'a> {
    program: &'a Program,
    /// Whether a data type of the source has a reference in it.
    holds: FxHashMap<TyConId, bool>,
}

impl References<'_> {
    /// What a function of another module may write: the contents of a reference in one parameter, if another
    /// parameter can supply them.
    fn written(&mut self, function: &Type) -> Vec<Type> {
        let parameters = shapes::split(function).0;
        let mut written = Vec::new();
        for (index, parameter) in parameters.iter().enumerate().filter(|_| parameters.len() > 1) {
            for element in self.contents(parameter, &mut FxHashSet::default()) {
                let mut others = parameters.iter().enumerate().filter(|(other, _)| *other != index);
                if others.any(|(_, other)| shapes::any_part(other, &mut |part| *part == element)) {
                    written.push(element);
                }
            }
        }
        written
    }

    fn contents(&mut self, ty: &Type, open: &mut FxHashSet<TyConId>) -> Vec<Type> {
        let program = self.program;
        let Some((tycon, arguments)) = ty.as_con() else { return Vec::new() };
        if is_reference(program, tycon) {
            return arguments.last().cloned().into_iter().collect();
        }
        let test = &mut |part: &Type| part.as_con().is_some_and(|(tycon, _)| is_reference(program, tycon));
        let holds = || shapes::reaches(program, &Type::con(tycon, []), test);
        if shapes::is_library(program, tycon) || !*self.holds.entry(tycon).or_insert_with(holds) || !open.insert(tycon)
        {
            return Vec::new();
        }
        let types = program.tycon(tycon).parameters.iter().copied().zip(arguments.iter().cloned()).collect();
        let fields = shapes::definitions(program, tycon).flat_map(|constructor| &constructor.fields);
        fields.flat_map(|field| self.contents(&field.ty.substitute(&types), open)).collect()
    }
}
