//! Data types, synonyms and families, of source modules and of the library alike.

use crate::convert::Converter;
use crate::input::{LoadError, Outcome};
use crate::program::{ConId, Constructor, Field, Form, ModuleId, Origin, Program, TyCon, TyConId, variable_name};
use crate::types::{Scheme, Type};
use ebb_library::Namespace;
use ebb_syntax::Symbol;
use ebb_syntax::ast::{self, DeclarationKind, Strictness, TypeKind};

/// Where a constructor belongs.
pub(crate) struct Place {
    pub origin: Origin,
    pub tycon: TyConId,
    pub index: usize,
    /// The declaration's head, as a type.
    pub result: Type,
}

pub(crate) fn tycon(converter: &mut Converter, origin: Origin, declaration: &DeclarationKind) -> Outcome<TyCon> {
    let program = converter.program;
    let (parameters, form) = match declaration {
        DeclarationKind::Data(data) => {
            let mut parameters = converter.bind(&data.head.parameters);
            let mut kind = data.kind.as_ref();
            while let Some(TypeKind::Function(_, rest) | TypeKind::Forall(_, rest)) = kind.map(|kind| &kind.kind) {
                if kind.is_some_and(|kind| matches!(kind.kind, TypeKind::Function(..))) {
                    parameters.push(program.fresh_tyvar(variable_name(parameters.len())));
                }
                kind = Some(rest);
            }
            (parameters, form(program, origin, data))
        }
        DeclarationKind::Synonym(head, body) => {
            (converter.bind(&head.parameters), Form::Synonym(converter.convert(body)?))
        }
        DeclarationKind::Family(family) => (converter.bind(&family.head.parameters), Form::Family),
        _ => (Vec::new(), Form::Opaque),
    };
    Ok(TyCon { origin, parameters, form })
}

pub(crate) fn form(program: &Program, origin: Origin, data: &ast::Data) -> Form {
    let id = |it: &ast::Constructor| program.defined_in(origin.module, Namespace::Value, it.name.name.base);
    let constructors: Vec<ConId> = data.constructors.iter().filter_map(|it| id(it)?.as_constructor()).collect();
    match constructors.as_slice() {
        [] if origin.span.is_none() => Form::Opaque,
        [only] if data.newtype => Form::Newtype(*only),
        _ => Form::Data(constructors),
    }
}

pub(crate) fn constructor(converter: &mut Converter, data: &ast::Data, place: Place) -> Outcome<Constructor> {
    let Place { origin, tycon, index, result: head } = place;
    let (program, declared) = (converter.program, &data.constructors[index]);
    if data.newtype && (data.constructors.len() != 1 || declared.fields.len() != 1) {
        return Err(LoadError::typing(declared.span, "a newtype has one constructor, with one field"));
    }
    converter.variables.clear();
    if declared.result.is_none() {
        head.free_variables(&mut converter.variables);
    }
    converter.bind(&declared.variables);
    let strict_data = program.sources.get(&origin.module).is_some_and(|it| it.syntax.extensions.has("StrictData"));
    let parts = |converter: &mut Converter| {
        let context = converter.context(&declared.context)?;
        let mut fields = Vec::new();
        for field in &declared.fields {
            let ty = program.normalise_in(origin.module, converter.value_type(&field.ty)?);
            let strict = field.strictness == Strictness::Strict
                || field.strictness == Strictness::Unmarked && strict_data && !data.newtype
                || program.is_unlifted(&ty);
            fields.push(Field { label: field.label.map(|label| label.name.base), strict, ty });
        }
        let result = declared.result.as_ref().map_or(Ok(head.clone()), |result| converter.value_type(result))?;
        Ok((context, fields, result))
    };
    let ((context, fields, result), implicit) =
        if declared.result.is_some() { converter.collecting(parts)? } else { (parts(converter)?, Vec::new()) };
    if result.head_tycon() != head.head_tycon() {
        let message = format!("`{}` must return a value of `{}`", origin.name, data.head.name.name);
        return Err(LoadError::typing(declared.span, message));
    }
    let variables = [converter.variables.as_slice(), &implicit].concat();
    Ok(Constructor { origin, tycon, index, variables, context, fields, result })
}

/// The type of a field's selector.
pub(crate) fn selector(program: &Program, tycon: TyConId, label: Symbol) -> Option<Scheme> {
    program.constructors_of(tycon).iter().find_map(|&id| {
        let constructor = program.constructor(id);
        let field = constructor.fields.iter().find(|field| field.label == Some(label))?;
        let field = Scheme::of(&program.refresh(&field.ty));
        let body = Type::function(constructor.result.clone(), field.body);
        let mut variables = Vec::new();
        constructor.result.free_variables(&mut variables);
        variables.extend(field.variables);
        Some(Scheme { variables, context: field.context, body })
    })
}

impl Program {
    /// The family's arguments, if the type is that of a `data instance`.
    pub(crate) fn data_instance_head(&self, tycon: TyConId) -> &[Type] {
        let source = self.sources.get(&self.tycon(tycon).origin.module);
        source.and_then(|source| source.data_instances.get(&tycon)?.as_con()).map_or(&[], |(_, arguments)| arguments)
    }

    /// The library's types are in normal form already, and reducing them would read more of it.
    pub(crate) fn normalise_in(&self, module: ModuleId, ty: Type) -> Type {
        if self.sources.contains_key(&module) { self.normalise(&ty) } else { ty }
    }
}
