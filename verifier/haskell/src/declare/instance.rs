//! The instances of a source module: written, derived, and of type families.

use super::{Declarer, class};
use crate::input::{LoadError, Outcome};
use crate::program::{ClassId, Entity, Equation, Form, GlobalId, Instance, InstanceId, ModuleKind, Program, TyConId};
use crate::types::{ClassConstraint, Head, Type};
use ebb_syntax::Span;
use ebb_syntax::ast::{self, Declaration, DeclarationKind, Ident};

/// The stock classes whose derived methods call those of each field.
const FIELDWISE: [&str; 7] = ["Eq", "Ord", "Show", "Read", "Bounded", "Ix", "Data"];
const OTHER_STOCK: [&str; 8] =
    ["Enum", "Functor", "Foldable", "Traversable", "Generic", "Generic1", "Typeable", "Lift"];

impl Declarer<'_> {
    pub(super) fn define_equations(&mut self) -> Outcome<()> {
        for declaration in &self.syntax.declarations {
            match &declaration.kind {
                DeclarationKind::Family(family) => {
                    for declared in family.equations.iter().flatten() {
                        let (family, equation) = class::equation(&mut self.converter(), declared)?;
                        self.program.add_source_equation(family, Equation { ordered: true, ..equation });
                    }
                }
                DeclarationKind::Instance(instance) => self.define_open_equations(&instance.body)?,
                _ => self.define_open_equations(std::slice::from_ref(declaration))?,
            }
        }
        Ok(())
    }

    pub(super) fn define_instances(&mut self) -> Outcome<()> {
        for (place, declaration) in self.syntax.declarations.iter().enumerate() {
            let (declared, derived) = match &declaration.kind {
                DeclarationKind::Instance(declared) => (declared, false),
                DeclarationKind::Deriving(strategy, declared) => {
                    (declared, is_structural(strategy.as_ref(), declaration.span)?)
                }
                _ => continue,
            };
            let mut instance = class::instance(&mut self.converter(), declared)?;
            let class = instance.head.class;
            let arity = self.program.class(class).parameters.len();
            if arity != declared.arguments.len() {
                let name = declared.class.name.base.as_str();
                return Err(LoadError::arity(declared.class.span, name, arity, declared.arguments.len()));
            }
            let methods = defined_methods(&declared.body)?.into_iter();
            instance.methods = methods.map(|name| self.program.method_named(class, name)).collect::<Outcome<_>>()?;
            self.use_default_equations(&instance, declared)?;
            let id = self.add_instance(Instance { derived, ..instance }, declaration.span)?;
            self.source().instances.insert(place, id);
        }
        for (tycon, data, _) in self.data.clone() {
            for deriving in &data.deriving {
                let instance = self.derive(tycon, deriving)?;
                self.add_instance(instance, deriving.class.span)?;
            }
        }
        Ok(())
    }

    fn define_open_equations(&mut self, declarations: &[Declaration]) -> Outcome<()> {
        for declaration in declarations {
            if let DeclarationKind::TypeInstance(declared) = &declaration.kind {
                let (family, equation) = class::equation(&mut self.converter(), declared)?;
                self.program.add_source_equation(family, equation);
            }
        }
        Ok(())
    }

    /// Gives the instance its class's default for each associated type that it does not define.
    fn use_default_equations(&mut self, instance: &Instance, declared: &ast::Instance) -> Outcome<()> {
        let class = self.program.class(instance.head.class).clone();
        let Some(syntax) = self.program.sources.get(&class.origin.module).map(|it| it.syntax.clone()) else {
            return Ok(());
        };
        let bodies = syntax.declarations.iter().filter_map(|declaration| match &declaration.kind {
            DeclarationKind::Class(it) if it.head.name.name.base == class.origin.name => Some(&it.body),
            _ => None,
        });
        let defined: Vec<_> = equations(&declared.body).map(|it| it.family.name.base).collect();
        for default in bodies.flat_map(|body| equations(body)).filter(|it| !defined.contains(&it.family.name.base)) {
            let mut converter = crate::convert::Converter::new(self.program, class.origin.module);
            let (family, mut equation) = class::equation(&mut converter, default)?;
            let places = self.program.tycon(family).parameters.iter().zip(&equation.arguments);
            let for_instance = places.filter_map(|(parameter, argument)| {
                let place = class.parameters.iter().position(|it| it.name == parameter.name)?;
                Some((argument.as_var()?, instance.head.arguments[place].clone()))
            });
            let for_instance = for_instance.collect();
            equation.arguments = equation.arguments.iter().map(|ty| ty.substitute(&for_instance)).collect();
            equation.result = equation.result.substitute(&for_instance);
            equation.variables.extend(&instance.variables);
            self.program.add_source_equation(family, equation);
        }
        Ok(())
    }

    fn add_instance(&mut self, instance: Instance, span: Span) -> Outcome<InstanceId> {
        let is_same = |&other: &InstanceId| {
            let other = self.program.instance(other);
            let mut found = crate::types::Substitution::default();
            let mut pairs = instance.head.arguments.iter().zip(&other.head.arguments);
            other.module == self.module && pairs.all(|(own, its)| own.matches(its, &instance.variables, &mut found))
        };
        if self.program.instances_for(&instance.head).iter().any(is_same) {
            let head = self.program.show_constraint(&instance.head);
            return Err(LoadError::typing(span, format!("there are two instances `{head}`")));
        }
        let id = self.program.add_source_instance(Instance { span: Some(span), ..instance });
        self.program.module_mut(self.module).declared.instances.push(id);
        Ok(id)
    }

    fn derive(&self, tycon: TyConId, deriving: &ast::Deriving) -> Outcome<Instance> {
        let (program, span) = (&*self.program, deriving.class.span);
        let parameters = &program.tycon(tycon).parameters;
        let constructors = || program.constructors_of(tycon).iter().map(|&id| program.constructor(id));
        let mut converter = self.converter();
        converter.variables.clone_from(parameters);
        let (mut context, more) = converter.collecting(|it| it.context(std::slice::from_ref(&deriving.class)))?;
        let partial = context.pop().ok_or_else(|| LoadError::typing(span, "expected a class to derive"))?;
        let with = |ty: Type| ClassConstraint { arguments: [partial.arguments.as_slice(), &[ty]].concat(), ..partial };
        let name = program.name(Entity::Type(partial.class.as_tycon()));
        let is_stock = is_among(program, partial.class, &FIELDWISE) || is_among(program, partial.class, &OTHER_STOCK);
        let is_newtype = matches!(program.tycon(tycon).form, Form::Newtype(_));
        let dropped = parameter_arity(program, partial.class);
        let of_family = constructors().map(|it| it.result.clone()).find(|ty| ty.head_tycon() != Some(tycon));
        let whole = of_family.unwrap_or_else(|| Type::applied_to_variables(tycon, parameters));
        let (target, _) = whole.unapply(dropped).ok_or_else(|| {
            LoadError::typing(
                span,
                format!("`{}` has too few parameters to derive `{name}`", program.show_type(&whole)),
            )
        })?;
        let mut variables = more;
        target.free_variables(&mut variables);
        // The context asks for the class at each parameter that a field holds, which is what GHC infers for all but
        // exotic fields.
        let is_held = |&variable: &_| {
            let mut holds = |ty: &Type| match ty {
                Type::Apply(Head::Var(head), arguments) => *head == variable && arguments.len() == dropped,
                _ => false,
            };
            constructors().flat_map(|it| &it.fields).any(|field| field.ty.any(&mut holds))
        };
        let held = variables
            .iter()
            .copied()
            .filter(is_held)
            .filter(|_| dropped == 0 && (is_fieldwise(program, partial.class) || is_newtype && !is_stock));
        let context = held.map(|variable| with(Type::var(variable))).collect();
        let is_empty =
            deriving.strategy.is_none() && !is_stock && (!is_newtype || self.syntax.extensions.has("DeriveAnyClass"));
        let derived = is_structural(deriving.strategy.as_ref(), span)? && !is_empty;
        let head = with(target);
        Ok(Instance { module: self.module, variables, context, head, derived, methods: Vec::new(), span: None })
    }
}

