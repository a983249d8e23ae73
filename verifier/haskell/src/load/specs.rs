//! Finds the spec and qualifier files of the loaded modules, and follows `import` and `include` annotations.

use super::{Loader, module_path};
use crate::Era;
use crate::input::{ErrorKind, LoadError, Outcome};
use crate::program::{ModuleId, ModuleKind};
use ebb_syntax::annotation::AnnotationKind;
use ebb_syntax::{Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::time::Instant;

struct Search<'a, 'b> {
    loader: &'b mut Loader<'a>,
    /// The root's own directory, then the include path.
    directories: Vec<PathBuf>,
    /// For each module name, the files of annotations that it has.
    found: FxHashMap<Symbol, Vec<ModuleId>>,
    /// The library modules whose sources have been looked for.
    annotated: FxHashSet<Symbol>,
    by_path: FxHashMap<PathBuf, ModuleId>,
    followed: FxHashSet<ModuleId>,
    /// The modules, each after those that it reaches first.
    order: Vec<ModuleId>,
}

/// Runs once the root is typed, so that cycles through annotations do no harm.
pub(super) fn load(loader: &mut Loader, root_path: &Path) -> Outcome<()> {
    let mut directories: Vec<_> = root_path.parent().map(Path::to_owned).into_iter().collect();
    directories.extend(loader.include.iter().filter(|it| Some(it.as_path()) != root_path.parent()).cloned());
    let (root, sources) = (loader.program.root, loader.program.loaded.clone());
    // These include the modules that define what the code uses, whether or not it imports them.
    let reached = loader.program.modules.iter().filter(|(_, module)| module.kind == ModuleKind::Library);
    let reached: Vec<_> = reached.map(|(_, module)| module.name).collect();
    let mut search = Search {
        loader,
        directories,
        found: FxHashMap::default(),
        annotated: FxHashSet::default(),
        by_path: FxHashMap::default(),
        followed: FxHashSet::default(),
        order: Vec::new(),
    };
    // Only the checked file's own annotations speak of its code.
    search.found.insert(search.loader.program.module(root).name, Vec::new());
    for name in [Symbol::new("Prelude")].into_iter().chain(reached) {
        search.files_of(name)?;
    }
    sources.into_iter().try_for_each(|module| search.follow(module))?;
    let mut own = root_path.as_os_str().to_owned();
    own.push(".hquals");
    for path in [PathBuf::from(own), root_path.with_extension("hquals")] {
        if search.seeks(ModuleKind::Qualifiers) && search.loader.sources.exists(&path) {
            let qualifiers = search.file(&path, ModuleKind::Qualifiers, Some(root), None)?;
            search.link(root, [qualifiers]);
        }
    }
    search.loader.program.loaded = search.order;
    Ok(())
}

impl Search<'_, '_> {
    fn follow(&mut self, id: ModuleId) -> Outcome<()> {
        if !self.followed.insert(id) {
            return Ok(());
        }
        let module = self.loader.program.module(id);
        let (imports, beside) =
            (module.imports.clone(), module.path.as_deref().and_then(Path::parent).map(Path::to_owned));
        let is_directive = |kind: &_| matches!(kind, AnnotationKind::Import(_) | AnnotationKind::Include(_));
        let directives: Vec<_> = module.annotations.iter().filter(|it| is_directive(&it.kind)).cloned().collect();
        for import in imports {
            let files = self.files_of(self.loader.program.module(import).name)?;
            self.link(id, files);
        }
        for directive in directives {
            let reached = match &directive.kind {
                AnnotationKind::Import(name) => self.import(*name, directive.span)?,
                AnnotationKind::Include(name) => self.include(name, beside.as_deref(), directive.span)?,
                _ => Vec::new(),
            };
            self.link(id, reached);
        }
        self.order.push(id);
        Ok(())
    }

    /// Today's LiquidHaskell reads no qualifier files, so those in modern projects are often stale.
    fn seeks(&self, kind: ModuleKind) -> bool {
        kind != ModuleKind::Qualifiers || self.loader.program.era == Era::Of2013
    }

    fn link(&mut self, importer: ModuleId, reached: impl IntoIterator<Item = ModuleId>) {
        let imports = &mut self.loader.program.module_mut(importer).imports;
        for module in reached {
            if module != importer && !imports.contains(&module) {
                imports.push(module);
            }
        }
    }

    /// The source or library module of that name.
    fn subject(&self, name: Symbol) -> Option<ModuleId> {
        self.loader.by_name.get(&name).copied().or_else(|| self.loader.program.library_module(name.as_str()))
    }

    fn files_of(&mut self, name: Symbol) -> Outcome<Vec<ModuleId>> {
        if let Some(known) = self.found.get(&name) {
            return Ok(known.clone());
        }
        self.found.insert(name, Vec::new());
        let mut files = Vec::new();
        for (extension, kind) in [("spec", ModuleKind::SpecFile), ("hquals", ModuleKind::Qualifiers)] {
            let mut paths = self.directories.iter().map(|directory| module_path(directory, name, extension));
            if let Some(path) = paths.find(|path| self.seeks(kind) && self.loader.sources.exists(path)) {
                files.push(self.named_file(&path, kind, name, self.subject(name), None)?);
            }
        }
        self.found.insert(name, files.clone());
        Ok(files)
    }

    fn import(&mut self, name: Symbol, span: Span) -> Outcome<Vec<ModuleId>> {
        let (loaded, in_library) =
            (self.loader.by_name.get(&name).copied(), self.loader.program.library.has_module(name.as_str()));
        let mut reached = Vec::from_iter(loaded);
        match self.loader.find_source(name).filter(|_| loaded.is_none()) {
            Some(path) if in_library => reached.extend(self.annotated_source(name, &path, span)?),
            Some(path) => {
                let known = self.loader.program.loaded.len();
                reached.push(self.loader.source_import(name, &path, span)?);
                let added = self.loader.program.loaded[known..].to_vec();
                added.into_iter().try_for_each(|module| self.follow(module))?;
            }
            None => {}
        }
        reached.extend((in_library && loaded.is_none()).then(|| self.loader.library_import(name)));
        reached.extend(self.files_of(name)?);
        if reached.is_empty() && self.subject(name).is_none() && !self.is_spec_file(name) {
            return Err(self.loader.not_found(name, span));
        }
        Ok(reached)
    }

    /// Whether a spec file of that name is being read.
    fn is_spec_file(&self, name: Symbol) -> bool {
        self.by_path.values().any(|&module| self.loader.program.module(module).name == name)
    }

    /// The annotations in the source of a library module, which are taken as specs of the built-in one.
    fn annotated_source(&mut self, name: Symbol, path: &Path, span: Span) -> Outcome<Option<ModuleId>> {
        if !self.annotated.insert(name) {
            return Ok(self.by_path.get(path).copied());
        }
        let (file, syntax) = self.loader.parse(path, Some(span))?;
        let (id, specifies) = (self.loader.add_module(name, ModuleKind::SpecFile, file), self.subject(name));
        self.by_path.insert(path.to_owned(), id);
        let module = self.loader.program.module_mut(id);
        (module.annotations, module.specifies) = (syntax.annotations, specifies);
        for import in syntax.imports {
            if self.subject(import.module).is_some() {
                let reached = self.import(import.module, import.span)?;
                self.link(id, reached);
            }
        }
        self.follow(id).map(|()| Some(id))
    }

    fn include(&mut self, name: &str, beside: Option<&Path>, span: Span) -> Outcome<Vec<ModuleId>> {
        let directories = beside.into_iter().chain(self.directories.iter().map(PathBuf::as_path));
        let path = directories.map(|directory| directory.join(name)).find(|path| self.loader.sources.exists(path));
        let missing = || {
            LoadError::new(
                ErrorKind::Import,
                span,
                format!("cannot find `{name}` beside this file or on the `-i` path"),
            )
        };
        let kind = if name.ends_with(".hquals") { ModuleKind::Qualifiers } else { ModuleKind::SpecFile };
        if path.is_none() && !self.seeks(kind) {
            return Ok(Vec::new());
        }
        let includer =
            self.loader.program.loaded.iter().find(|&&it| self.loader.program.module(it).file == Some(span.file));
        Ok(vec![self.file(&path.ok_or_else(missing)?, kind, includer.copied(), Some(span))?])
    }

    fn file(
        &mut self,
        path: &Path,
        kind: ModuleKind,
        specifies: Option<ModuleId>,
        named_at: Option<Span>,
    ) -> Outcome<ModuleId> {
        let name = Symbol::new(&path.file_name().unwrap_or_default().to_string_lossy());
        self.named_file(path, kind, name, specifies, named_at)
    }

    fn named_file(
        &mut self,
        path: &Path,
        kind: ModuleKind,
        name: Symbol,
        specifies: Option<ModuleId>,
        named_at: Option<Span>,
    ) -> Outcome<ModuleId> {
        if let Some(known) = self.by_path.get(path) {
            return Ok(*known);
        }
        let started = Instant::now();
        let file = self.loader.read(path, named_at)?;
        let spec = ebb_syntax::parse_spec(&self.loader.program.files[file.0 as usize].text, file)?;
        self.loader.program.timings.parse += started.elapsed();
        let id = self.loader.add_module(name, kind, file);
        self.by_path.insert(path.to_owned(), id);
        let module = self.loader.program.module_mut(id);
        (module.annotations, module.specifies) = (spec.annotations, specifies);
        crate::with_stack(|| self.follow(id)).map(|()| id)
    }
}
