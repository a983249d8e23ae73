//! From a name and a type to the code that runs. The core has no dictionaries, so types are passed instead.

use super::heap::{self, Builtin, Env};
use super::observe::Functions;
use super::primitive::Primitive;
use super::{Machine, Step, Stop, Value, unsupported};
use ebb_haskell::Program;
use ebb_haskell::core::{Code, Definition, Expr, ExprKind, LocalId, Owner};
use ebb_haskell::program::{ClassId, Form, GlobalId, Instance, ModuleKind, Role};
use ebb_haskell::types::{ClassConstraint, Scheme, Substitution, Type};
use ebb_syntax::annotation::AnnotationKind;
use ebb_syntax::{Name, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};

/// The library modules that have functions here, with the prefix of their names in `Prelude.hs`.
const MODULES: &[(&str, &str)] = &[
    ("GHC.Base GHC.Char GHC.Classes GHC.Enum GHC.Err GHC.Float GHC.List GHC.Num GHC.Prim GHC.Real GHC.Show", ""),
    ("GHC.Unicode Control.Monad Control.Monad.Fail Data.Bits Data.Either Data.Foldable Data.Function", ""),
    ("Data.Functor Data.Maybe Data.OldList Data.Ord Data.Traversable Data.Tuple Unsafe.Coerce", ""),
    ("Language.Haskell.Liquid.Prelude", ""),
    ("Data.Set.Internal", "set_"),
    ("Data.Map.Internal", "map_"),
];

/// What all runs of one program share.
pub(crate) struct Linker<'p> {
    pub program: &'p Program,
    pub(super) functions: Functions<'p>,
    /// The top-level values that are marked `lazy`.
    pub serious: FxHashSet<GlobalId>,
    /// The steps of all runs and tests of specs so far.
    work: Cell<u64>,
    /// Past this much work, no test of a spec gives an answer.
    pub most_work: u64,
    and: Option<GlobalId>,
    or: Option<GlobalId>,
    targets: RefCell<FxHashMap<(GlobalId, Option<ClassConstraint>), Target<'p>>>,
}

#[derive(Clone, Copy)]
enum Target<'p> {
    Source(&'p Code, &'p Definition),
    Prelude(&'p Code, &'p Definition),
    Primitive(Primitive),
    Selector,
    Absent,
}

impl<'p> Linker<'p> {
    pub fn new(program: &'p Program) -> Self {
        let marks = program.loaded_modules().iter().flat_map(|&module| {
            program.module(module).annotations.iter().filter_map(move |annotation| match annotation.kind {
                AnnotationKind::Lazy(name) => program.lookup_value(module, name),
                _ => None,
            })
        });
        Linker {
            program,
            functions: Functions::of(program),
            serious: marks.collect(),
            work: Cell::new(0),
            most_work: u64::MAX,
            and: program.library_global("GHC.Classes", "&&"),
            or: program.library_global("GHC.Classes", "||"),
            targets: RefCell::default(),
        }
    }

    pub fn count(&self, steps: u64) {
        self.work.set(self.work.get().saturating_add(steps));
    }

    /// Counts the steps, unless all are spent.
    pub fn afford(&self, steps: u64) -> Option<()> {
        self.count(steps);
        (self.work.get() <= self.most_work).then_some(())
    }

    /// The first operand that settles `&&` or `||`.
    pub(super) fn decisive_operand(&self, global: GlobalId) -> Option<bool> {
        [(self.and, false), (self.or, true)].into_iter().find(|(id, _)| *id == Some(global)).map(|(_, value)| value)
    }

