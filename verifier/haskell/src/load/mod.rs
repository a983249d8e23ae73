//! Finds, reads and declares the root module and all that it imports.

mod extras;
mod specs;

use crate::declare::declare;
use crate::input::{ErrorKind, LoadError, LoadFailure, LoadOptions, Outcome, SourceFile, Sources};
use crate::program::{ModuleId, ModuleKind, Program};
use crate::scope::{Import, Scope};
use crate::{Era, elaborate};
use ebb_library::{INTERFACE_EXTENSION, Library};
use ebb_syntax::annotation::AnnotationKind;
use ebb_syntax::{FileId, Position, Settings, Source, Span, Symbol, ast};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// Extensions that change what ordinary code means.
const UNSUPPORTED_EXTENSIONS: [&str; 7] = [
    "RebindableSyntax",
    "Strict",
    "OverloadedLists",
    "MonadComprehensions",
    "ApplicativeDo",
    "UnliftedDatatypes",
    "UnliftedNewtypes",
];

struct Loader<'a> {
    sources: &'a dyn Sources,
    settings: Settings,
    program: Program,
    /// Where modules and spec files are looked for.
    include: Vec<PathBuf>,
    by_name: FxHashMap<Symbol, ModuleId>,
    /// The modules whose imports are being loaded, the root first.
    open: Vec<Symbol>,
}

/// Reads the module at `path` with all that it imports.
pub fn load(path: &Path, sources: &dyn Sources, options: &LoadOptions) -> Result<Program, LoadFailure> {
    let started = Instant::now();
    let library = Library::new(match options.era {
        Era::Modern => ebb_library::Era::Modern,
        Era::Of2013 => ebb_library::Era::Of2013,
    });
    let mut loader = Loader {
        sources,
        settings: Settings { defines: options.defines.clone(), extensions: options.extensions.clone() },
        program: Program::new(options.era, library),
        include: options.include.clone(),
        by_name: FxHashMap::default(),
        open: Vec::new(),
    };
    let outcome = crate::with_stack(|| loader.root(path, options));
    let mut program = loader.program;
    program.timings.infer = started.elapsed().saturating_sub(program.timings.parse);
    let Err(error) = outcome else { return Ok(program) };
    let name = |root: &SourceFile| ebb_syntax::module_name(Source { file: FileId(0), path, text: &root.text });
    Err(LoadFailure { errors: vec![error], module: program.files.first().and_then(name), files: program.files })
}

