//! Which component of which package a file belongs to.

use super::{cabal, folder_of, hpack, read_text};
use crate::options::CheckOptions;
use anyhow::Result;
use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Files that mark the root of a project of several packages.
const PROJECT_FILES: &[&str] = &["cabal.project", "stack.yaml"];
const HPACK_FILE: &str = "package.yaml";
const PLUGIN_OPTION: &str = "-fplugin-opt=LiquidHaskell:";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    #[default]
    Library,
    Executable,
    /// A test suite or a benchmark.
    Auxiliary,
}

/// A library, executable, test suite or benchmark, with paths relative to its package.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Component {
    pub name: String,
    pub role: Role,
    pub source_dirs: Vec<String>,
    pub include_dirs: Vec<String>,
    pub extensions: Vec<String>,
    /// Options for CPP and GHC, of which `-D`, `-X` and LiquidHaskell's matter.
    pub flags: Vec<String>,
    /// Module names and the main file, which tell apart components that share a directory.
    pub modules: Vec<String>,
}

pub enum Membership {
    Member(CheckOptions),
    /// In the named test suite or benchmark, which was not asked for.
    Auxiliary(String),
    /// In a package but in none of its components, as `Setup.hs` is.
    Outside,
}

struct Package {
    root: PathBuf,
    components: Vec<Component>,
    /// The source directories of every library in the project.
    libraries: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Projects {
    by_directory: HashMap<PathBuf, Option<Rc<Package>>>,
}

impl Projects {
    /// Places a file that was found under `named`, the path that the user gave.
    pub fn membership(&mut self, file: &Path, named: &Path) -> Result<Membership> {
        let alone = Membership::Member(CheckOptions::default());
        let (Ok(folder), Ok(named)) = (folder_of(file).canonicalize(), named.canonicalize()) else { return Ok(alone) };
        let Some(package) = self.package_of(&folder)? else { return Ok(alone) };
        let whole_package = package.root.starts_with(&named);
        Ok(match package.component_of(&folder.join(file.file_name().unwrap_or_default())) {
            Some(component) if whole_package && component.role == Role::Auxiliary => {
                Membership::Auxiliary(component.name.clone())
            }
            Some(component) => Membership::Member(package.options(component)),
            None if whole_package => Membership::Outside,
            None => alone,
        })
    }

    pub fn descriptions(&self) -> impl Iterator<Item = PathBuf> {
        let roots: HashSet<&Path> = self.by_directory.values().flatten().map(|it| it.root.as_path()).collect();
        let own = |root| sorted_entries(root).filter(|path| is_description(path));
        roots.into_iter().flat_map(move |root| own(root).chain(project_file(root)))
    }

    /// The nearest package at or above a directory, within its repository.
    fn package_of(&mut self, directory: &Path) -> Result<Option<Rc<Package>>> {
        if let Some(known) = self.by_directory.get(directory) {
            return Ok(known.clone());
        }
        let package = match (components_in(directory)?, directory.parent()) {
            (Some(components), _) => Some(Rc::new(Package::new(directory, components))),
            (None, Some(parent)) if !directory.join(".git").exists() => self.package_of(parent)?,
            (None, _) => None,
        };
        self.by_directory.insert(directory.to_owned(), package.clone());
        Ok(package)
    }
}

impl Package {
    fn new(root: &Path, components: Vec<Component>) -> Self {
        let mut libraries = library_folders(root, &components);
        for sibling in siblings(root) {
            // A sibling that cannot be read shows up as a missing import, where it matters.
            libraries.extend(library_folders(&sibling, &components_in(&sibling).ok().flatten().unwrap_or_default()));
        }
        Self { root: root.to_owned(), components, libraries }
    }

    /// The component that lists the file; failing that, the one with the deepest directory around it.
    fn component_of(&self, file: &Path) -> Option<&Component> {
        let rank = |component: &Component| {
            let inside = |folder: PathBuf| {
                let relative = file.strip_prefix(&folder).ok()?;
                let module = relative.with_extension("").to_string_lossy().replace('/', ".");
                let listed = component.modules.iter().any(|name| *name == module || Path::new(name) == relative);
                let set_up_script = folder == self.root && module == "Setup";
                (listed || !set_up_script).then_some((listed, folder.components().count()))
            };
            component.folders(&self.root).filter_map(inside).max()
        };
        let ranked = self.components.iter().filter_map(|component| Some((rank(component)?, component)));
        ranked.max_by_key(|&(rank, component)| (rank, std::cmp::Reverse(component.role))).map(|(_, found)| found)
    }

