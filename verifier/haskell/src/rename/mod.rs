//! Resolves the names and operators in code, sorts its bindings, and removes the sugar that needs no types.

mod binding;
mod expression;
mod item;
mod pattern;
mod statement;
pub(crate) mod tree;

pub(crate) use pattern::pattern_variables;

use crate::Era;
use crate::convert::{Converter, Signature};
use crate::core::LocalId;
use crate::declare::Source;
use crate::input::{ErrorKind, LoadError, Outcome};
use crate::program::{Entity, GlobalId, ModuleId, Program};
use crate::types::TyVar;
use ebb_library::Namespace;
use ebb_syntax::ast::{self, Ident};
use ebb_syntax::fixity::Fixity;
use ebb_syntax::{Name, Span, Symbol};
use rustc_hash::FxHashMap;
use tree::{LocalName, Term, Variable};

/// How deeply core may nest. Each element of a list, statement, clause, binding or operator counts as one level.
const DEEPEST: usize = 5000;

pub(crate) struct Renamer<'a> {
    program: &'a Program,
    module: ModuleId,
    source: &'a Source,
    pub types: Converter<'a>,
    /// Indexed by [`LocalId`].
    pub locals: Vec<LocalName>,
    /// The innermost last.
    in_scope: FxHashMap<Symbol, Vec<LocalId>>,
    /// The names in `in_scope`, in the order in which they entered.
    trail: Vec<Symbol>,
    fixities: FxHashMap<LocalId, Fixity>,
    /// The `let` and `where` blocks whose right-hand sides are being renamed, the innermost last.
    blocks: Vec<Block>,
    /// For the variables of those blocks: the place in `blocks`, and that of the binding in its block.
    sites: FxHashMap<LocalId, (usize, usize)>,
    globals: FxHashMap<Name, GlobalId>,
    prelude: FxHashMap<&'static str, GlobalId>,
    mentions: Vec<GlobalId>,
    /// Under `MonoLocalBinds`, each use of a local or of an own value without a signature.
    used: Option<Vec<Variable>>,
    scoped_type_variables: bool,
    depth: usize,
}

struct Block {
    current: usize,
    /// For each binding, those that it mentions.
    edges: Vec<Vec<usize>>,
}

impl<'a> Renamer<'a> {
    pub fn new(program: &'a Program, module: ModuleId) -> Self {
        let source = &program.sources[&module];
        let has = |extension| source.syntax.extensions.has(extension);
        // Today's GHC has the extension on unless an older language is asked for.
        let by_default = program.era == Era::Modern && !has("Haskell2010") && !has("Haskell98");
        Self {
            program,
            module,
            source,
            types: Converter::new(program, module),
            locals: Vec::new(),
            in_scope: FxHashMap::default(),
            trail: Vec::new(),
            fixities: FxHashMap::default(),
            blocks: Vec::new(),
            sites: FxHashMap::default(),
            globals: FxHashMap::default(),
            prelude: FxHashMap::default(),
            mentions: Vec::new(),
            used: has("MonoLocalBinds").then(Vec::new),
            scoped_type_variables: has("ScopedTypeVariables") || by_default,
            depth: 0,
        }
    }

    fn has(&self, extension: &str) -> bool {
        self.source.syntax.extensions.has(extension)
    }

    /// Whatever `rename` puts in scope leaves it afterwards.
    fn scoped<T>(&mut self, rename: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let (values, types, depth) = (self.trail.len(), self.types.variables.len(), self.depth);
        let result = rename(self);
        for name in self.trail.drain(values..) {
            self.in_scope.get_mut(&name).and_then(Vec::pop);
        }
        self.types.variables.truncate(types);
        self.depth = depth;
        result
    }

    /// Counts levels of core until the enclosing [`Self::scoped`] ends.
    fn descend(&mut self, levels: usize, span: Span) -> Outcome<()> {
        self.depth += levels;
        if self.depth > DEEPEST {
            let message = format!("more than {DEEPEST} elements, statements, clauses or operators in one expression");
            return Err(LoadError::new(ErrorKind::Limit, span, message));
        }
        Ok(())
    }

    fn fresh(&mut self, span: Span) -> LocalId {
        self.locals.push(LocalName { name: None, span });
        LocalId(self.locals.len() as u32 - 1)
    }

