//! Constructors, their tags and their fields as functions of the logic.

use super::{Builtin, Embedding, Theory, signature};
use ebb_haskell::program::{ConId, Form, TyConId};
use ebb_haskell::types::{Head, Type};
use ebb_logic::{FunctionId, Representation, Term, TermKind, Var};
use ebb_syntax::Symbol;
use std::rc::Rc;

impl<'p> Theory<'p> {
    pub fn constructors(&self, tycon: TyConId) -> &'p [ConId] {
        match &self.program.tycon(tycon).form {
            Form::Data(all) => all,
            Form::Newtype(only) => std::slice::from_ref(only),
            _ => &[],
        }
    }

    /// Boxed or unboxed, with two components or more.
    pub fn is_tuple(&self, tycon: TyConId) -> bool {
        let name = self.program.tycon(tycon).origin.name.as_str();
        name.starts_with("(,") || name.starts_with("(#,")
    }

    pub fn component(&mut self, tuple: TyConId, index: usize, value: &Term) -> Term {
        self.field(self.constructors(tuple)[0], index, value)
    }

    /// Whether the constructor only boxes a number or a character, so that both are the same to the logic.
    pub fn is_box(&mut self, constructor: ConId) -> bool {
        let declared = self.program.constructor(constructor);
        let [field] = &declared.fields[..] else { return false };
        let kinds = (self.embedding(declared.tycon), self.embedding_of(&field.ty));
        self.constructors(declared.tycon).len() == 1
            && matches!(
                kinds,
                (Embedding::Integer(_), Embedding::Integer(_))
                    | (Embedding::Char, Embedding::Char)
                    | (Embedding::Real { .. }, Embedding::Real { .. })
            )
    }

    pub fn field(&mut self, constructor: ConId, index: usize, value: &Term) -> Term {
        if self.is_box(constructor) {
            return value.clone();
        }
        Term::apply(self.selector(constructor, index), vec![value.clone()])
    }

    /// Constructors that share a label share its selector.
    fn selector(&mut self, constructor: ConId, index: usize) -> FunctionId {
        let declared = self.program.constructor(constructor);
        let field = &declared.fields[index];
        let key = field.label.map_or(Builtin::Field(constructor, index), |label| Builtin::Label(declared.tycon, label));
        self.builtin(key, |theory| {
            let name = match (field.label, declared.origin.name.as_str(), index) {
                (Some(label), ..) => label.to_string(),
                (None, "(,)", 0) => "fst".to_owned(),
                (None, "(,)", _) => "snd".to_owned(),
                (None, ":", 0) => "head".to_owned(),
                (None, ":", _) => "tail".to_owned(),
                _ if theory.constructors(declared.tycon).len() == 1 => format!("field{}", index + 1),
                _ => format!("field{}Of{}", index + 1, declared.index + 1),
            };
            let whole = theory.representation(&declared.result);
            signature(&name, vec![whole], theory.representation(&field.ty))
        })
    }

    /// Whether the term is one of the fields, or is selected from one.
    pub fn is_part(&self, term: &Term, fields: &[Var]) -> bool {
        let is_selector = |function| {
            self.builtins
                .iter()
                .any(|(key, known)| *known == function && matches!(key, Builtin::Field(..) | Builtin::Label(..)))
        };
        match term.kind() {
            TermKind::Var(variable) => fields.contains(variable),
            TermKind::Apply(function, arguments) => is_selector(*function) && self.is_part(&arguments[0], fields),
            _ => false,
        }
    }

    /// The constructors that have a field of this label, each with the field's place.
    pub fn labelled(&self, tycon: TyConId, label: Symbol) -> Vec<(ConId, usize)> {
        let place = |&each: &ConId| {
            Some((each, self.program.constructor(each).fields.iter().position(|field| field.label == Some(label))?))
        };
        self.constructors(tycon).iter().filter_map(place).collect()
    }

    /// That the value is built by the constructor.
    pub fn has_constructor(&mut self, value: &Term, constructor: ConId) -> Term {
        let declared = self.program.constructor(constructor);
        match self.embedding(declared.tycon) {
            Embedding::Bool if constructor == self.program.known().true_ => value.clone(),
            Embedding::Bool => Term::negation(value.clone()),
            _ if self.constructors(declared.tycon).len() == 1 => Term::bool(true),
            Embedding::Enumeration(_) => Term::equal(value.clone(), Term::int(declared.index)),
            _ => Term::equal(self.tag(value), Term::int(declared.index)),
        }
    }

    pub fn tag(&mut self, value: &Term) -> Term {
        let tag = self
            .builtin(Builtin::Tag, |_| signature("constructorRank", vec![Representation::Boxed], Representation::Int));
        Term::apply(tag, vec![value.clone()])
    }

    /// The constructor's value, if it is a literal of the logic.
    pub fn literal(&mut self, constructor: ConId) -> Option<Term> {
        let declared = self.program.constructor(constructor);
        match self.embedding(declared.tycon) {
            Embedding::Bool => Some(Term::bool(constructor == self.program.known().true_)),
            Embedding::Enumeration(_) => Some(Term::int(declared.index)),
            _ => None,
        }
    }

    /// From the first such term on, every construction and match states its equality with one.
    pub fn construction(&mut self, constructor: ConId, fields: Vec<Term>) -> Term {
        if let Some(literal) = self.literal(constructor) {
            return literal;
        }
        if self.is_box(constructor) && fields.len() == 1 {
            return fields[0].clone();
        }
        let function = self.builtin(Builtin::Constructor(constructor), |theory| {
            theory.constructions.insert(FunctionId(theory.system.functions.len() as u32), constructor);
            theory.revision += 1;
            let declared = theory.program.constructor(constructor);
            let fields = declared.fields.iter().map(|field| theory.representation(&field.ty)).collect();
            signature(declared.origin.name.as_str(), fields, theory.representation(&declared.result))
        });
        Term::apply(function, fields)
    }

    /// The constructors of a type whose values are compared, each of which now has a term.
    pub fn constructors_for_equality(&mut self, ty: &Type) -> &'p [ConId] {
        let Some((tycon, _)) = ty.as_con().filter(|(tycon, _)| self.embedding(*tycon) == Embedding::Data) else {
            return &[];
        };
        let all = self.constructors(tycon);
        all.iter().for_each(|&constructor| drop(self.construction(constructor, Vec::new())));
        all
    }

    /// The applications of constructors in a term.
    pub fn constructions_in(&self, term: &Term) -> Vec<(Term, ConId)> {
        let mut found = Vec::new();
        if !self.constructions.is_empty() {
            term.visit(&mut |part| {
                if let TermKind::Apply(function, _) = part.kind() {
                    found.extend(self.constructions.get(function).map(|&constructor| (part.clone(), constructor)));
                }
            });
        }
        found
    }

    /// What is known of a value that the constructor builds from the fields, apart from measures.
    pub fn structure(&mut self, value: &Term, constructor: ConId, fields: &[Term]) -> Term {
        let mut facts = vec![self.has_constructor(value, constructor)];
        for (index, field) in fields.iter().enumerate() {
            facts.push(Term::equal(field.clone(), self.field(constructor, index, value)));
        }
        if let Some(&function) = self.builtins.get(&Builtin::Constructor(constructor)) {
            facts.push(Term::equal(value.clone(), Term::apply(function, fields.to_vec())));
        }
        Term::and(facts)
    }

    /// The types of a constructor's fields in a value of the given type.
    pub fn field_types(&self, constructor: ConId, ty: &Type) -> Vec<Type> {
        let declared = self.program.constructor(constructor);
        let mut found = Default::default();
        declared.result.matches(ty, &declared.variables, &mut found);
        declared.fields.iter().map(|field| field.ty.substitute(&found)).collect()
    }

    /// The type constructors that its fields mention, and theirs, and so on.
    pub fn reachable(&mut self, tycon: TyConId) -> Rc<[TyConId]> {
        if let Some(known) = self.families.get(&tycon) {
            return known.clone();
        }
        let (mut found, mut waiting) = (Vec::new(), vec![tycon]);
        while let Some(next) = waiting.pop() {
            for field in self.constructors(next).iter().flat_map(|&each| &self.program.constructor(each).fields) {
                visit_tycons(&field.ty, &mut |inner| {
                    if !found.contains(&inner) {
                        found.push(inner);
                        waiting.push(inner);
                    }
                });
            }
        }
        self.families.entry(tycon).or_insert(found.into()).clone()
    }

    pub fn is_recursive(&mut self, tycon: TyConId) -> bool {
        self.reachable(tycon).contains(&tycon)
    }

    /// False of a stream, over which nothing can be proved by induction.
    pub fn has_finite_values(&mut self, tycon: TyConId) -> bool {
        if let Some(&known) = self.finite.get(&tycon) {
            return known;
        }
        let parameters: Vec<Type> = self.program.tycon(tycon).parameters.iter().copied().map(Type::var).collect();
        let finite = self.can_build(&Type::con(tycon, parameters), &mut Vec::new());
        *self.finite.entry(tycon).or_insert(finite)
    }

    fn can_build(&self, ty: &Type, building: &mut Vec<Type>) -> bool {
        match ty {
            Type::Apply(Head::Con(tycon), _) if self.is_tuple(*tycon) => {
                ty.as_con().is_some_and(|(_, parts)| parts.iter().all(|part| self.can_build(part, building)))
            }
            // A nested data type meets ever larger instances of itself.
            _ if building.contains(ty)
                || building.iter().filter(|outer| outer.head_tycon() == ty.head_tycon()).count() > 2 =>
            {
                false
            }
            Type::Apply(Head::Con(tycon), _) => {
                let all = self.constructors(*tycon);
                building.push(ty.clone());
                let mut complete =
                    |&each: &ConId| self.field_types(each, ty).iter().all(|ty| self.can_build(ty, building));
                let finite = all.is_empty() || all.iter().any(&mut complete);
                building.pop();
                finite
            }
            Type::Function(_, result) => self.can_build(result, building),
            _ => true,
        }
    }
}

pub fn visit_tycons(ty: &Type, visit: &mut dyn FnMut(TyConId)) {
    match ty {
        Type::Apply(head, arguments) => {
            if let Head::Con(tycon) = head {
                visit(*tycon);
            }
            arguments.iter().for_each(|argument| visit_tycons(argument, visit));
        }
        Type::Function(parameter, result) => {
            visit_tycons(parameter, visit);
            visit_tycons(result, visit);
        }
        Type::Forall(scheme) => visit_tycons(&scheme.body, visit),
    }
}
