use crate::sandbox::{MOCK, Sandbox};
use serde_json::{Value, json};

/// The changes between two versions of a module, as direction and category.
fn changes(verifier: &str, before: &str, after: &str) -> String {
    let sandbox = Sandbox::new();
    for (run, body) in [("old", before), ("new", after)] {
        sandbox.module("A", body).ebb(&["bench", "src", verifier, "--no-types", "--out", run]);
    }
    let answer = sandbox.ebb(&["diff", "old", "new", "--format", "json"]);
    let diff = answer.json();
    answer.exits(i32::from(diff["regressions"] != 0));
    let changes = diff["changes"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["category"] != "edited" && it["category"] != "resources");
    changes.map(|it| format!("{} {}", it["direction"], it["category"]).replace('"', "")).collect::<Vec<_>>().join(", ")
}

#[test]
fn each_kind_of_change_is_told_apart() {
    for (before, after, expected) in [
        ("x = 1", "x = 2", ""),
        ("", "-- unsafe", "worse verdict"),
        ("-- unsafe", "", "better verdict"),
        ("-- unsafe", "-- garbled", "worse error"),
        ("-- loop: go auto", "-- loop: go", "worse verdict, worse proof"),
        ("-- loop: go auto", "-- loop: go hint", "worse hint"),
        ("-- loop: go hint", "-- loop: walk hint", "neutral renamed"),
        ("", "{-@ lazy spin @-}", "worse serious"),
        ("", "{- LIQUID WITNESS -}", "worse witness"),
        ("-- trusts: assume f", "\n-- trusts: assume f", ""),
        ("-- trusts: assume f", "-- trusts: assume f\n-- trusts: assume f", "worse trusted"),
        ("-- trusts: assume f", "\n-- trusts: stub g", "worse trusted, better trusted"),
        ("-- garbled", "-- trusts: assume f", "better verdict"),
    ] {
        assert_eq!(changes(MOCK, before, after), expected, "from `{before}` to `{after}`");
    }
}

const REAL: &str = "--verifier=ebb";

#[test]
fn an_assumption_is_known_by_what_it_states() {
    let assuming =
        |name: &str, spec: &str| format!("{{-@ assume {name} :: {spec} @-}}\n{name} :: Int -> Int\n{name} n = n");
    let before = assuming("f", "Int -> Nat");
    for (after, expected) in [
        (assuming("f", "Int\n  ->  Nat"), ""),
        (assuming("g", "Int -> Nat"), "neutral renamed"),
        (assuming("f", "Int -> {v:Int | v > 9}"), "worse trusted"),
        (assuming("g", "Int -> {v:Int | v > 9}"), "worse trusted, better trusted"),
    ] {
        assert_eq!(changes(REAL, &before, &after), expected, "{after}");
    }
}

#[test]
fn a_binder_is_followed_when_it_moves_but_not_by_its_line_alone() {
    let local = "total xs = go xs\n  where go [] = 0 :: Int\n        go (_ : rest) = go rest";
    let lifted = |name: &str| format!("total xs = {name} xs\n{name} [] = 0 :: Int\n{name} (_ : rest) = {name} rest");
    assert_eq!(changes(REAL, local, &format!("\n{}", lifted("go"))), "neutral renamed");
    assert_eq!(changes(REAL, local, &lifted("other")), "");
}

#[test]
fn a_vanished_module_is_a_regression_unless_allowed() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "").module("B", "-- unsafe").ebb(&["bench", "src", MOCK, "--out", "old"]).exits(1);
    sandbox.ebb(&["bench", "src", MOCK, "--out", "new", "--only", "A", "--trust-reals"]).exits(0);
    sandbox.ebb(&["diff", "old", "new"]).exits(1).says("REGRESSION B: is gone").says("The flags differ");
    sandbox.ebb(&["diff", "old", "new"]).says("The selections differ: all modules before, --only A now");
    sandbox
        .ebb(&["diff", "old", "new", "--format", "markdown"])
        .exits(1)
        .says("| **regression** | removed | B | is gone |");
    sandbox.ebb(&["diff", "old", "new", "--format", "html"]).exits(1).says("<td>B</td><td>is gone</td>");
    sandbox.ebb(&["diff", "old", "new", "--allow", "removed"]).exits(0);
    sandbox.ebb(&["diff", "old", "new", "--fail-on", "verdict,trusted"]).exits(0);
    sandbox.ebb(&["diff", "old", "absent"]).exits(2);
    sandbox.ebb(&["diff", "old", "src"]).exits(2).says("src holds no run");
}

#[test]
fn time_is_judged_by_its_spread_and_resources_on_request() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "").module("B", "").ebb(&["bench", "src", MOCK, "--repeat", "3"]).exits(0);
    let variant = |name: &str, times: [f64; 3], edit: &dyn Fn(&mut Value)| {
        let mut run = sandbox.json("ebb-run/run.json");
        for module in run["modules"].as_array_mut().unwrap() {
            module["samples"] =
                times.map(|time| json!({"seconds": time, "cpu_seconds": time, "peak_mb": 1, "load": 0})).into();
        }
        edit(&mut run);
        sandbox.write(name, run.to_string());
    };
    variant("base", [0.012, 0.013, 0.014], &|_| ());
    variant("noisy", [0.013, 0.05, 0.06], &|_| ());
    variant("twice", [0.024, 0.026, 0.028], &|_| ());
    variant("elsewhere", [1.0; 3], &|run| run["machine"]["cpu"] = "abacus".into());
    variant("harder", [0.012; 3], &|run| run["modules"][0]["findings"]["stats"]["resources"] = 300.into());

    sandbox.ebb(&["diff", "base", "noisy"]).exits(0);
    sandbox.ebb(&["diff", "base", "twice"]).exits(1).says("all modules: 0.026 s → 0.052 s").says("1 regression,");
    sandbox.ebb(&["diff", "base", "twice", "--time-percent", "150"]).exits(0);
    sandbox.ebb(&["diff", "base", "elsewhere"]).exits(0).says("Time is not judged: the machines differ");
    sandbox.ebb(&["diff", "base", "harder"]).exits(0).says("Z3 resources: 200 → 300");
    sandbox.ebb(&["diff", "base", "harder", "--resources-percent", "10"]).exits(1);
}
