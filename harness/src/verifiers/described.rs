//! A verifier that is a command, described by a YAML file.

use super::reading::{self, DiagnosticRules, Expression, VerdictRule};
use super::{Findings, Identity, Task, Verifier};
use crate::process::{self, Ending, Finished, Limits, Usage};
use crate::sources::{self, read_text};
use crate::{embedded, yaml};
use anyhow::{Context, Result, bail, ensure};
use ebb_verifier::{Kind, Report};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

const PLACEHOLDERS: &[&str] = &["file", "root", "scratch", "here", "options", "include", "define", "extension"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Description {
    #[serde(default, rename = "version")]
    _version: yaml::FirstVersion,
    pub name: String,
    /// The program and its arguments; no shell reads them.
    command: Vec<String>,
    version_arguments: Option<Vec<String>>,
    /// What `{options}` gives for each of ebb's flags; the others are dropped.
    #[serde(default)]
    translate: BTreeMap<String, String>,
    #[serde(default)]
    pub output: Format,
    #[serde(default)]
    pub verdicts: Vec<VerdictRule>,
    pub constraints: Option<Expression>,
    pub diagnostics: Option<DiagnosticRules>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    #[default]
    Text,
    EbbJson,
}

pub struct Described {
    description: Description,
    program: PathBuf,
    /// The folder of the description.
    here: PathBuf,
    identity: Identity,
}

impl Described {
    /// Takes a built-in description's name or a file, and after `=`, a program in place of the described one.
    pub fn load(named: &str) -> Result<Self> {
        match named.split_once('=') {
            Some((name, program)) if !Path::new(named).is_file() => Self::with_program(name, Some(Path::new(program))),
            _ if named == "ebb" => Self::with_program(named, Some(&std::env::current_exe()?)),
            _ => Self::with_program(named, None),
        }
    }

    pub fn with_program(name: &str, program: Option<&Path>) -> Result<Self> {
        let (description, here) = Description::find(name)?;
        // A bare name is looked for on the PATH.
        let anchored = |base: &Path, path: &Path| match path.components().count() {
            0 | 1 => Ok(path.to_owned()),
            _ => std::path::absolute(base.join(path)),
        };
        let program = match program {
            Some(program) => anchored(Path::new("."), program)?,
            None => anchored(&here, Path::new(&description.command[0].replace("{here}", ".")))?,
        };
        let version = match &description.version_arguments {
            Some(arguments) => {
                let arguments = arguments.iter().map(|it| it.replace("{here}", &here.to_string_lossy()));
                let answer = process::run(Command::new(&program).args(arguments), Limits::default());
                let answer = answer.with_context(|| format!("verifier `{}`", description.name))?;
                let lines = answer.stdout.lines().chain(answer.stderr.lines());
                lines.map(str::trim).find(|line| !line.is_empty()).unwrap_or_default().to_owned()
            }
            None => String::new(),
        };
        let identity = Identity {
            name: description.name.clone(),
            version,
            command: description.command.clone(),
            speaks_ebb: description.output == Format::EbbJson,
        };
        Ok(Self { description, program, here, identity })
    }

    fn run(&self, task: &Task, more_flags: &[&str], limits: Limits) -> Result<Finished> {
        let wanted = self.description.command.iter().any(|argument| argument.contains("{scratch}"));
        let scratch = wanted.then(tempfile::tempdir).transpose().context("cannot make a scratch directory")?;
        let arguments = self.arguments(task, more_flags, scratch.as_ref().map_or(Path::new(""), |it| it.path()));
        process::run(Command::new(&self.program).args(arguments).current_dir(&task.directory), limits)
    }

    /// An argument with a placeholder for a list stands once for each item.
    fn arguments(&self, task: &Task, more_flags: &[&str], scratch: &Path) -> Vec<String> {
        let text = |path: &Path| path.display().to_string();
        let values = |placeholder: &str| match placeholder {
            "file" => vec![text(&task.file)],
            "root" => vec![text(task.root)],
            "scratch" => vec![text(scratch)],
            "here" => vec![text(&self.here)],
            "include" if task.options.include.is_empty() => {
                sources::implied_root(&task.file).iter().map(|it| text(it)).collect()
            }
            "include" => task.options.include.iter().map(|it| text(it)).collect(),
            "define" => task.options.define.clone(),
            "extension" => task.options.extension.clone(),
            _ if self.identity.speaks_ebb => {
                task.options.flags().into_iter().chain(more_flags.iter().map(|&flag| flag.to_owned())).collect()
            }
            _ => task.options.flags().iter().filter_map(|flag| self.description.translate.get(flag).cloned()).collect(),
        };
        let expand = |argument: &String| {
            pieces(argument).fold(vec![String::new()], |starts, (literal, placeholder)| {
                let endings = placeholder.map_or(vec![String::new()], values);
                starts
                    .iter()
                    .flat_map(|start| endings.iter().map(move |end| format!("{start}{literal}{end}")))
                    .collect()
            })
        };
        self.description.command[1..].iter().flat_map(expand).collect()
    }

    fn interpret(&self, task: &Task, finished: &Finished, limits: Limits) -> Findings {
        let (kind, message) = match finished.ending {
            Ending::OutOfTime => (Kind::Timeout, format!("ran past the limit of {} s", limits.seconds)),
            Ending::OutOfMemory => (Kind::Memory, format!("went past the limit of {} MB", limits.memory_mb)),
            Ending::TooMuchOutput => (Kind::Internal, format!("printed over {} MB", process::OUTPUT_LIMIT >> 20)),
            Ending::Signalled(signal) => (Kind::Internal, format!("was killed by signal {signal}")),
            Ending::Exited(code) => match reading::findings(&self.description, &task.file, code, finished) {
                Some(findings) => return findings,
                None => (Kind::Internal, format!("exited with {code} and no verdict to match")),
            },
        };
        Findings::failure(
            &task.file,
            kind,
            format!("the verifier {message}\n{}", finished.last_words()).trim_end().to_owned(),
        )
    }
}

impl Verifier for Described {
    fn identity(&self) -> &Identity {
        &self.identity
    }

    fn verify(&self, task: &Task, limits: Limits) -> Result<(Findings, Usage)> {
        let finished = self.run(task, &[], limits)?;
        let mut findings = self.interpret(task, &finished, limits);
        task.relativise(&mut findings.diagnostics, &mut findings.trusted);
        Ok((findings, finished.usage))
    }

    fn infer_types(&self, task: &Task, limits: Limits) -> Result<Option<Report>> {
        if !self.identity.speaks_ebb {
            return Ok(None);
        }
        let mut report = serde_json::from_str::<Report>(&self.run(task, &["--types"], limits)?.stdout).ok();
        if let Some(report) = &mut report {
            report.path = task.relative(&report.path);
            task.relativise(&mut report.diagnostics, &mut report.trusted);
        }
        Ok(report.filter(|report| !report.types.is_empty()))
    }
}

impl Description {
    /// The description, and the folder that its relative paths start from.
    pub fn find(name: &str) -> Result<(Self, PathBuf)> {
        let (text, here) = match embedded::text(embedded::VERIFIERS, &format!("{name}.yaml")) {
            Some(text) => (text.to_owned(), PathBuf::from(".")),
            None if Path::new(name).is_file() => {
                (read_text(Path::new(name))?, Path::new(name).canonicalize()?.with_file_name(""))
            }
            None => {
                let built_in = embedded::yaml_names(embedded::VERIFIERS).join(", ");
                bail!("`{name}` is neither a verifier's YAML file nor a built-in one ({built_in})");
            }
        };
        let description: Self = yaml::parse(&text, name)?;
        description.validate().context(name.to_owned())?;
        Ok((description, here))
    }

    fn validate(&self) -> Result<()> {
        let used: Vec<_> = self.command.iter().flat_map(|argument| pieces(argument).filter_map(|it| it.1)).collect();
        if let Some(unknown) = used.iter().find(|name| !PLACEHOLDERS.contains(name)) {
            bail!("command: unknown placeholder `{{{unknown}}}`; {}", yaml::suggestion(unknown, PLACEHOLDERS));
        }
        ensure!(used.contains(&"file"), "command: no argument has `{{file}}`, the module to verify");
        ensure!(self.output != Format::Text || !self.verdicts.is_empty(), "verdicts: there must be at least one rule");
        Ok(())
    }
}

/// Splits an argument into literal text, each with the `{name}` that follows it. Other braces are text.
fn pieces(argument: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    argument.split_inclusive('}').map(|piece| match piece.strip_suffix('}').and_then(|it| it.rsplit_once('{')) {
        Some((literal, name)) if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase()) => {
            (literal, Some(name))
        }
        _ => (piece, None),
    })
}
