use crate::sandbox::{FIXTURES, MOCK, Sandbox};
use std::fs;

const SUM: &str = "{-@ total :: Nat -> Nat @-}\ntotal :: Int -> Int\ntotal 0 = 0\ntotal n = n + total (n - 1)\n";
const HINTED_SUM: &str =
    "{-@ total :: n:Nat -> Nat / [n] @-}\ntotal :: Int -> Int\ntotal 0 = 0\ntotal n = n + total (n - 1)\n";
const HALF: &str = "{-@ half :: Nat -> Nat @-}\nhalf :: Int -> Int\nhalf n = n `div` 2\n";
const BROKEN_HALF: &str = "{-@ half :: Nat -> Nat @-}\nhalf :: Int -> Int\nhalf n = n `div` 2 - 1\n";
const ASSUMPTION: &str = "{-@ assume size :: Int -> Nat @-}\nsize :: Int -> Int\nsize n = n\n";

/// A library's history, and the hashes of its commits.
fn library() -> (Sandbox, Vec<String>) {
    let sandbox = Sandbox::new();
    let assuming = format!("{SUM}{ASSUMPTION}");
    let mut commits = vec![
        sandbox.module("Sum", SUM).module("Half", HALF).commit("start"),
        sandbox.module("Sum", &assuming).commit("assume"),
        sandbox.module("Sum", &format!("{assuming}oops = (")).commit("garble"),
        sandbox.module("Sum", &assuming).commit("mend"),
        sandbox.module("Sum", &format!("{HINTED_SUM}{ASSUMPTION}")).commit("hint"),
    ];
    fs::remove_file(sandbox.path("src/Half.hs")).unwrap();
    commits.push(sandbox.module("Halve", HALF).commit("rename"));
    commits.push(sandbox.module("Halve", BROKEN_HALF).commit("break"));
    commits.push(sandbox.commit("rest"));
    (sandbox, commits)
}

/// Each commit's subject, and its regressions and renamings.
fn blame(sandbox: &Sandbox) -> Vec<String> {
    sandbox.ebb(&["history"]).exits(0);
    let describe = |entry: &serde_json::Value| {
        let changes = entry["changes"].as_array().unwrap().iter();
        let changes = changes.filter(|change| change["regression"] == true || change["category"] == "renamed");
        let changes: String = changes.map(|change| format!(" {}:{}", change["module"], change["category"])).collect();
        let gap = if entry["failure"].is_null() { "" } else { " gap" };
        format!("{}{changes}{gap}", entry["commit"]["subject"]).replace('"', "")
    };
    sandbox.json("ebb-history/history.json")["series"][0]["commits"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn track_and_history_name_the_commit_of_each_change() {
    let (sandbox, commits) = library();
    sandbox.module("Sum", "uncommitted work").write("src/Staged.hs", "").git(&["add", "src/Staged.hs"]);
    let status = sandbox.git(&["status", "--porcelain", "src"]);
    // Out of order: the history goes by ancestry.
    sandbox.ebb(&["track", "HEAD~2..HEAD", "src"]).exits(0);
    let tracked = sandbox.ebb(&["track", "HEAD", "src"]).exits(0).stdout;
    assert_eq!(tracked.matches("from the history").count(), 3);
    let under = |index: usize| {
        tracked.split_once(&commits[index][..9]).unwrap().1.split(&commits[index + 1][..9]).next().unwrap()
    };
    for (index, change) in [
        (1, "Sum: now trusts assume: size"),
        (2, "Sum: SAFE → ERROR"),
        (4, "Sum: hints: 0 → 1"),
        (5, "Halve: was Half"),
        (6, "Halve: SAFE → UNSAFE"),
    ] {
        assert!(under(index).contains(change), "no `{change}` under commit {index} in:\n{tracked}");
    }
    assert_eq!(sandbox.git(&["status", "--porcelain", "src"]), status);
    assert_eq!(sandbox.read("src/Sum.hs"), "module Sum where\nuncommitted work\n");

    let expected = [
        "start",
        "assume Sum:trusted",
        "garble Sum:error",
        "mend",
        "hint Sum:hint",
        "rename Halve:renamed",
        "break Halve:verdict",
        "rest",
    ];
    assert_eq!(blame(&sandbox), expected);
    let page = format!("diffs/1-{}.html", &commits[6][..9]);
    assert!(sandbox.read("ebb-history/report.html").contains(&format!(r#"<a href="{page}"><circle"#)));
    assert!(sandbox.read(&format!("ebb-history/{page}")).contains("SAFE → UNSAFE"));

    sandbox.ebb(&["track", "HEAD", "src", "--last=1", "--no-termination"]).exits(0);
    assert_eq!(blame(&sandbox), ["rest"]);
    assert!(sandbox.read("ebb-history/report.html").contains("These 2 series differ"));
}

#[test]
fn bisection_names_the_commit_of_each_regression() {
    let (sandbox, commits) = library();
    let bisect = |range: &str, kind| sandbox.ebb(&["track", range, "src", "--bisect", "--fail-on", kind]);
    let first = bisect("HEAD", "verdict").exits(0).says(&format!("First bad commit: {} break", commits[6]));
    assert!(first.stdout.matches("lines of code").count() < commits.len());
    bisect("HEAD", "trusted").exits(0).says(&format!("First bad commit: {} assume", commits[1]));
    bisect("HEAD", "hint").exits(0).says(&format!("First bad commit: {} hint", commits[4]));
    bisect(&commits[2], "error").exits(0).says(&format!("First bad commit: {} garble", commits[2]));
    bisect("HEAD", "removed").exits(1).says("no regression");
}

#[test]
fn what_a_broken_commit_hid_is_blamed_on_the_next_that_shows_it() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "").commit("start");
    let garbled = sandbox.module("A", "-- garbled").commit("garble");
    sandbox.module("A", "-- trusts: assume f").commit("mend");
    sandbox.ebb(&["track", "HEAD", MOCK, "--bisect"]).exits(0).says(&format!("It may also be {garbled}"));
    assert_eq!(blame(&sandbox), ["start", "garble A:error", "mend A:trusted"]);
}

#[test]
fn a_verifiers_commit_that_does_not_build_is_a_gap() {
    let sandbox = Sandbox::new();
    sandbox.write("corpus/A.hs", "module A where\n-- loop: go auto\n");
    let mock = fs::read_to_string(format!("{FIXTURES}/mock")).unwrap();
    sandbox.write("src/verifier", &mock).commit("works");
    sandbox.write("src/verifier", "if").commit("does not build");
    sandbox.write("src/verifier", mock.replace("strategy=auto", "strategy=weak")).commit("loses a proof");
    let track = [
        "track",
        "HEAD",
        "corpus",
        "--build",
        "sh -n src/verifier && install src/verifier built",
        "--program",
        "built",
    ];
    sandbox.ebb(&track).exits(0).says("not measured: the build exited with 2").says("\n  src/verifier:");
    assert_eq!(blame(&sandbox), ["works", "does not build gap", "loses a proof A:verdict A:proof"]);
    assert_eq!(sandbox.ebb(&[&track[..], &["--retry"]].concat()).stdout.matches("from the history").count(), 2);
    assert!(!sandbox.path("built").exists());
}
