//! Writes to the user. Unlike `print!` and `eprintln!`, these do not panic when the reader has gone.

use anyhow::Result;
use std::fmt::Display;
use std::io::Write;

pub fn print(text: &str) -> Result<()> {
    let mut output = std::io::stdout().lock();
    output.write_all(text.as_bytes())?;
    Ok(output.flush()?)
}

/// A line on standard error, which is no reason to stop if it cannot be written.
pub fn note(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