    /// The instance, if its methods are written in a source module.
    pub(super) fn written_instance(&self, class: ClassId, ty: &Type) -> Option<&'p Instance> {
        let found = *self.program.instances_for(&ClassConstraint { class, arguments: vec![ty.clone()] }).first()?;
        Some(self.program.instance(found)).filter(|instance| instance.span.is_some() && !instance.derived)
    }

    fn target(&self, global: GlobalId, constraints: &[ClassConstraint]) -> Target<'p> {
        let own = matches!(self.program.global(global).role, Role::Method(_)).then(|| constraints.first()).flatten();
        let key = (global, own.cloned());
        *self.targets.borrow_mut().entry(key).or_insert_with(|| self.resolve(global, own).unwrap_or(Target::Absent))
    }

    fn resolve(&self, global: GlobalId, own: Option<&ClassConstraint>) -> Option<Target<'p>> {
        let entity = self.program.global(global);
        let source = |owner| self.definition(owner).map(|(code, definition)| Target::Source(code, definition));
        let Some(constraint) = own else {
            return match entity.role {
                Role::Selector(tycon) if matches!(self.program.tycon(tycon).form, Form::Newtype(_)) => {
                    Some(Target::Primitive(Primitive::Identity))
                }
                Role::Selector(_) => Some(Target::Selector),
                _ if self.program.module(entity.origin.module).kind == ModuleKind::Source => {
                    source(Owner::Value(global))
                }
                _ => self.built_in(global, "List"),
            };
        };
        if let Some(&id) = self.program.instances_for(constraint).first()
            && let Instance { span: Some(_), derived: false, .. } = self.program.instance(id)
        {
            let written = source(Owner::InstanceMethod(id, global)).or_else(|| source(Owner::DefaultMethod(global)));
            return written.or_else(|| self.prelude(global, ""));
        }
        match constraint.arguments.first()?.as_con() {
            Some((tycon, _)) if tycon == self.program.known().list => self.built_in(global, "List"),
            Some((tycon, _)) => {
                let origin = self.program.tycon(tycon).origin;
                self.built_in(global, if origin.span.is_none() { origin.name.as_str() } else { "" })
            }
            None => self.built_in(global, ""),
        }
    }

    /// The prelude's version for the type, else a primitive, else the prelude's general version.
    fn built_in(&self, global: GlobalId, type_name: &str) -> Option<Target<'p>> {
        let name = self.program.global(global).origin.name;
        let special = if type_name.is_empty() { None } else { self.prelude(global, type_name) };
        let primitive = || Primitive::named(name.as_str()).filter(|_| self.prefix(global) == Some(""));
        special.or_else(|| primitive().map(Target::Primitive)).or_else(|| self.prelude(global, ""))
    }

    fn prelude(&self, global: GlobalId, type_name: &str) -> Option<Target<'p>> {
        let name = spell(self.program.global(global).origin.name.as_str());
        let name = Symbol::new(&format!("{}{name}'{type_name}", self.prefix(global)?));
        let found = self.program.lookup_value(self.program.companion()?, Name::unqualified(name))?;
        self.definition(Owner::Value(found)).map(|(code, definition)| Target::Prelude(code, definition))
    }

    fn prefix(&self, global: GlobalId) -> Option<&'static str> {
        let module = self.program.module(self.program.global(global).origin.module);
        let listed = |(names, _): &&(&str, &str)| names.split(' ').any(|name| module.name == name);
        MODULES.iter().find(listed).filter(|_| module.kind == ModuleKind::Library).map(|(_, prefix)| *prefix)
    }

    fn definition(&self, owner: Owner) -> Option<(&'p Code, &'p Definition)> {
        self.program.definition(owner).ok().flatten()
    }
}

