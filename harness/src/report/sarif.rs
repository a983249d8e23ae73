//! Diagnostics as SARIF 2.1.0, which code hosts show beside the lines of a change.

use crate::wording::spelling;
use ebb_verifier::Diagnostic;
use serde_json::json;
use std::collections::BTreeSet;

pub fn render<'a>(tool: &str, diagnostics: impl Iterator<Item = &'a Diagnostic>) -> String {
    let mut kinds = BTreeSet::new();
    let result = |diagnostic: &Diagnostic| {
        kinds.insert(spelling(&diagnostic.kind));
        let start = (diagnostic.line.max(1), diagnostic.column.max(1));
        let end = start.max((diagnostic.end_line, diagnostic.end_column.max(1)));
        json!({
            "ruleId": diagnostic.kind,
            "level": diagnostic.severity,
            "message": {"text": diagnostic.message},
            "locations": [{"physicalLocation": {
                "artifactLocation": {"uri": uri(&diagnostic.path)},
                "region": {"startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1},
            }}],
        })
    };
    let results: Vec<_> = diagnostics.map(result).collect();
    let rules: Vec<_> = kinds.iter().map(|kind| json!({"id": kind})).collect();
    let run = json!({"tool": {"driver": {"name": tool, "rules": rules}}, "columnKind": "unicodeCodePoints", "results": results});
    let log = json!({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]});
    format!("{log:#}\n")
}

fn uri(path: &str) -> String {
    let encode = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path.trim_start_matches("./").bytes().map(encode).collect();
    if path.starts_with('/') { format!("file://{encoded}") } else { encoded }
}