    fn options(&self, component: &Component) -> CheckOptions {
        let headers = existing(&self.root, &component.include_dirs);
        let mut include = Vec::new();
        for folder in component.folders(&self.root).chain(self.libraries.iter().cloned()).chain(headers) {
            if !include.contains(&folder) {
                include.push(folder);
            }
        }
        let joined = component.flags.join("\n").replace("-fplugin-opt\n", "-fplugin-opt=");
        let flags = |prefix| joined.lines().filter_map(move |flag| flag.strip_prefix(prefix)).map(String::from);
        let extension = component.extensions.iter().cloned().chain(flags("-X")).collect();
        let tells_plugin = |option| flags(PLUGIN_OPTION).any(|flag| flag.replace('-', "") == option);
        CheckOptions {
            include,
            extension,
            define: flags("-D").collect(),
            no_termination: tells_plugin("notermination"),
            no_totality: tells_plugin("nototality"),
            ..CheckOptions::default()
        }
    }
}

impl Component {
    /// Takes over the settings that several components share.
    pub fn inherit(&mut self, common: &Self) {
        for (own, shared) in [
            (&mut self.source_dirs, &common.source_dirs),
            (&mut self.include_dirs, &common.include_dirs),
            (&mut self.extensions, &common.extensions),
            (&mut self.flags, &common.flags),
            (&mut self.modules, &common.modules),
        ] {
            let new: Vec<String> = shared.iter().filter(|value| !own.contains(value)).cloned().collect();
            own.extend(new);
        }
    }

    fn folders(&self, root: &Path) -> impl Iterator<Item = PathBuf> {
        self.source_dirs.is_empty().then(|| root.to_owned()).into_iter().chain(existing(root, &self.source_dirs))
    }
}

fn existing(root: &Path, folders: &[String]) -> impl Iterator<Item = PathBuf> {
    folders.iter().filter_map(move |folder| root.join(folder).canonicalize().ok())
}

fn library_folders(root: &Path, components: &[Component]) -> Vec<PathBuf> {
    let libraries = components.iter().filter(|component| component.role == Role::Library);
    libraries.flat_map(|library| library.folders(root)).collect()
}

/// The components of the package described in a directory. hpack's file wins, since it generates cabal's.
fn components_in(directory: &Path) -> Result<Option<Vec<Component>>> {
    let hpack = directory.join(HPACK_FILE);
    let cabal = || sorted_entries(directory).find(|path| path.extension().is_some_and(|it| it == "cabal"));
    let from_cabal = |path: PathBuf| Ok(cabal::components(&read_text(&path)?));
    let components = if hpack.is_file() {
        let components = hpack::components(&read_text(&hpack)?, &hpack.display().to_string());
        components.or_else(|error| cabal().map_or(Err(error), from_cabal))?
    } else {
        cabal().filter(|path| path.is_file()).map_or(Ok(Vec::new()), from_cabal)?
    };
    Ok(Some(components).filter(|components| !components.is_empty()))
}

fn sorted_entries(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let mut entries: Vec<_> = fs::read_dir(directory).into_iter().flatten().flatten().map(|it| it.path()).collect();
    entries.sort();
    entries.into_iter()
}

pub fn is_description(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "cabal")
        || PROJECT_FILES.iter().chain([&HPACK_FILE]).any(|name| path.ends_with(name))
}

/// The nearest `cabal.project` or `stack.yaml`.
fn project_file(package: &Path) -> Option<PathBuf> {
    let mut candidates = package.ancestors().flat_map(|folder| PROJECT_FILES.iter().map(|name| folder.join(name)));
    candidates.find(|file| file.is_file())
}

/// The other packages of a package's project.
fn siblings(package: &Path) -> Vec<PathBuf> {
    let Some(file) = project_file(package) else { return Vec::new() };
    let text = read_text(&file).unwrap_or_default();
    let listed = if file.ends_with("stack.yaml") { hpack::stack_packages(&text) } else { cabal::packages(&text) };
    let root = file.parent().unwrap_or(package);
    let folders = listed.iter().flat_map(|pattern| expand(root, pattern));
    folders.filter_map(|folder| folder.canonicalize().ok()).filter(|folder| folder != package).collect()
}

/// The directories that a location such as `libs/*/` or `*/*.cabal` stands for.
fn expand(root: &Path, pattern: &str) -> Vec<PathBuf> {
    let steps = pattern.split('/').filter(|step| !step.is_empty() && !step.ends_with(".cabal"));
    steps.fold(vec![root.to_owned()], |folders, step| match globset::Glob::new(step) {
        Ok(glob) if step.contains(['*', '{']) => {
            let matcher = glob.compile_matcher();
            let entries = folders.iter().flat_map(|folder| sorted_entries(folder));
            entries.filter(|entry| entry.file_name().is_some_and(|name| matcher.is_match(name))).collect()
        }
        _ => folders.iter().map(|folder| folder.join(step)).collect(),
    })
}
