//! What a check assumes and how it searches, from flags and from `LIQUID` pragmas.

use crate::{Fault, Finding};
use ebb_haskell::{Era, Program};
use ebb_syntax::annotation::AnnotationKind;
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Settings {
    pub era: Era,
    pub strategy: String,
    pub ignore_hints: bool,
    pub termination: bool,
    pub totality: bool,
    pub trust_lazy: bool,
    pub trust_reals: bool,
    pub deadline: Option<Instant>,
    pub jobs: usize,
    /// What [`crate::Outcome::cache`] held after an earlier check of the module.
    pub cache: Option<Vec<u8>>,
    pub dump_constraints: bool,
    /// Whether to fill [`crate::Outcome::types`].
    pub types: bool,
    /// Whether to fill [`crate::Outcome::models`].
    pub models: bool,
}

/// Options that ask for reasoning which ebb lacks.
const UNSUPPORTED: [&str; 4] = ["reflection", "ple", "plelocal", "extensionality"];

/// Options that only tune LiquidHaskell's own workings, without their hyphens.
const IDLE: [&str; 27] = [
    "higherorder",
    "pruneunsorted",
    "shortnames",
    "shorterrors",
    "exactdatacon",
    "exactdatacons",
    "exactdc",
    "maxcaseexpand",
    "nocaseexpand",
    "bscope",
    "noadt",
    "maxparams",
    "nopositivitycheck",
    "nopatterninline",
    "scrapeusedimports",
    "scrapeimports",
    "noclasscheck",
    "fullcheck",
    "noslice",
    "nowarnings",
    "fast",
    "eliminate",
    "diff",
    "idirs",
    "smtsolver",
    "linear",
    "nostructuraltermination",
];

impl Settings {
    /// Obeys the root's pragmas.
    pub(crate) fn obey_pragmas(&mut self, program: &Program) -> Vec<Finding> {
        let mut findings = Vec::new();
        for annotation in &program.module(program.root()).annotations {
            let AnnotationKind::Options(options) = &annotation.kind else { continue };
            for option in options.split_whitespace() {
                let name = option.split('=').next().unwrap_or_default().replace('-', "").to_lowercase();
                match name.as_str() {
                    "notermination" | "noterminationcheck" => self.termination = false,
                    "nototality" => self.totality = false,
                    "totality" => self.totality = true,
                    name if UNSUPPORTED.contains(&name) => {
                        let message = format!("ebb does not support the option `{option}`");
                        findings.push(Finding::error(Fault::Unsupported, annotation.span, message));
                    }
                    name if IDLE.contains(&name) || name.starts_with("expect") || !option.starts_with("--") => {}
                    _ => {
                        let message = format!("ebb does not know the option `{option}`, which changes nothing");
                        findings.push(Finding::error(Fault::Needless, annotation.span, message));
                    }
                }
            }
        }
        findings
    }
}
