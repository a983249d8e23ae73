//! The YAML file that describes a corpus.

use crate::count::Counting;
use crate::diff::Thresholds;
use crate::options::CheckOptions;
use crate::process::Limits;
use crate::report::columns::COLUMNS;
use crate::yaml::{self, FirstVersion};
use ebb_verifier::{Kind, Verdict};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    #[serde(rename = "version")]
    _version: FirstVersion,
    pub name: String,
    pub description: String,
    pub source: Source,
    pub counting: Counting,
    pub options: CheckOptions,
    pub limits: Limits,
    pub thresholds: Thresholds,
    pub reference: Option<Reference>,
    /// With none, the corpus is every module under the source.
    pub groups: Vec<Group>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Source {
    /// Relative to the manifest, or with `git`, to the root of the repository.
    pub directory: PathBuf,
    pub git: Option<String>,
    pub commit: Option<CommitId>,
}

/// Where the reference figures come from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reference {
    pub name: String,
    #[serde(default, deserialize_with = "yaml::list")]
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Group {
    pub name: String,
    /// Where the verifier runs, and what `files`, `exclude` and each module's `path` are relative to.
    pub directory: PathBuf,
    #[serde(deserialize_with = "yaml::list")]
    pub files: Vec<Pattern>,
    #[serde(deserialize_with = "yaml::list")]
    pub exclude: Vec<Pattern>,
    pub options: CheckOptions,
    pub expect: Option<Verdict>,
    pub modules: Vec<Entry>,
}

/// One file: an addition to its group, or more detail on a file that the group's globs match.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub path: PathBuf,
    /// In place of the name in the module's header.
    pub name: Option<String>,
    /// In place of the group's directory as the place where the verifier runs.
    pub directory: Option<PathBuf>,
    #[serde(default)]
    pub options: CheckOptions,
    pub expect: Option<Verdict>,
    pub kind: Option<Kind>,
    pub line: Option<u32>,
    #[serde(default)]
    pub reference: BTreeMap<ColumnKey, f64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct CommitId(pub String);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct ColumnKey(pub String);

/// A glob in which `*` stops at a slash and `**` does not.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern(pub globset::GlobMatcher);

impl TryFrom<String> for CommitId {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if matches!(text.len(), 40 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Ok(Self(text.to_lowercase()));
        }
        Err(format!("`{text}` is not a full commit hash; `git rev-parse` prints one"))
    }
}

impl TryFrom<String> for ColumnKey {
    type Error = String;

    fn try_from(key: String) -> Result<Self, String> {
        let known: Vec<_> = COLUMNS.iter().map(|column| column.key).collect();
        if known.contains(&key.as_str()) {
            return Ok(Self(key));
        }
        Err(format!("unknown column `{key}`; {}", yaml::suggestion(&key, &known)))
    }
}

impl TryFrom<String> for Pattern {
    type Error = globset::Error;

    fn try_from(text: String) -> Result<Self, globset::Error> {
        let glob = globset::GlobBuilder::new(text.trim_start_matches("./")).literal_separator(true).build()?;
        Ok(Self(glob.compile_matcher()))
    }
}
