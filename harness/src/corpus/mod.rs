//! A corpus: the modules that a manifest or a directory stands for, counted and ready to be verified.

pub mod location;
pub mod manifest;

use crate::diff::{Assumptions, Sketch};
use crate::options::CheckOptions;
use crate::output::digest;
use crate::run::{CorpusFacts, Expectation, Module};
use crate::sources::{self, Sources};
use anyhow::{Context, Result, ensure};
use ebb_verifier::Verdict;
use location::Root;
use manifest::{Entry, Group, Manifest, Pattern};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// Larger files are not counted, and left to the verifier to refuse.
const LARGEST_COUNTED: u64 = 64 << 20;

pub struct Corpus {
    pub manifest: Manifest,
    pub root: Root,
    /// Not yet verified. Their paths and options are relative to the root.
    pub modules: Vec<Module>,
}

/// What to do about a file or folder that the manifest names and the source lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Missing {
    Fail,
    /// For an older commit than the manifest was written for.
    LeaveOut,
}

impl Corpus {
    pub fn open(manifest: Manifest, root: Root, missing: Missing) -> Result<Self> {
        let mut corpus = Self { manifest, root, modules: Vec::new() };
        let context = format!("corpus `{}`", corpus.manifest.name);
        corpus.modules = corpus.list(missing).context(context.clone())?;
        ensure!(!corpus.modules.is_empty(), "{context}: there is no Haskell module in {}", corpus.root.path.display());
        make_names_unique(&mut corpus.modules);
        corpus.modules.iter_mut().enumerate().for_each(|(position, module)| module.position = position);
        Ok(corpus)
    }

    pub fn facts(&self) -> CorpusFacts {
        let manifest = &self.manifest;
        CorpusFacts {
            name: manifest.name.clone(),
            description: manifest.description.clone(),
            url: manifest.source.git.clone(),
            commit: self.root.commit.clone(),
            counting: manifest.counting,
            reference: manifest.reference.clone(),
            thresholds: manifest.thresholds,
        }
    }

    fn list(&self, missing: Missing) -> Result<Vec<Module>> {
        let mut projects = Sources::default();
        if self.manifest.groups.is_empty() {
            projects.add_directory(&self.root.path)?;
            let describe = |file: &sources::SourceFile| {
                let path = self.relative(&file.path);
                let folder = path.parent().and_then(|folder| folder.iter().next()).unwrap_or_default();
                let group = Group { name: folder.to_string_lossy().into_owned(), ..Group::default() };
                self.module(&group, &Entry { path, ..Entry::default() }, &file.options, missing)
            };
            let mut modules = projects.files.iter().map(describe).collect::<Result<Vec<_>>>()?;
            modules.sort_by(|a, b| a.group.cmp(&b.group));
            return Ok(modules);
        }
        let mut modules = Vec::new();
        let mut taken = HashSet::new();
        for group in &self.manifest.groups {
            for entry in self.entries(group, missing).with_context(|| format!("group `{}`", group.name))? {
                let file = self.root.path.join(&group.directory).join(&entry.path);
                if !taken.insert(file.canonicalize()?) {
                    let listed = group.modules.iter().any(|listed| listed.path == entry.path);
                    ensure!(
                        !listed,
                        "group `{}` lists {}, which an earlier entry has",
                        group.name,
                        entry.path.display()
                    );
                    continue;
                }
                let given = self.manifest.options.then(&group.options).then(&entry.options);
                let project = projects.options_of(&file, &given)?;
                modules.push(self.module(group, &entry, &project, missing)?);
            }
        }
        Ok(modules)
    }

