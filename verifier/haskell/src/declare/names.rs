//! Numbers what a module defines, and puts it in scope.

use super::{Declarer, class};
use crate::input::{LoadError, Outcome};
use crate::program::{ClassId, Entity, GlobalId, Origin, Sort, TyConId};
use crate::rename::pattern_variables;
use ebb_library::Namespace;
use ebb_syntax::Symbol;
use ebb_syntax::ast::{self, DeclarationKind, Ident};

impl<'a> Declarer<'a> {
    /// Types and classes, with their constructors, fields and methods.
    pub(super) fn name_types(&mut self) -> Outcome<()> {
        for declaration in &self.syntax.declarations {
            match &declaration.kind {
                DeclarationKind::Data(data) => {
                    let id = self.name_type(data.head.name, None, Sort::Generative)?;
                    self.name_constructors(data, id)?;
                    self.data.push((id, data, None));
                }
                DeclarationKind::Synonym(head, _) => drop(self.name_type(head.name, None, Sort::Synonym)?),
                DeclarationKind::Family(family) => self.name_family(family, None)?,
                DeclarationKind::Class(declared) => {
                    let id = self.name_type(declared.head.name, None, Sort::Class)?;
                    for (name, _) in class::method_signatures(declared) {
                        self.name_global(name, Some(id))?;
                    }
                    for member in &declared.body {
                        if let DeclarationKind::Family(family) = &member.kind {
                            self.name_family(family, Some(id))?;
                        }
                    }
                }
                _ => {}
            }
        }
        for declaration in self.with_members() {
            match &declaration.kind {
                DeclarationKind::Fixity(fixity, names) => {
                    self.source().scope.fixities.extend(names.iter().map(|name| (name.name.base, *fixity)));
                }
                // The constructors of an instance get a type of their own, which no name stands for.
                DeclarationKind::DataInstance(head, data) => {
                    let family = self.program.resolve_type(self.module, data.head.name)?;
                    let id = self.program.add_type(self.origin(data.head.name), None, Sort::Generative);
                    self.program.module_mut(self.module).declared.tycons.push(id);
                    self.name_constructors(data, family)?;
                    self.data.push((id, data, Some(head)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn name_values(&mut self) -> Outcome<()> {
        for (place, declaration) in self.syntax.declarations.iter().enumerate() {
            self.program.module_mut(self.module).declared.extents.push(declaration.span);
            match &declaration.kind {
                DeclarationKind::Function(name, _) | DeclarationKind::ForeignImport(name, _) => {
                    self.name_global(*name, None)?;
                }
                DeclarationKind::Pattern(pattern, _) => {
                    let variables = pattern_variables(self.program, self.module, pattern)?;
                    if variables.len() != 1 {
                        let names: Vec<_> = variables.iter().map(|variable| variable.name.base.as_str()).collect();
                        let name = Symbol::new(&format!("({})", names.join(", ")));
                        let origin = Origin { module: self.module, name, span: Some(pattern.span) };
                        let id = self.program.add_global(origin, None);
                        self.program.module_mut(self.module).declared.globals.push(id);
                        self.source().matched.insert(place, id);
                    }
                    for variable in variables {
                        self.name_global(variable, None)?;
                    }
                }
                _ => {}
            }
        }
        let mut globals = std::mem::take(&mut self.program.module_mut(self.module).declared.globals);
        globals.sort_by_key(|&id| self.program.origin(Entity::Global(id)).span);
        self.program.module_mut(self.module).declared.globals = globals;
        Ok(())
    }

    fn origin(&self, name: Ident) -> Origin {
        Origin { module: self.module, name: name.name.base, span: Some(name.span) }
    }

    fn enter(&mut self, name: Ident, entity: Entity) -> Outcome<()> {
        let earlier = self.source().scope.own.insert((entity.namespace(), name.name.base), entity);
        earlier.map_or(Ok(()), |_| Err(LoadError::defined_twice(name)))
    }

    fn name_type(&mut self, name: Ident, parent: Option<TyConId>, sort: Sort) -> Outcome<TyConId> {
        let id = self.program.add_type(self.origin(name), parent, sort);
        let declared = &mut self.program.module_mut(self.module).declared;
        match sort {
            Sort::Class => declared.classes.push(ClassId(id.0)),
            _ => declared.tycons.push(id),
        }
        self.enter(name, Entity::Type(id)).map(|()| id)
    }

    fn name_family(&mut self, family: &ast::Family, parent: Option<TyConId>) -> Outcome<()> {
        self.name_type(family.head.name, parent, if family.data { Sort::Generative } else { Sort::Family }).map(drop)
    }

    fn name_global(&mut self, name: Ident, parent: Option<TyConId>) -> Outcome<GlobalId> {
        let id = self.program.add_global(self.origin(name), parent);
        self.program.module_mut(self.module).declared.globals.push(id);
        self.enter(name, Entity::Global(id)).map(|()| id)
    }

    fn name_constructors(&mut self, data: &'a ast::Data, parent: TyConId) -> Outcome<()> {
        for constructor in &data.constructors {
            let id = self.program.add_constructor(self.origin(constructor.name), Some(parent));
            self.enter(constructor.name, Entity::Constructor(id))?;
            for label in constructor.fields.iter().filter_map(|field| field.label) {
                let earlier = self.own(Namespace::Value, label.name.base);
                let is_shared = earlier.is_some_and(|earlier| {
                    let in_this = self.program.origin(earlier).span.is_some_and(|span| constructor.span.contains(span));
                    self.program.parent(earlier) == Some(parent) && !in_this
                });
                if !is_shared && earlier.is_some() && self.syntax.extensions.has("DuplicateRecordFields") {
                    let message = format!("ebb cannot check two records that both have the field `{}`", label.name);
                    return Err(LoadError::unsupported(label.span, message));
                }
                if !is_shared {
                    self.name_global(label, Some(parent))?;
                }
            }
        }
        Ok(())
    }
}
