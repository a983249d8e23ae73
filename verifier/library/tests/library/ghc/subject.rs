//! Chooses the functions to run, and a type without variables for each.

use super::forbids_every_call;
use super::sample::{Sampler, int};
use crate::logic::{Specs, ValueSpec};
use crate::types::{Scheme, Substitution, Type};
use ebb_library::{Entity, Namespace};
use ebb_syntax::annotation;
use std::collections::{BTreeMap, BTreeSet};

/// Every function that these export is run, with a spec or without, so that a missing precondition shows.
const SURVEYED: &str = "Prelude Numeric Control.Monad Data.Bits Data.Char Data.Either Data.Foldable Data.Function \
    Data.Ix Data.List GHC.List Data.List.NonEmpty Data.Maybe Data.Ord Data.Ratio Data.Traversable Data.Tuple \
    Data.Array Data.Array.IArray Data.Array.MArray \
    Data.Set Data.IntSet Data.Map Data.Map.Strict Data.IntMap Data.IntMap.Strict Data.Sequence \
    Data.Vector Data.Vector.Generic Data.Vector.Unboxed Data.Vector.Storable Data.Vector.Primitive \
    Data.Vector.Mutable Data.Vector.Generic.Mutable Data.Vector.Unboxed.Mutable Data.Vector.Storable.Mutable \
    Data.Vector.Primitive.Mutable Data.ByteString Data.ByteString.Char8 Data.ByteString.Lazy \
    Data.ByteString.Lazy.Char8 Data.ByteString.Short Data.ByteString.Unsafe \
    Data.Text Data.Text.Lazy Data.Text.Encoding Data.Text.Lazy.Encoding";

/// The partial functions whose preconditions are built into the verifier.
const BUILT_IN: &str = "div mod quot rem divMod quotRem recip / succ pred error errorWithoutStackTrace undefined";

/// The classes that `Int` is a good instance of, and those that constrain only the elements of a container.
const OF_INT: &str = "Eq Ord Show Read Num Real Integral Enum Bounded Ix Bits FiniteBits NFData Unbox Prim Storable";

pub struct Subject<'a> {
    pub entity: Entity<'static>,
    /// A module that exports it.
    pub import: &'static str,
    pub ty: Type,
    pub signature: Option<&'a annotation::Type>,
    pub spec: Option<&'a ValueSpec>,
}

/// The subjects, and the functions with a signature that cannot be run.
pub fn subjects(specs: &Specs) -> (Vec<Subject<'_>>, Vec<Entity<'static>>) {
    let library = &specs.library;
    let exports = |module| library.exports(module).map(move |export| (export.entity, module));
    let is_installed = |module: &&str| library.package(module) != Some("liquid-prelude");
    let importable: BTreeMap<_, _> = library.modules().filter(is_installed).flat_map(exports).collect();
    let surveyed: BTreeSet<_> = SURVEYED.split_whitespace().flat_map(exports).map(|(entity, _)| entity).collect();
    let (mut subjects, mut left_out) = (Vec::new(), Vec::new());
    for (&entity, &import) in importable.iter().filter(|(entity, _)| entity.namespace == Namespace::Value) {
        let spec = specs.values.get(&(entity.module, entity.name));
        let is_wanted = surveyed.contains(&entity) || spec.is_some_and(ValueSpec::is_testable);
        let Some(scheme) = is_wanted.then(|| Scheme::of(library, entity)).flatten() else { continue };
        let mut is_covered = false;
        for signature in spec.iter().flat_map(|spec| &spec.signatures) {
            let mut substitution = Substitution::default();
            substitution.unify(&specs.shape(entity.module, signature).unwrap(), &scheme.body);
            let is_free =
                |leaf: &&Type| matches!(leaf, Type::Var(_)) <= matches!(substitution.apply(leaf), Type::Var(_));
            is_covered |= scheme.body.leaves().iter().all(is_free);
            match instantiate(&scheme, substitution).filter(|ty| !allocates(entity, ty)) {
                Some(ty) => subjects.push(Subject { entity, import, ty, signature: Some(signature), spec }),
                None if forbids_every_call(signature) => {}
                None => left_out.push(entity),
            }
        }
        // Nothing is promised of these; and an action without a spec may touch files.
        let is_wild = is_among(entity.name, BUILT_IN)
            || spec.is_some_and(|spec| ["loops", "throws", "partial", "coerces"].iter().any(|word| spec.has(word)));
        let has_effects = mentions(&scheme.body, "GHC.Types.IO") || mentions(&scheme.body, "GHC.Ptr.Ptr");
        if !is_covered && !is_wild && !has_effects {
            let ty = instantiate(&scheme, Substitution::default());
            let is_new = |ty: &Type| !subjects.iter().any(|known| known.entity == entity && known.ty == *ty);
            subjects.extend(ty.filter(is_new).map(|ty| Subject { entity, import, ty, signature: None, spec }));
        }
    }
    (subjects, left_out)
}