    /// What the globs match, in order of path, then the other files that the group lists.
    fn entries(&self, group: &Group, missing: Missing) -> Result<Vec<Entry>> {
        let directory = self.root.path.join(&group.directory);
        let walked = !group.files.is_empty() && directory.is_dir();
        let files = if walked { sources::haskell_files(&directory)? } else { Vec::new() };
        let files: Vec<&Path> = files.iter().filter_map(|file| file.strip_prefix(&directory).ok()).collect();
        let matches = |pattern: &Pattern, file: &Path| file.ancestors().any(|path| pattern.0.is_match(path));
        for pattern in group.files.iter().filter(|_| missing == Missing::Fail) {
            ensure!(files.iter().any(|file| matches(pattern, file)), "`{}` matches no Haskell file", pattern.0.glob());
        }
        let any = |patterns: &[Pattern], file: &Path| patterns.iter().any(|pattern| matches(pattern, file));
        let matched = files.into_iter().filter(|file| any(&group.files, file) && !any(&group.exclude, file));
        let mut entries: Vec<_> = matched.map(|file| Entry { path: file.to_owned(), ..Entry::default() }).collect();
        for listed in &group.modules {
            let path = listed.path.strip_prefix(".").unwrap_or(&listed.path);
            match entries.iter_mut().find(|entry| entry.path == path) {
                Some(entry) => *entry = listed.clone(),
                None if directory.join(path).is_file() => entries.push(listed.clone()),
                None => {
                    ensure!(missing == Missing::LeaveOut, "there is no file {}", group.directory.join(path).display())
                }
            }
        }
        Ok(entries)
    }

    fn module(&self, group: &Group, entry: &Entry, project: &CheckOptions, missing: Missing) -> Result<Module> {
        let file = self.root.path.join(&group.directory).join(&entry.path);
        let path = self.relative(&file);
        ensure!(path.to_str().is_some(), "the name of {} is not UTF-8; rename it", path.display());
        let read = || if file.metadata()?.len() > LARGEST_COUNTED { Ok(Vec::new()) } else { std::fs::read(&file) };
        let bytes = read().with_context(|| format!("cannot read {}", path.display()))?;
        let name = sources::module_name(&file, &bytes).unwrap_or_else(|| path.with_extension("").display().to_string());

        let mut options = project.then(&self.manifest.options).then(&group.options).then(&entry.options);
        options.include.retain(|folder| missing == Missing::Fail || self.root.path.join(folder).is_dir());
        options.rooted_at(&self.root.path).validate().with_context(|| path.display().to_string())?;
        options.include = options.include.iter().map(|folder| self.relative(&self.root.path.join(folder))).collect();
        let directory = self.root.path.join(entry.directory.as_ref().unwrap_or(&group.directory));
        ensure!(directory.is_dir(), "there is no directory {}", self.relative(&directory).display());

        let implied = entry.kind.map(|kind| kind.verdict()).or(entry.line.map(|_| Verdict::Unsafe));
        let verdict = entry.expect.or(implied).or(group.expect).unwrap_or(Verdict::Safe);
        Ok(Module {
            sketch: Sketch::of(&String::from_utf8_lossy(&bytes), &name),
            assumptions: Assumptions::of(&sources::outline(&file, &bytes)),
            name: entry.name.clone().unwrap_or(name),
            group: group.name.clone(),
            path: path.display().to_string(),
            position: 0,
            directory: self.relative(&directory),
            options,
            hash: digest(&bytes),
            expected: Expectation { verdict, kind: entry.kind, line: entry.line },
            counts: self.manifest.counting.count(&file, &bytes),
            reference: entry.reference.iter().map(|(key, &value)| (key.0.clone(), value)).collect(),
            findings: None,
            without_trust_lazy: None,
            samples: Vec::new(),
            types_page: None,
        })
    }

    fn relative(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.root.path).unwrap_or(path).components().collect()
    }
}

/// Several files may declare one name, as `Main` is. Each of those is known by its path.
fn make_names_unique(modules: &mut [Module]) {
    let mut uses: HashMap<String, usize> = HashMap::new();
    modules.iter().for_each(|module| *uses.entry(module.name.clone()).or_default() += 1);
    for module in modules.iter_mut().filter(|module| uses[&module.name] > 1) {
        module.name = module.path.clone();
    }
}