impl<'p> Machine<'p> {
    /// A top-level value at a type.
    pub fn global(
        &mut self,
        global: GlobalId,
        constraints: &[ClassConstraint],
        ty: &Type,
        site: Option<&'p Expr>,
    ) -> Step<'p, Value<'p>> {
        if self.linker.serious.contains(&global) {
            if self.in_trial {
                return Err(Stop::Serious);
            }
            self.met_serious = true;
        }
        let entity = self.program.global(global);
        let (code, definition, constraints) = match self.linker.target(global, constraints) {
            Target::Source(code, definition) if entity.role == Role::Value => (code, definition, constraints),
            Target::Source(code, definition) | Target::Prelude(code, definition) => (code, definition, &[][..]),
            Target::Primitive(primitive) => return self.builtin(Builtin::Primitive(primitive, ty.clone(), site)),
            Target::Selector => return self.builtin(Builtin::Selector(entity.origin.name, site)),
            Target::Absent => {
                return unsupported(format!("`{}` at the type {}", entity.origin.name, self.program.show_type(ty)));
            }
        };
        let is_checked = std::ptr::eq(code, self.program.code());
        let env = Env::empty(code, site.filter(|_| !is_checked));
        if !definition.scheme.context.is_empty() || entity.role != Role::Value {
            let env = self.instantiate(env, &definition.scheme, constraints, ty);
            return self.evaluate(&definition.body, env);
        }
        if entity.origin.span.is_none() || matches!(definition.body.kind, ExprKind::Lambda(..)) {
            return self.evaluate(&definition.body, env);
        }
        let delayed = || self.heap.allocate(heap::Cell::Delayed(&definition.body, env, None));
        let cell = *self.constants.entry(global).or_insert_with(delayed);
        self.force(cell)
    }

    /// A name in the code, where `call` is the application that it heads, or itself.
    pub(super) fn occurrence(
        &mut self,
        global: GlobalId,
        constraints: &[ClassConstraint],
        name: &'p Expr,
        call: &'p Expr,
        env: Env<'p>,
    ) -> Step<'p, Value<'p>> {
        let (constraints, ty) = (self.ground_all(env, constraints), self.heap.ground(env, &name.ty));
        self.global(global, &constraints, &ty, env.blame(call))
    }

    pub(super) fn local(
        &mut self,
        local: LocalId,
        constraints: &[ClassConstraint],
        name: &'p Expr,
        env: Env<'p>,
    ) -> Step<'p, Value<'p>> {
        let Some(cell) = self.heap.look_up(env, local) else { return unsupported("a variable out of scope") };
        let heap::Cell::Overloaded(value, outer, scheme) = *self.heap.get(cell) else { return self.force(cell) };
        let (constraints, ty) = (self.ground_all(env, constraints), self.heap.ground(env, &name.ty));
        let env = self.instantiate(outer, scheme, &constraints, &ty);
        self.evaluate(value, env)
    }

    /// A method of a library class, if the instance for `ty` is written in a source module.
    pub(super) fn written_method(&mut self, module: &str, name: &str, ty: &Type) -> Option<Step<'p, Value<'p>>> {
        let method = self.program.library_global(module, name)?;
        let entity = self.program.global(method);
        let Role::Method(class) = entity.role else { return None };
        self.linker.written_instance(class, ty)?;
        let at = Substitution::from_iter([(*entity.scheme.variables.first()?, ty.clone())]);
        let constraints = [ClassConstraint { class, arguments: vec![ty.clone()] }];
        Some(self.global(method, &constraints, &entity.scheme.body.substitute(&at), None))
    }

    fn ground_all(&self, env: Env<'p>, constraints: &[ClassConstraint]) -> Vec<ClassConstraint> {
        constraints.iter().map(|constraint| constraint.map(|ty| self.heap.ground(env, ty))).collect()
    }

    fn instantiate(&mut self, env: Env<'p>, scheme: &Scheme, constraints: &[ClassConstraint], ty: &Type) -> Env<'p> {
        let mut found = Substitution::default();
        scheme.body.matches(ty, &scheme.variables, &mut found);
        for (general, special) in scheme.context.iter().zip(constraints) {
            for (pattern, target) in general.arguments.iter().zip(&special.arguments) {
                pattern.matches(target, &scheme.variables, &mut found);
            }
        }
        self.heap.bind_types(env, found)
    }
}

/// An operator as the words that `Prelude.hs` names it by: `>>=` is `gt_gt_eq`.
fn spell(name: &str) -> String {
    const WORDS: &str = "!bang $dollar &amp *star +plus -minus .dot /slash <lt =eq >gt ?query \\back ^hat |bar";
    let word = |symbol| WORDS.split(' ').find_map(|entry| entry.strip_prefix(symbol));
    name.chars().map(word).collect::<Option<Vec<_>>>().map_or_else(|| name.to_owned(), |words| words.join("_"))
}
