use crate::sandbox::{FIXTURES, MOCK, Sandbox, has_ended, wait_until};

#[test]
fn liquidhaskells_real_output_is_understood() {
    let sandbox = Sandbox::new();
    let captures = format!("{FIXTURES}/liquidhaskell");
    sandbox.ebb(&["bench", &captures, "--verifier", &format!("liquidhaskell={captures}/replay")]).exits(1);
    let run = sandbox.json("ebb-run/run.json");
    let describe = |module: &serde_json::Value| {
        let (findings, mut text) = (&module["findings"], String::new());
        for found in findings["diagnostics"].as_array().unwrap() {
            assert_eq!(found["path"], module["path"]);
            text += &format!(" {}@{}:{}", found["kind"], found["line"], found["column"]);
        }
        format!("{} {}{text}", module["name"], findings["verdict"]).replace('"', "")
    };
    let expected = [
        "AnnotationParse ERROR parse@3:33",
        "AnnotationSort ERROR spec@3:13",
        "HaskellType ERROR type@5:10 type@5:10",
        "NoConstraints SAFE",
        "Refinement UNSAFE refinement@5:1 refinement@11:5",
        "Safe SAFE",
        "Termination UNSAFE refinement@6:17 termination@9:1",
        "Totality UNSAFE refinement@4:1 refinement@8:18",
    ];
    assert_eq!(run["modules"].as_array().unwrap().iter().map(describe).collect::<Vec<_>>(), expected);
    let last = &run["modules"][6]["findings"]["diagnostics"][1]["message"];
    assert_eq!(last, "Termination Error\nTermination.spin\nNo decreasing parameter");
    assert_eq!(sandbox.cells("ebb-run/results.csv", &["constraints", "letrec"])[5], "5 ");
    assert_eq!(sandbox.read("ebb-run/table.md").matches("SAFE (no constraint checked)").count(), 1);
}

#[test]
fn arguments_reach_the_command_without_a_shell() {
    let sandbox = Sandbox::new();
    sandbox
        .write("src/$(touch ran) {root}.hs", "")
        .write("tools/echo.sh", "printf '%s\\n' \"$@\" >../arguments; echo fine");
    let description = "name: echo\ncommand: [sh, '{here}/echo.sh', '-D{define}', '{options}', '{}', '{file}']\n\
        translate: {--no-totality: --partial}\nverdicts: [{verdict: SAFE, matches: fine}]";
    sandbox.write("tools/echo.yaml", description);
    let flags = ["-D", "A", "-D", "B=a b", "--no-totality", "--trust-lazy"];
    sandbox.ebb(&[&["bench", "src", "--verifier", "tools/echo.yaml"][..], &flags].concat()).exits(0);
    let file = sandbox.path("src/$(touch ran) {root}.hs").canonicalize().unwrap();
    assert_eq!(sandbox.read("arguments"), format!("-DA\n-DB=a b\n--partial\n{{}}\n{}\n", file.display()));

    sandbox
        .write("tools/echo.sh", "echo fine; exit 1")
        .ebb(&["bench", "src", "--verifier", "tools/echo.yaml"])
        .exits(1)
        .says("UNKNOWN");
    sandbox.write("tools/echo.yaml", description.replace("{file}", "{fiel}"));
    sandbox.ebb(&["bench", "src", "--verifier", "tools/echo.yaml"]).exits(2).says("the nearest known is `file`");
    sandbox.ebb(&["bench", "src", "--verifier", "ebb=./absent"]).exits(2).says("cannot run");
}

#[test]
fn a_crash_or_a_missing_verdict_costs_one_row_and_is_never_safe() {
    let sandbox = Sandbox::new();
    sandbox.module("Contradicts", "-- run: trap 'exit 1' EXIT").module("Crashes", "-- run: trap 'kill -KILL $$' EXIT");
    sandbox.module("Fine", "").module("Silent", "-- run: echo out of cheese >&2; exit 0");
    sandbox.ebb(&["bench", "src", MOCK]).exits(1).says("killed by signal 9").says("\n  out of cheese\n");
    assert_eq!(sandbox.cells("ebb-run/results.csv", &["verdict"]), ["UNKNOWN", "UNKNOWN", "SAFE", "UNKNOWN"]);
    assert!(sandbox.read("ebb-run/report.html").contains("out of cheese"));
}

#[test]
fn a_limit_ends_the_whole_process_tree() {
    let sandbox = Sandbox::new();
    sandbox.module("Slow", "-- run: sleep 600 & echo $! >../child; setsid sleep 600 & echo $! >../runaway; wait");
    sandbox.ebb(&["bench", "src", MOCK, "--timeout", "2"]).exits(1).says("past the limit of 2 s");
    wait_until(|| has_ended(&sandbox.read("child")) && has_ended(&sandbox.read("runaway")));

    // Neither child is over the limit alone.
    let hog = "(held=$(head -c 20000000 /dev/zero | tr '\\0' x); sleep 600; echo \"$held\")";
    sandbox.module("Slow", &format!("-- run: for _ in 1 2 3 4 5; do {hog} & done; echo $! >../child; wait"));
    sandbox.ebb(&["bench", "src", MOCK, "--memory", "80"]).exits(1).says("past the limit of 80 MB");
    assert!(sandbox.rows("ebb-run/results.csv")[0]["peak_mb"].parse::<f64>().unwrap() > 80.0);
    wait_until(|| has_ended(&sandbox.read("child")));
}

#[test]
fn nothing_outlives_a_verifier_that_ends_well() {
    let sandbox = Sandbox::new();
    sandbox.module("Untidy", "-- run: sleep 600 & echo $! >../child").ebb(&["bench", "src", MOCK]).exits(0);
    wait_until(|| has_ended(&sandbox.read("child")));
}