fn is_fieldwise(program: &Program, class: ClassId) -> bool {
    is_among(program, class, &FIELDWISE)
}

fn is_among(program: &Program, class: ClassId, library_names: &[&str]) -> bool {
    let origin = program.class(class).origin;
    library_names.contains(&origin.name.as_str()) && program.module(origin.module).kind == ModuleKind::Library
}

impl Program {
    /// What must hold for an instance to be valid: its superclasses, and its class at the fields that it is derived
    /// from. Since a derived context is only estimated, just those constraints are given that need no context.
    pub(crate) fn prerequisites(&self, instance: &Instance) -> Vec<ClassConstraint> {
        let class = self.class(instance.head.class);
        let types = crate::types::substitution(&class.parameters, &instance.head.arguments);
        let mut found: Vec<_> = class.superclasses.iter().map(|above| above.substitute(&types)).collect();
        if instance.derived {
            let tycon = instance.head.arguments.last().and_then(Type::head_tycon);
            let tycon = tycon.filter(|_| is_fieldwise(self, instance.head.class));
            let constructors = tycon.into_iter().flat_map(|tycon| self.constructors_of(tycon));
            let fields =
                constructors.flat_map(|&id| &self.constructor(id).fields).filter(|it| !self.is_unlifted(&it.ty));
            found.extend(
                fields.map(|it| ClassConstraint { class: instance.head.class, arguments: vec![it.ty.clone()] }),
            );
            let mut is_variable = |ty: &Type| matches!(ty, Type::Apply(Head::Var(_), _));
            found.retain(|constraint| !constraint.arguments.iter().any(|ty| ty.any(&mut is_variable)));
        }
        found
    }

