//! Classes, instances and family equations, of source modules and of the library alike.

use crate::convert::Converter;
use crate::input::{LoadError, Outcome};
use crate::program::{Class, ClassId, Equation, Instance, Origin, Sort, TyConId};
use crate::types::{ClassConstraint, Scheme, Type};
use ebb_library::Namespace;
use ebb_syntax::Symbol;
use ebb_syntax::ast::{self, DeclarationKind, Ident};

pub(crate) fn method_signatures(class: &ast::Class) -> impl Iterator<Item = (Ident, &ast::Type)> {
    let signatures = class.body.iter().filter_map(|member| match &member.kind {
        DeclarationKind::Signature(names, ty) => Some((names, ty)),
        _ => None,
    });
    signatures.flat_map(|(names, ty)| names.iter().map(move |name| (*name, ty)))
}

pub(crate) fn class(
    converter: &mut Converter,
    origin: Origin,
    declared: &ast::Class,
    has_default: impl Fn(Symbol) -> bool,
) -> Outcome<Class> {
    let mut class = Class::empty(origin, converter.bind(&declared.head.parameters));
    class.superclasses = converter.context(&declared.context)?;
    for (name, _) in method_signatures(declared) {
        let method = converter.program.defined_in(origin.module, Namespace::Value, name.name.base);
        let method = method.and_then(|entity| entity.as_global());
        class.methods.extend(method);
        class.defaults.extend(method.filter(|_| has_default(name.name.base)));
    }
    let place = |ident: &Ident| {
        let place = class.parameters.iter().position(|parameter| parameter.name == ident.name.base);
        place.ok_or_else(|| LoadError::typing(ident.span, format!("`{}` is no parameter of the class", ident.name)))
    };
    let places = |idents: &[Ident]| idents.iter().map(place).collect::<Outcome<Vec<_>>>();
    let dependencies = declared.dependencies.iter().map(|it| Ok((places(&it.from)?, places(&it.to)?)));
    class.dependencies = dependencies.collect::<Outcome<_>>()?;
    Ok(class)
}

pub(crate) fn method(converter: &mut Converter, class: ClassId, ty: &ast::Type) -> Outcome<Scheme> {
    let variables = converter.program.class(class).parameters.clone();
    converter.variables.clone_from(&variables);
    let context = vec![ClassConstraint { class, arguments: variables.iter().copied().map(Type::var).collect() }];
    Ok(Scheme { variables, context, body: converter.signature(ty)?.scheme.into_type() }.flattened())
}

/// An instance with no methods yet.
pub(crate) fn instance(converter: &mut Converter, declared: &ast::Instance) -> Outcome<Instance> {
    let class = converter.class(declared.class)?;
    let mut variables = converter.bind(&declared.variables);
    let ((arguments, context), implicit) = converter.collecting(|converter| {
        Ok((converter.convert_all(&declared.arguments)?, converter.context(&declared.context)?))
    })?;
    variables.extend(implicit);
    variables.append(&mut converter.flexible);
    let head = ClassConstraint { class, arguments };
    Ok(Instance { module: converter.module, variables, context, head, derived: false, methods: Vec::new(), span: None })
}

pub(crate) fn equation(converter: &mut Converter, declared: &ast::FamilyEquation) -> Outcome<(TyConId, Equation)> {
    let family = converter.program.resolve_type(converter.module, declared.family)?;
    if converter.program.sort(family) != Sort::Family {
        return Err(LoadError::typing(
            declared.family.span,
            format!("`{}` is not a type family", declared.family.name),
        ));
    }
    let (arguments, mut variables) = converter.collecting(|converter| converter.convert_all(&declared.arguments))?;
    variables.append(&mut converter.flexible);
    converter.variables.clone_from(&variables);
    Ok((family, Equation { variables, arguments, result: converter.convert(&declared.result)?, ordered: false }))
}
