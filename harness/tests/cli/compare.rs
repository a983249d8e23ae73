use crate::sandbox::{FIXTURES, Sandbox};

#[test]
fn each_strategy_runs_with_and_without_hints() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "-- loop: easy paper auto\n-- loop: helped hint auto").module("B", "-- loop: hard hint");
    let compare = ["compare", "src", "--strategies", "paper,auto", &format!("--verifiers=ebb={FIXTURES}/mock")];
    sandbox.ebb(&compare).exits(0);
    assert!(sandbox.read("ebb-compare/compare.csv").starts_with("module,name,line,strategy,hints,status,metric,"));
    let rows = sandbox.cells("ebb-compare/compare.csv", &["name", "strategy", "hints", "status", "metric"]);
    let helped = [
        "paper with proved [hinted]",
        "paper without unproved ",
        "auto with proved [hinted]",
        "auto without proved [auto]",
    ];
    assert_eq!(rows.iter().filter_map(|row| row.strip_prefix("helped ")).collect::<Vec<_>>(), helped);

    let page = sandbox.read("ebb-compare/report.html");
    assert!(page.contains("<b>66.7%</b>proved without hints") && page.contains("<b>100.0%</b>proved with hints"));
    assert_eq!(page.matches("<dt>Unique wins</dt><dd><code>A.helped</code>").count(), 1);
    assert_eq!(page.matches("<dt>Hints</dt><dd><code>A.helped</code>").count(), 1);
    sandbox
        .ebb(&["diff", "ebb-compare/runs/auto-with-hints.json", "ebb-compare/runs/auto-without-hints.json"])
        .exits(1)
        .says("hard is no longer proved");
    sandbox.ebb(&["compare", "src", "--strategies", "guess"]).exits(2).says("there is no strategy `guess`");
}

#[test]
fn a_verifier_with_no_strategies_is_compared_by_its_verdicts() {
    let sandbox = Sandbox::new();
    let captures = format!("{FIXTURES}/liquidhaskell");
    let verifiers = format!("--verifiers=ebb={FIXTURES}/mock,liquidhaskell={captures}/replay");
    let compared = sandbox.ebb(&["compare", &captures, "--strategies=auto", "--hints=with", &verifiers]).exits(0);
    compared.says("ebb auto, with hints: 8 modules").says("liquidhaskell, with hints: 8 modules");
    assert_eq!(sandbox.read("ebb-compare/report.html").matches(r#"data-tags="differs""#).count(), 6);
}

#[test]
fn the_default_metrics_share_stands_beside_the_references() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "-- loop: easy paper\n-- loop: helped hint");
    let figures = "{letrec: 4, serious: 0, hints: 1, witnesses: 0}";
    sandbox.write(
        "m.yaml",
        format!("reference: {{name: the book}}\ngroups: [{{modules: [{{path: src/A.hs, reference: {figures}}}]}}]"),
    );
    sandbox.ebb(&["compare", "m.yaml", "--strategy=paper", &format!("--verifiers=ebb={FIXTURES}/mock")]).exits(0);
    let page = sandbox.read("ebb-compare/report.html");
    for part in ["proves 1 of 2 binders, or <b>50.0%</b>", "at least <b>75.0%</b>", "would leave <b>50.0%</b>"] {
        assert!(page.contains(part), "no {part}");
    }
}

#[test]
fn a_module_that_an_entrant_does_not_finish_is_named() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "-- run: [ $hint = ignored ] && exit 9\n-- loop: go auto").module("B", "");
    sandbox.ebb(&["compare", "src", "--strategy=auto", &format!("--verifiers=ebb={FIXTURES}/mock")]).exits(0);
    assert!(sandbox.read("ebb-compare/report.html").contains("proved there: A under auto without hints</p>"));
}