impl Loader<'_> {
    fn root(&mut self, path: &Path, options: &LoadOptions) -> Outcome<()> {
        let (file, mut syntax) = self.parse(path, None)?;
        if let Some(text) = &options.expression {
            syntax.declarations.push(self.expression(text)?);
        }
        let name = module_name(&syntax);
        if self.include.is_empty() {
            self.include.push(implied_root(path, name));
        }
        self.include.extend(pragma_directories(&syntax));
        self.interfaces()?;
        let root = self.declare(file, syntax)?;
        self.program.root = root;
        self.program.module_mut(root).code = Some(elaborate::code(&self.program, root)?);
        specs::load(self, path)?;
        self.program.loaded.retain(|&module| module != root);
        self.program.loaded.push(root);
        options.companion.as_ref().map_or(Ok(()), |(path, text)| self.companion(path, text))
    }

    /// Adds the interface files on the include path to the library. Of two with one module, the first is used.
    fn interfaces(&mut self) -> Outcome<()> {
        let mut paths = Vec::new();
        for directory in &self.include {
            let mut found = self.sources.with_extension(directory, INTERFACE_EXTENSION);
            found.sort();
            paths.extend(found);
        }
        for path in paths.iter().rev() {
            // An interface may be larger than `decode` lets a module be.
            let text = String::from_utf8_lossy(&self.bytes(path, None)?).into_owned();
            let added = self.program.library.add_interfaces(text.trim_start_matches('\u{feff}'));
            let file = self.add_file(path, &text);
            added.map_err(|error| {
                let start = Position { line: error.line as u32, column: 1 };
                LoadError::new(ErrorKind::Parse, Span { file, start, end: start }, error.message)
            })?;
        }
        Ok(())
    }

    /// `named_at` is the place that asked for the file.
    fn bytes(&self, path: &Path, named_at: Option<Span>) -> Outcome<Vec<u8>> {
        self.sources.read(path).map_err(|error| LoadError {
            kind: ErrorKind::Io,
            span: named_at,
            message: format!("cannot read {}: {error}", path.display()),
        })
    }

    fn add_file(&mut self, path: &Path, text: &str) -> FileId {
        self.program.files.push(SourceFile { path: path.to_owned(), text: text.to_owned() });
        FileId(self.program.files.len() as u32 - 1)
    }

    fn read(&mut self, path: &Path, named_at: Option<Span>) -> Outcome<FileId> {
        let bytes = self.bytes(path, named_at)?;
        let file = self.add_file(path, "");
        self.program.files[file.0 as usize].text = ebb_syntax::decode(&bytes, file)?;
        Ok(file)
    }

    fn parse(&mut self, path: &Path, named_at: Option<Span>) -> Outcome<(FileId, ast::Module)> {
        let started = Instant::now();
        let file = self.read(path, named_at)?;
        let mut header = |includer: &Path, name: &str| {
            let directories = includer.parent().into_iter().chain(self.include.iter().map(PathBuf::as_path));
            let path = directories.map(|directory| directory.join(name)).find(|path| self.sources.exists(path))?;
            self.sources.read(&path).ok().map(|bytes| (path, bytes))
        };
        let source = Source { file, path, text: &self.program.files[file.0 as usize].text };
        let syntax = ebb_syntax::parse_module(source, &self.settings, &mut header)?;
        self.program.timings.parse += started.elapsed();
        Ok((file, syntax))
    }

    fn add_module(&mut self, name: Symbol, kind: ModuleKind, file: FileId) -> ModuleId {
        let id = self.program.add_module(name, kind);
        let path = self.program.files[file.0 as usize].path.clone();
        let module = self.program.module_mut(id);
        (module.path, module.file) = (Some(path), Some(file));
        id
    }

    /// Loads the module's imports first.
    fn declare(&mut self, file: FileId, mut syntax: ast::Module) -> Outcome<ModuleId> {
        let name = module_name(&syntax);
        let start = Position { line: 1, column: 1 };
        let span = syntax.header.as_ref().map_or(Span { file, start, end: start }, |header| header.span);
        if let Some(extension) = UNSUPPORTED_EXTENSIONS.iter().find(|extension| syntax.extensions.has(extension)) {
            return Err(LoadError::unsupported(span, format!("ebb cannot check a module with `{extension}`")));
        }
        if syntax.extensions.has("ImplicitPrelude") && syntax.imports.iter().all(|import| import.module != "Prelude") {
            let (module, list) = (Symbol::new("Prelude"), ast::ImportList::All);
            let package = (name == module).then(|| "base".to_owned());
            syntax.imports.push(ast::Import {
                module,
                qualified: false,
                alias: None,
                package,
                source: false,
                list,
                span,
            });
        }
        self.open.push(name);
        let (mut scope, mut imports) = (Scope::default(), Vec::new());
        for import in &syntax.imports {
            let module = crate::with_stack(|| self.import(import))?;
            scope.imports.push(Import::new(&self.program, module, import)?);
            imports.extend((!imports.contains(&module)).then_some(module));
        }
        self.open.pop();
        let id = self.add_module(name, ModuleKind::Source, file);
        let module = self.program.module_mut(id);
        (module.imports, module.annotations) = (imports, std::mem::take(&mut syntax.annotations));
        self.by_name.insert(name, id);
        self.program.loaded.push(id);
        declare(&mut self.program, id, syntax, scope).map(|()| id)
    }

    fn import(&mut self, import: &ast::Import) -> Outcome<ModuleId> {
        let (name, span) = (import.module, import.span);
        let is_in_library = self.program.library.has_module(name.as_str());
        if is_in_library && import.package.as_ref().is_some_and(|package| package != "this") {
            return Ok(self.library_import(name));
        }
        if import.source {
            let message =
                format!("ebb cannot check modules that import each other, as `{{-# SOURCE #-}}` lets `{name}` do");
            return Err(LoadError::unsupported(span, message));
        }
        if let Some(start) = self.open.iter().position(|&open| open == name) {
            let cycle: Vec<_> = self.open[start..].iter().chain([&name]).map(|name| format!("`{name}`")).collect();
            let message = format!("modules import each other: {}", cycle.join(" imports "));
            return Err(LoadError::new(ErrorKind::Import, span, message));
        }
        if let Some(known) = self.by_name.get(&name) {
            return Ok(*known);
        }
        match self.find_source(name) {
            Some(path) => self.source_import(name, &path, span),
            None if is_in_library => Ok(self.library_import(name)),
            None => Err(self.not_found(name, span)),
        }
    }

    fn source_import(&mut self, name: Symbol, path: &Path, span: Span) -> Outcome<ModuleId> {
        let (file, syntax) = self.parse(path, Some(span))?;
        if module_name(&syntax) != name {
            let message = format!("{} holds module `{}`, not `{name}`", path.display(), module_name(&syntax));
            return Err(LoadError::new(ErrorKind::Import, span, message));
        }
        let id = self.declare(file, syntax)?;
        elaborate::interface(&self.program, id).map(|()| id)
    }

    fn library_import(&mut self, name: Symbol) -> ModuleId {
        let id = self.program.intern_module(name.as_str());
        if !self.program.imported_library.contains(&id) {
            self.program.imported_library.push(id);
        }
        id
    }

    fn find_source(&self, name: Symbol) -> Option<PathBuf> {
        let candidates = |directory| ["hs", "lhs"].map(|extension| module_path(directory, name, extension));
        self.include.iter().map(PathBuf::as_path).flat_map(candidates).find(|path| self.sources.exists(path))
    }

    fn not_found(&self, name: Symbol, span: Span) -> LoadError {
        let shown = |directory: &PathBuf| {
            if directory.as_os_str().is_empty() { ".".to_owned() } else { directory.display().to_string() }
        };
        let directories: Vec<_> = self.include.iter().map(shown).collect();
        let message = format!(
            "cannot find module `{name}` in the built-in library or in {}: add its directory with `-i`",
            directories.join(", ")
        );
        LoadError::new(ErrorKind::Import, span, message)
    }
}