    pub(crate) fn method_named(&self, class: ClassId, name: Ident) -> Outcome<GlobalId> {
        let class = self.class(class);
        let method = class.methods.iter().find(|&&id| self.origin(Entity::Global(id)).name == name.name.base);
        let message = || format!("`{}` is not a method of `{}`", name.name, class.origin.name);
        method.copied().ok_or_else(|| LoadError::typing(name.span, message()))
    }
}

/// The names that the body of a class or instance defines.
pub(super) fn defined_methods(body: &[Declaration]) -> Outcome<Vec<Ident>> {
    let mut names: Vec<Ident> = Vec::new();
    for member in body {
        match &member.kind {
            DeclarationKind::Function(name, _) if names.iter().any(|earlier| earlier.name == name.name) => {
                return Err(LoadError::defined_twice(*name));
            }
            DeclarationKind::Function(name, _) => names.push(*name),
            DeclarationKind::Pattern(..) => {
                return Err(LoadError::typing(member.span, "a method cannot be defined by a pattern"));
            }
            _ => {}
        }
    }
    Ok(names)
}

fn equations(body: &[Declaration]) -> impl Iterator<Item = &ast::FamilyEquation> {
    body.iter().filter_map(|member| match &member.kind {
        DeclarationKind::TypeInstance(equation) => Some(&**equation),
        _ => None,
    })
}

/// Whether the methods follow the type's structure. With `anyclass` they are the class's defaults.
fn is_structural(strategy: Option<&ast::Strategy>, span: Span) -> Outcome<bool> {
    match strategy {
        Some(ast::Strategy::Via(_)) => Err(LoadError::unsupported(span, "ebb cannot check `deriving via`")),
        Some(ast::Strategy::Anyclass) => Ok(false),
        None | Some(ast::Strategy::Stock | ast::Strategy::Newtype) => Ok(true),
    }
}

/// How many arguments the class's last parameter takes: none for `Eq`, one for `Functor`.
fn parameter_arity(program: &Program, class: ClassId) -> usize {
    let class = program.class(class);
    let Some(&parameter) = class.parameters.last() else { return 0 };
    let mut arity = 0;
    for &method in &class.methods {
        program.global(method).scheme.body.any(&mut |ty| {
            if let Type::Apply(Head::Var(variable), arguments) = ty
                && *variable == parameter
            {
                arity = arity.max(arguments.len());
            }
            false
        });
    }
    let above = class.superclasses.iter().filter(|it| it.arguments.last() == Some(&Type::var(parameter)));
    above.map(|it| parameter_arity(program, it.class)).fold(arity, usize::max)
}
