//! Literate Haskell, in bird and LaTeX style.

use crate::cpp;

/// Blanks the prose and the `>` marks. CPP directives stay, wherever they stand.
pub fn code(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut in_block = false;
    let mut directive_continues = false;
    for line in text.lines() {
        if in_block {
            in_block = !line.starts_with("\\end{code}");
            code.push_str(if in_block { line } else { "" });
        } else if directive_continues || cpp::is_directive(line) {
            directive_continues = line.ends_with('\\');
            code.push_str(line);
        } else if let Some(rest) = line.strip_prefix('>') {
            code.push(' ');
            code.push_str(rest);
        } else {
            in_block = line.trim() == "\\begin{code}";
        }
        code.push('\n');
    }
    code
}
