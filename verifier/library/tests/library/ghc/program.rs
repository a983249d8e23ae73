//! Writes the Haskell program that calls the subjects, and runs it.

use super::subject::Subject;
use super::value::Value;
use crate::types::Type;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

/// The answers to the requests, which stop early if one of them ends the process; and what GHC complained of.
pub fn run(subjects: &[Subject], requests: &[Value]) -> (Vec<Value>, String) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("Wire.hs"), include_str!("Wire.hs")).unwrap();
    fs::write(folder.join("Main.hs"), source(subjects)).unwrap();
    fs::write(folder.join("requests"), requests.iter().map(|request| format!("{request}\n")).collect::<String>())
        .unwrap();
    let (_, complaints) = ghc(folder, &["-dynamic", "-c", "Wire.hs"], Stdio::null());
    assert_eq!(complaints, "");
    // Interpreting the thousands of calls is quicker than compiling them.
    let (answers, complaints) =
        ghc(folder, &["-e", "main", "Main.hs"], File::open(folder.join("requests")).unwrap().into());
    (answers.lines().map_while(|line| Value::parse(&mut line.split(' '))).collect(), complaints)
}

fn ghc(folder: &Path, arguments: &[&str], input: Stdio) -> (String, String) {
    let mut command = Command::new("ghc");
    command.args(["-v0", "-w", "-ignore-dot-ghci", "-package-env", "-", "+RTS", "-A64m", "-RTS"]).args(arguments);
    let output = command.current_dir(folder).stdin(input).output().expect("these tests need GHC 9.0 on the path");
    [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).into()
}

fn source(subjects: &[Subject]) -> String {
    let constructors = subjects.iter().flat_map(|subject| subject.ty.leaves()).map(|leaf| leaf.constructed().0);
    let homes = constructors.filter_map(|name| Some(name.rsplit_once('.')?.0));
    let modules: BTreeSet<_> = homes.chain(subjects.iter().map(|subject| subject.import)).collect();
    let imports: String = modules.iter().map(|module| format!("import qualified {module}\n")).collect();
    let call =
        |subject: &Subject| format!("call (({}.{}) :: {})", subject.import, subject.entity.name, show(&subject.ty));
    // GHC's time grows faster than the size of a binding.
    let groups: Vec<_> =
        subjects.chunks(40).map(|group| Vec::from_iter(group.iter().map(call)).join("\n  , ")).collect();
    let bindings: String = groups.iter().enumerate().map(|(n, calls)| format!("group{n} =\n  [ {calls} ]\n")).collect();
    let all: String = (0..groups.len()).map(|n| format!("group{n} ++ ")).collect();
    format!("import Prelude\nimport Wire\n{imports}{bindings}main = serve ({all}[])\n")
}

fn show(ty: &Type) -> String {
    match ty {
        Type::Apply(function, argument) => format!("({} {})", show(function), show(argument)),
        _ => ty.constructed().0.replace("->", "(->)"),
    }
}