fn module_name(syntax: &ast::Module) -> Symbol {
    syntax.header.as_ref().map_or_else(|| Symbol::new("Main"), |header| header.name)
}

fn module_path(directory: &Path, name: Symbol, extension: &str) -> PathBuf {
    directory.join(format!("{}.{extension}", name.as_str().replace('.', "/")))
}

/// `src` for module `A.B` in `src/A/B.hs`, and the file's own directory if the path does not fit the name.
fn implied_root(path: &Path, name: Symbol) -> PathBuf {
    let own = path.parent().unwrap_or(Path::new(""));
    let mut root = own.to_owned();
    for part in name.as_str().rsplit('.').skip(1) {
        match root.file_name() {
            Some(last) if last == part => drop(root.pop()),
            Some(_) => return own.to_owned(),
            None => root.push(".."),
        }
    }
    root
}

/// Those of `LIQUID "--idirs=…"` pragmas.
fn pragma_directories(syntax: &ast::Module) -> impl Iterator<Item = PathBuf> {
    let options = syntax.annotations.iter().filter_map(|annotation| match &annotation.kind {
        AnnotationKind::Options(options) => Some(options),
        _ => None,
    });
    options
        .flat_map(|options| options.split_whitespace())
        .filter_map(|it| it.strip_prefix("--idirs="))
        .map(PathBuf::from)
}