/// The size of a fresh block cannot be observed.
fn allocates(entity: Entity<'_>, ty: &Type) -> bool {
    let starts = |start| entity.name.starts_with(start);
    mentions(ty, "GHC.Ptr.Ptr")
        && (entity.name.contains("alloc") || ["new", "with", "use", "unsafeUse"].into_iter().any(starts))
}

fn mentions(ty: &Type, constructor: &str) -> bool {
    ty.leaves().contains(&&Type::con(constructor))
}

fn is_among(name: &str, names: &str) -> bool {
    names.split_whitespace().any(|listed| listed == name)
}

/// Gives each variable a type that meets its constraints, if all the types that result can be sampled.
fn instantiate(scheme: &Scheme, mut substitution: Substitution) -> Option<Type> {
    let mut context: Vec<_> = scheme.context.iter().filter_map(instance).collect();
    context.sort_by_key(|(priority, ..)| *priority);
    if context.len() < scheme.context.iter().filter(|constraint| **constraint != Type::con("()")).count() {
        return None;
    }
    for (_, constrained, choice) in context {
        substitution.unify(constrained, &choice);
    }
    let ty = ground(&substitution.apply(&scheme.body));
    let mut sampler = Sampler { random: fastrand::Rng::with_seed(0), landmarks: Vec::new() };
    (0..20).all(|_| sampler.sample(&ty).is_some()).then_some(ty)
}

/// The type to put for a constraint's first argument. Where constraints disagree, the lowest number wins.
fn instance(constraint: &Type) -> Option<(u8, &Type, Type)> {
    let (class, arguments) = constraint.constructed();
    let (priority, choice) = match class.rsplit('.').next()? {
        "Fractional" | "Floating" | "RealFrac" | "RealFloat" => (0, Type::con("GHC.Types.Double")),
        "Monoid" | "Semigroup" | "IsString" => (0, Type::con("[]").applied([Type::con("GHC.Types.Char")])),
        "Foldable" | "Traversable" => (0, Type::con("[]")),
        "Alternative" | "MonadPlus" | "MonadFail" => (0, Type::con("GHC.Maybe.Maybe")),
        "Functor" | "Applicative" | "Monad" | "PrimMonad" => (1, Type::con("GHC.Types.IO")),
        "Vector" => (0, Type::con("Data.Vector.Vector")),
        "MVector" => (0, Type::con("Data.Vector.Mutable.MVector")),
        "IArray" => (0, Type::con("GHC.Arr.Array")),
        "MArray" => (0, Type::con("GHC.IOArray.IOArray")),
        name if is_among(name, OF_INT) => (1, int()),
        _ => return None,
    };
    Some((priority, arguments.first()?, choice))
}

/// Reduces the type families, and puts `Int` for the variables that are left.
fn ground(ty: &Type) -> Type {
    let (head, arguments) = ty.spine();
    let (name, _) = ty.constructed();
    let mut arguments: Vec<_> = arguments.into_iter().map(ground).collect();
    if name == "Data.Vector.Generic.Base.Mutable" {
        return ground(&Type::con("Data.Vector.Mutable.MVector").applied(arguments.drain(1..)));
    }
    if (name.ends_with(".MVector") || name.contains("Mutable")) && !arguments.is_empty() {
        arguments[0] = Type::con("GHC.Prim.RealWorld");
    }
    match head {
        Type::Var(_) if arguments.is_empty() => int(),
        Type::Var(_) => Type::con("GHC.Types.IO").applied(arguments),
        _ => head.clone().applied(arguments),
    }
}
