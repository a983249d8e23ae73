//! Between the heap and finite trees.

use super::heap::{Builtin, Cell};
use super::{Machine, Ref, Step, Stop, Value};
use crate::tree::Tree;
use ebb_haskell::Program;
use ebb_haskell::program::{ConId, Form};
use ebb_haskell::types::{Substitution, Type};
use std::rc::Rc;

/// Trees are walked by recursion, so a deeper value counts as too large. A list's length is not depth.
const MAX_TREE_DEPTH: u32 = 400;
/// How much of an argument a trace shows.
const PEEK_DEPTH: u32 = 8;

impl<'p> Machine<'p> {
    /// Evaluates a value completely, from left to right.
    pub fn normalise(&mut self, cell: Ref, ty: &Type) -> Step<'p, Tree> {
        self.normalise_within(cell, ty, MAX_TREE_DEPTH)
    }

    pub fn normalise_value(&mut self, value: Value<'p>, ty: &Type) -> Step<'p, Tree> {
        let cell = self.heap.done(value);
        self.normalise(cell, ty)
    }

    /// Puts a tree on the heap. A call in it is made at once, but only to weak head normal form.
    pub fn inject(&mut self, tree: &Tree) -> Step<'p, Ref> {
        self.linker.count(1);
        let parts = tree.parts().iter().map(|part| self.inject(part)).collect::<Step<Vec<Ref>>>()?;
        let value = match tree {
            Tree::Integer(number) => Value::integer(number.clone()),
            Tree::Real(number) => Value::Real(*number),
            Tree::Char(point) => Value::Char(*point),
            Tree::Data(id, _) if self.is_newtype(*id) => return Ok(parts[0]),
            Tree::Data(id, _) => Value::Data(*id, parts.into()),
            Tree::List(_) | Tree::String(_) | Tree::Collection(_) => self.list(&parts),
            Tree::Constant(_) => Value::Builtin(Rc::new(Builtin::Constant(parts[0])), Vec::new()),
            Tree::Call(global, _) => {
                let function = self.global(*global, &[], &self.program.global(*global).scheme.body, None)?;
                self.apply(function, &parts)?
            }
            Tree::Unknown => return super::unsupported("a value that is not known"),
        };
        Ok(self.heap.done(value))
    }

    /// What has been evaluated so far.
    pub(super) fn peek(&self, cell: Ref) -> Tree {
        self.peek_within(cell, PEEK_DEPTH)
    }

    fn peek_within(&self, cell: Ref, depth: u32) -> Tree {
        let known = self.program.known();
        match self.heap.get(cell) {
            Cell::Done(Value::Data(id, _)) if *id == known.nil => Tree::List(Vec::new()),
            Cell::Done(Value::Data(id, fields)) if depth > 0 => {
                let mut parts: Vec<Tree> = fields.iter().map(|field| self.peek_within(*field, depth - 1)).collect();
                match &mut parts[..] {
                    [first, Tree::List(rest)] if *id == known.cons => {
                        Tree::List(std::iter::once(first.clone()).chain(rest.drain(..)).collect())
                    }
                    _ => Tree::Data(*id, parts),
                }
            }
            Cell::Done(value) => leaf(value),
            _ => Tree::Unknown,
        }
    }

    fn normalise_within(&mut self, cell: Ref, ty: &Type, depth: u32) -> Step<'p, Tree> {
        self.spend(1)?;
        let depth = depth.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        let known = self.program.known();
        if let Some((_, list)) = collection(self.program, ty) {
            return Ok(Tree::Collection(self.normalise_within(cell, &list, depth)?.parts().to_vec()));
        }
        if let Some(Form::Newtype(id)) = ty.as_con().map(|(tycon, _)| &self.program.tycon(tycon).form) {
            let field = self.normalise_within(cell, &field_types(self.program, *id, ty)[0], depth)?;
            return Ok(Tree::Data(*id, vec![field]));
        }
        match self.force(cell)? {
            Value::Data(id, mut fields) if id == known.nil || id == known.cons => {
                let element = field_types(self.program, known.cons, ty).swap_remove(0);
                let mut elements = Vec::new();
                while let [first, rest] = *fields {
                    elements.push(self.normalise_within(first, &element, depth)?);
                    let Value::Data(_, next) = self.force(rest)? else { break };
                    fields = next;
                }
                let is_text = element.as_con().is_some_and(|(tycon, _)| tycon == known.char);
                Ok(if is_text { Tree::String(elements) } else { Tree::List(elements) })
            }
            Value::Data(id, fields) => {
                let typed = fields.iter().zip(field_types(self.program, id, ty));
                let parts = typed.map(|(field, ty)| self.deeper(|this| this.normalise_within(*field, &ty, depth)));
                Ok(Tree::Data(id, parts.collect::<Step<_>>()?))
            }
            value => Ok(leaf(&value)),
        }
    }
}

/// The types of a constructor's fields in a value of the type `whole`.
pub(crate) fn field_types(program: &Program, constructor: ConId, whole: &Type) -> Vec<Type> {
    let constructor = program.constructor(constructor);
    let mut found = Substitution::default();
    constructor.result.matches(whole, &constructor.variables, &mut found);
    constructor.fields.iter().map(|field| field.ty.substitute(&found)).collect()
}

/// `Set` and `Map` are ascending lists here. Gives the type of an element, and of that list.
pub(crate) fn collection(program: &Program, ty: &Type) -> Option<(Type, Type)> {
    let (tycon, arguments) = ty.as_con()?;
    let origin = program.tycon(tycon).origin;
    let element = match arguments {
        _ if origin.span.is_some() => return None,
        [element] if origin.name == "Set" => element.clone(),
        [_, _] if origin.name == "Map" => Type::con(program.tuple(2).0, arguments),
        _ => return None,
    };
    Some((element.clone(), Type::con(program.known().list, [element])))
}

fn leaf(value: &Value) -> Tree {
    match value {
        Value::Integer(number) => Tree::Integer((**number).clone()),
        Value::Real(number) => Tree::Real(*number),
        Value::Char(point) => Tree::Char(*point),
        _ => Tree::Unknown,
    }
}
