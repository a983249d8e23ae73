//! What a class constraint means for refinements.

use super::{Embedding, Theory, visit_tycons};
use ebb_haskell::program::{ClassId, Form, InstanceId, ModuleKind};
use ebb_haskell::types::{ClassConstraint, TyVar, Type};
use ebb_logic::Sort;

/// Library classes whose laws say that their methods give back only the values that they were given.
const CONSERVATIVE: [&str; 2] = ["Ord", "Show"];
/// Library classes whose parameter generic code takes to be covariant.
const COVARIANT: [&str; 3] = ["Functor", "Monad", "Foldable"];
/// Library types whose `==` and `<` go by their structure.
const STRUCTURAL: [&str; 4] = ["[]", "Maybe", "Either", "NonEmpty"];

impl Theory<'_> {
    /// Notes what a constraint on a rigid variable says of its sort and its variance.
    pub fn learn(&mut self, given: &ClassConstraint) {
        let class = self.program.class(given.class);
        if let Some(variable) = given.arguments.last().and_then(Type::as_var) {
            match self.library_name(class.origin) {
                Some("Num") => drop(self.numeric_variables.entry(variable).or_insert(Sort::Int)),
                Some("Integral") => drop(self.integrals.insert(variable)),
                Some("Fractional") => drop(self.numeric_variables.insert(variable, Sort::Real)),
                Some(name) if COVARIANT.contains(&name) => drop(self.functors.insert(variable)),
                _ => {}
            }
        }
        let actual = class.parameters.iter().copied().zip(given.arguments.iter().cloned()).collect();
        class.superclasses.iter().for_each(|superclass| self.learn(&superclass.substitute(&actual)));
    }

    /// Whether code that is given the constraint takes a type for covariant that is not.
    pub fn feigns_covariance(&mut self, constraint: &ClassConstraint) -> bool {
        let class = self.program.class(constraint.class);
        if self.library_name(class.origin).is_some_and(|name| COVARIANT.contains(&name)) {
            return constraint.arguments.last().is_some_and(|container| self.takes_elements_in(container));
        }
        let actual = class.parameters.iter().copied().zip(constraint.arguments.iter().cloned()).collect();
        class.superclasses.iter().any(|superclass| self.feigns_covariance(&superclass.substitute(&actual)))
    }

    pub fn is_coercible(&self, constraint: &ClassConstraint) -> bool {
        self.library_name(self.program.class(constraint.class).origin) == Some("Coercible")
    }

    pub fn is_integral(&self, variable: TyVar) -> bool {
        self.integrals.contains(&variable)
    }

    /// Whether no method can make a new value of the class's parameter, so that its type may be refined freely.
    pub fn is_parametric(&mut self, class: ClassId, index: usize) -> bool {
        if let Some(&known) = self.parametric.get(&(class, index)) {
            return known;
        }
        let program = self.program;
        let declared = program.class(class);
        let Some(&parameter) = declared.parameters.get(index) else { return false };
        let is_conservative = self.library_name(declared.origin).is_some_and(|name| CONSERVATIVE.contains(&name));
        let is_magic = self.library_name(declared.origin).is_some() && declared.methods.is_empty();
        let mut parametric = declared.methods.iter().all(|&method| {
            let scheme = &program.global(method).scheme;
            !self.polarity(scheme.variables.get(index).copied().unwrap_or(parameter), &scheme.body).positive
        });
        for superclass in &declared.superclasses {
            for (place, argument) in superclass.arguments.iter().enumerate() {
                let mut free = Vec::new();
                argument.free_variables(&mut free);
                parametric &= !free.contains(&parameter) || self.is_parametric(superclass.class, place);
            }
        }
        *self.parametric.entry((class, index)).or_insert(is_conservative || parametric && !is_magic)
    }

    /// Whether the constraint lets its argument be refined freely.
    pub fn permits_refining(&mut self, constraint: &ClassConstraint, index: usize) -> bool {
        let chooses = |instance: InstanceId| {
            let methods = &self.program.instance(instance).methods;
            methods
                .iter()
                .any(|&method| matches!(self.library_name(self.program.global(method).origin), Some("max" | "min")))
        };
        // A newtype's instance may hand the choice to that of its field.
        let choosers: Vec<_> = self.program.source_instances().iter().copied().filter(|&each| chooses(each)).collect();
        let mut held = Vec::new();
        if !choosers.is_empty() {
            constraint.arguments.iter().for_each(|ty| visit_tycons(ty, &mut |tycon| held.push(tycon)));
            held.clone().into_iter().for_each(|tycon| held.extend(self.reachable(tycon).iter()));
        }
        let is_held = |instance: InstanceId| {
            let head = &self.program.instance(instance).head;
            head.class == constraint.class
                && head.arguments.iter().filter_map(Type::head_tycon).all(|tycon| held.contains(&tycon))
        };
        !choosers.into_iter().any(is_held) && self.is_parametric(constraint.class, index)
    }

    /// The instance that meets the constraint, if a user wrote its methods.
    pub fn written_instance(&self, constraint: &ClassConstraint) -> Option<InstanceId> {
        let program = self.program;
        let is_written = |&instance: &InstanceId| {
            let instance = program.instance(instance);
            !instance.derived && program.module(instance.module).kind == ModuleKind::Source
        };
        let is_candidate = |instance: &InstanceId| program.instance(*instance).head.class == constraint.class;
        program.source_instances().iter().find(|instance| is_candidate(instance))?;
        program.instances_for(constraint).first().copied().filter(is_written)
    }

    /// Whether the class's `==` or `<` at this type is the logic's own. NaN spoils that, unless reals are trusted.
    pub fn is_logical(&mut self, class: ClassId, ty: &Type, trust_reals: bool) -> bool {
        self.is_logical_within(class, ty, trust_reals, &mut Vec::new())
    }

    fn is_logical_within(&mut self, class: ClassId, ty: &Type, trust_reals: bool, seen: &mut Vec<Type>) -> bool {
        const DEEPEST: usize = 200;
        let Some((tycon, arguments)) = ty.as_con() else {
            return ty.as_var().is_some() && (trust_reals || self.sort_of_type(ty) != Sort::Real);
        };
        let constraint = ClassConstraint { class, arguments: vec![ty.clone()] };
        if seen.contains(ty) {
            return true;
        }
        if seen.len() > DEEPEST || self.written_instance(&constraint).is_some() || self.has_narrow_ratio(ty) {
            return false;
        }
        seen.push(ty.clone());
        let name = self.library_name(self.program.tycon(tycon).origin);
        let parts = match self.embedding(tycon) {
            Embedding::Real { floating } => return trust_reals || !floating,
            Embedding::Set if self.program.class(class).origin.name == "Eq" => arguments.to_vec(),
            Embedding::Set => return false,
            Embedding::Data if self.is_tuple(tycon) || name.is_some_and(|name| STRUCTURAL.contains(&name)) => {
                arguments.to_vec()
            }
            Embedding::Data if name.is_some() => return false,
            // The fields are not in view.
            Embedding::Data if matches!(self.program.tycon(tycon).form, Form::Family | Form::Opaque) => return false,
            Embedding::Data => self.constructors(tycon).iter().flat_map(|&each| self.field_types(each, ty)).collect(),
            _ => return true,
        };
        parts.iter().all(|part| self.is_logical_within(class, part, trust_reals, seen))
    }
}