    /// The locals from `first` on are bound together, so their names must differ.
    fn bind(&mut self, ident: Ident, first: LocalId) -> Outcome<LocalId> {
        if self.local_named(ident.name).is_some_and(|earlier| earlier >= first) {
            return Err(LoadError::defined_twice(ident));
        }
        let local = self.next_local();
        self.locals.push(LocalName { name: Some(ident.name.base), span: ident.span });
        self.in_scope.entry(ident.name.base).or_default().push(local);
        self.trail.push(ident.name.base);
        Ok(local)
    }

    fn next_local(&self) -> LocalId {
        LocalId(self.locals.len() as u32)
    }

    fn local_named(&self, name: Name) -> Option<LocalId> {
        self.in_scope.get(&name.base).filter(|_| name.qualifier.is_none())?.last().copied()
    }

    fn variable(&mut self, ident: Ident) -> Outcome<Term> {
        if ident.name.is_constructor() {
            return Ok(Term::construct(self.program.resolve_constructor(self.module, ident)?, Vec::new(), ident.span));
        }
        if let Some(local) = self.local_named(ident.name) {
            if let Some(&(block, binding)) = self.sites.get(&local) {
                let Block { current, edges } = &mut self.blocks[block];
                edges[*current].push(binding);
            }
            self.used.iter_mut().for_each(|used| used.push(Variable::Local(local)));
            return Ok(Term::local(local, ident.span));
        }
        let id = match self.globals.get(&ident.name) {
            Some(id) => *id,
            None => self.program.resolve_global(self.module, ident)?,
        };
        if self.globals.insert(ident.name, id).is_none() && !self.is_own(id) {
            self.program.global(id);
            self.program.check_readable(Entity::Global(id), ident)?;
        }
        Ok(self.global(id, ident.span))
    }

    fn global(&mut self, id: GlobalId, span: Span) -> Term {
        if self.is_own(id) && !self.source.signed.contains_key(&id) {
            self.mentions.push(id);
            self.used.iter_mut().for_each(|used| used.push(Variable::Global(id)));
        }
        Term::global(id, span)
    }

    fn is_own(&self, id: GlobalId) -> bool {
        self.program.origin(Entity::Global(id)).module == self.module
    }

    /// What the standard `Prelude` exports by that name, whatever is in scope.
    fn prelude_global(&mut self, name: &'static str) -> Option<GlobalId> {
        let id = self.prelude.get(name).copied().or_else(|| self.program.library_global("Prelude", name))?;
        self.prelude.insert(name, id);
        Some(id)
    }

    fn call(&mut self, name: &'static str, arguments: Vec<Term>, span: Span) -> Outcome<Term> {
        let id = self.prelude_global(name).ok_or_else(|| LoadError::lacking(name, span))?;
        Ok(Term::global(id, span).apply(arguments, span))
    }

    fn fixity(&self, operator: Ident) -> Fixity {
        match self.local_named(operator.name) {
            Some(local) => self.fixities.get(&local).copied().unwrap_or(Fixity::DEFAULT),
            None => self.program.fixity(self.module, Namespace::Value, operator.name),
        }
    }

    /// Looked up beforehand, since renaming the operands needs `self`.
    fn fixities_in<T>(&self, elements: &[ebb_syntax::fixity::Element<T>]) -> FxHashMap<Name, Fixity> {
        let mut found = FxHashMap::default();
        for element in elements {
            if let ebb_syntax::fixity::Element::Operator(operator) = element {
                found.entry(operator.name).or_insert_with(|| self.fixity(*operator));
            }
        }
        found
    }

    fn signature(&mut self, ty: &ast::Type) -> Outcome<Signature> {
        let Signature { scheme, scoped } = self.types.signature(ty)?;
        Ok(Signature { scheme: scheme.map(|ty| self.program.normalise(ty)), scoped })
    }

    fn scope_type_variables(&mut self, variables: &[TyVar]) {
        if self.scoped_type_variables {
            self.types.variables.extend(variables);
        }
    }
}

impl LoadError {
    pub(crate) fn lacking(name: &str, span: Span) -> Self {
        Self::unsupported(span, format!("this needs `{name}`, which the library lacks"))
    }
}
