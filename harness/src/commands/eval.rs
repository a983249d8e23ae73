//! `ebb eval`

use crate::native;
use crate::options::CheckOptions;
use crate::snippet::{self, Style};
use crate::sources::Sources;
use crate::terminal::print;
use anyhow::Result;
use clap::{Args, ValueEnum};
use ebb_verifier::{EvalOptions, Outcome};
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;

const FORMAT_VERSION: u32 = 1;

const EXAMPLES: &str = "\
Exit codes: 0 a value, 1 a crash, 2 bad input or something that cannot be run, 3 out of fuel.

Examples:
  ebb eval src/Sort.hs 'sort [3, 1, 2]'
  ebb eval corpus/examples/rejected/Opening.hs opening --semantics eager --fuel 1000 --trace";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Eval {
    /// The module in whose scope the expression stands
    file: PathBuf,
    /// A pure Haskell expression
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: String,
    /// Which arguments are evaluated before a call
    #[arg(long, default_value = "lazy")]
    semantics: Semantics,
    /// The most steps to take
    #[arg(long, value_name = "STEPS", default_value_t = EvalOptions::default().fuel)]
    fuel: u64,
    /// Show the first calls and forced terms
    #[arg(long)]
    trace: bool,
    /// What to print
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    options: CheckOptions,
}

#[derive(ValueEnum, Clone, Copy)]
enum Semantics {
    /// None: call-by-name
    Lazy,
    /// All: call-by-value
    Eager,
    /// Those that cannot diverge
    Optimistic,
}

#[derive(ValueEnum, Clone, Copy)]
enum Format {
    Human,
    Json,
}

impl Eval {
    pub fn run(self) -> Result<ExitCode> {
        self.options.validate()?;
        let project = Sources::default().options_of(&self.file, &self.options)?;
        let mut settings = EvalOptions::default();
        (settings.fuel, settings.trace) = (self.fuel, self.trace);
        settings.semantics = match self.semantics {
            Semantics::Lazy => ebb_verifier::Semantics::Lazy,
            Semantics::Eager => ebb_verifier::Semantics::Eager,
            Semantics::Optimistic => ebb_verifier::Semantics::Optimistic,
        };
        let options = project.then(&self.options).for_verifier();
        let evaluation = match ebb_verifier::evaluate(&self.file, &self.expression, &options, &settings) {
            Ok(evaluation) => evaluation,
            Err(report) => {
                print(&match self.format {
                    Format::Human => snippet::render(&report, Style::of_standard_output()),
                    Format::Json => serde_json::to_string(&report)? + "\n",
                })?;
                return Ok(ExitCode::from(native::exit_code(report.verdict)));
            }
        };
        let (code, outcome, text) = match evaluation.outcome {
            Outcome::Value(value) => (0, "value", value),
            Outcome::Crash(cause) => (1, "crash", cause),
            Outcome::Unsupported(what) => (2, "unsupported", what),
            Outcome::OutOfFuel => (3, "out-of-fuel", format!("no value within {} steps", self.fuel)),
        };
        let (steps, trace) = (evaluation.steps, evaluation.trace);
        print(&match self.format {
            Format::Human => {
                let last = if code == 0 { text } else { format!("{outcome}: {text}") };
                trace.into_iter().chain([last]).map(|line| line + "\n").collect()
            }
            Format::Json => {
                let answer = json!({"version": FORMAT_VERSION, "outcome": outcome, "text": text, "steps": steps, "trace": trace});
                format!("{answer}\n")
            }
        })?;
        Ok(ExitCode::from(code))
    }
}
