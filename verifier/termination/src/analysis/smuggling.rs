//! Code that reaches itself by a way which no type shows: through a mutable reference, an exception or a cast.

use super::shapes::{self, holds_code};
use super::{Analysis, Context, LoopKind, walk};
use ebb_haskell::Program;
use ebb_haskell::core::{Code, Expr, ExprKind, Owner};
use ebb_haskell::program::{GlobalId, Role, TyConId};
use ebb_haskell::types::{Scheme, Substitution, TyVar, Type};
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

/// The library's classes that let a value's type be forgotten and found again.
const DYNAMIC_CLASSES: &[&str] = &["Typeable", "Exception"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Reference,
    Cast,
}

/// Follows the type variables whose values go such a way, since a polymorphic function may pass code unawares.
pub fn find(context: &Context, analysis: &mut Analysis) {
    let program = context.program;
    let references = References { program, holds: FxHashMap::default() };
    let mut search = Search { context, references, variables: Vec::new(), imports: FxHashSet::default() };
    loop {
        let known = search.variables.len();
        walk::code(program.code(), &mut |expr, within| {
            for (_, way) in search.smuggled(program.code(), expr).iter().filter(|(ty, _)| holds_code(program, ty)) {
                let how = match way {
                    Way::Reference => "stores a function or action in a mutable reference",
                    Way::Cast => "passes a function or action through a cast or an exception",
                };
                let cause = format!("{} {how}, through which it could call itself", context.describe(expr));
                analysis.add_loop(context, expr, within, LoopKind::Smuggled, &cause);
            }
        });
        if search.variables.len() == known {
            break;
        }
    }
    let traced = traced_variables(program.code());
    walk::code(program.code(), &mut |expr, _| {
        let is_lost = |ty: &Type| ty.any(&mut |part| part.as_var().is_some_and(|it| !traced.contains(&it)));
        if search.smuggled(program.code(), expr).iter().any(|(ty, way)| *way == Way::Reference && is_lost(ty)) {
            let what = format!("what {} stores is no function or action that calls itself", context.describe(expr));
            analysis.assume(Some(expr.span), what);
        }
    });
}

/// The type variables for which every use of their function shows a type. Not so those of a method, which may be
/// called through a dictionary, or of a polymorphic argument or field.
fn traced_variables(code: &Code) -> FxHashSet<TyVar> {
    let values = code.definitions.iter().filter(|it| matches!(it.owner, Owner::Value(_)));
    let mut traced: FxHashSet<TyVar> = values.flat_map(|it| &it.scheme.variables).copied().collect();
    walk::code(code, &mut |expr, _| {
        let ExprKind::Let(group, _) = &expr.kind else { return };
        for binding in walk::bindings(group) {
            if let Type::Forall(scheme) = &code.locals[binding.local.0 as usize].ty {
                traced.extend(&scheme.variables);
            }
        }
    });
    traced
}

struct Search<'c, 'a> {
    context: &'c Context<'a>,
    references: References<'a>,
    variables: Vec<(TyVar, Way)>,
    /// Those whose definitions have been read.
    imports: FxHashSet<GlobalId>,
}

impl Search<'_, '_> {
    /// The types whose values an occurrence sends either way. Notes their variables.
    fn smuggled(&mut self, code: &Code, expr: &Expr) -> Vec<(Type, Way)> {
        let found = match expr.kind {
            ExprKind::Local(local, _) => match &code.locals[local.0 as usize].ty {
                Type::Forall(scheme) => instantiated(scheme, expr, &self.variables),
                _ => Vec::new(),
            },
            ExprKind::Global(global, _) => self.by_global(global, expr),
            _ => Vec::new(),
        };
        for (ty, way) in &found {
            let mut free = Vec::new();
            ty.free_variables(&mut free);
            free.retain(|variable| !self.variables.contains(&(*variable, *way)));
            self.variables.extend(free.into_iter().map(|variable| (variable, *way)));
        }
        found
    }

    fn by_global(&mut self, global: GlobalId, expr: &Expr) -> Vec<(Type, Way)> {
        let program = self.context.program;
        let declared = program.global(global);
        let is_own = declared.origin.module == program.root();
        let mut found = Vec::new();
        if (is_own || self.may_hide_a_reference(global))
            && let Ok(Some((code, definition))) = program.definition(Owner::Value(global))
        {
            if !is_own && self.imports.insert(global) {
                self.read(code, &definition.body);
            }
            found = instantiated(&definition.scheme, expr, &self.variables);
            if is_own {
                return found;
            }
        }
        for definition in program.code().definitions.iter().filter(|_| matches!(declared.role, Role::Method(_))) {
            if matches!(definition.owner, Owner::InstanceMethod(_, it) | Owner::DefaultMethod(it) if it == global) {
                found.extend(instantiated(&definition.scheme, expr, &self.variables));
            }
        }
        found.extend(self.references.written(&expr.ty).into_iter().map(|ty| (ty, Way::Reference)));
        found.extend(instantiated(&declared.scheme, expr, &self.cast_variables(global)));
        found
    }

    fn read(&mut self, code: &Code, body: &Expr) {
        loop {
            let known = self.variables.len();
            walk::expression(body, &mut |expr| drop(self.smuggled(code, expr)));
            if self.variables.len() == known {
                return;
            }
        }
    }

    /// Whether this is a polymorphic action of a source module.
    fn may_hide_a_reference(&self, global: GlobalId) -> bool {
        let program = self.context.program;
        let scheme = &program.global(global).scheme;
        self.context.is_source(global)
            && !scheme.variables.is_empty()
            && holds_code(program, shapes::split(&scheme.body).1)
    }

    /// The variables of another module's function whose values it may take for those of another type.
    fn cast_variables(&self, global: GlobalId) -> Vec<(TyVar, Way)> {
        let program = self.context.program;
        let declared = program.global(global);
        let mut variables = Vec::new();
        for given in &declared.scheme.context {
            let class = program.class(given.class).origin;
            if DYNAMIC_CLASSES.contains(&class.name.as_str()) && self.context.behaviour(global, "ignores").is_none() {
                given.arguments.iter().for_each(|ty| ty.free_variables(&mut variables));
            }
        }
        if declared.origin.name.as_str().starts_with("unsafeCoerce") && !self.context.is_source(global) {
            shapes::split(&declared.scheme.body).1.free_variables(&mut variables);
        }
        variables.into_iter().map(|variable| (variable, Way::Cast)).collect()
    }
}

/// The types that an occurrence gives to those of its scheme's variables that are among `wanted`.
fn instantiated(scheme: &Scheme, occurrence: &Expr, wanted: &[(TyVar, Way)]) -> Vec<(Type, Way)> {
    let mut types = Substitution::default();
    if wanted.iter().any(|(variable, _)| scheme.variables.contains(variable)) {
        scheme.body.matches(&occurrence.ty, &scheme.variables, &mut types);
    }
    wanted.iter().filter_map(|(variable, way)| Some((types.get(variable)?.clone(), *way))).collect()
}

fn is_reference(program: &Program, tycon: TyConId) -> bool {
    shapes::is_library(program, tycon) && REFERENCES.contains(&program.tycon(tycon).origin.name.as_str())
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
