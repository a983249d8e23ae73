use crate::sandbox::{MOCK, Sandbox};

#[test]
fn a_directory_needs_no_manifest() {
    let sandbox = Sandbox::new();
    sandbox.module("Data.Good", "{-@ go :: Nat -> Nat @-}\ngo = go\n-- loop: go auto\n-- trusts: assume shiftR");
    sandbox.module("Bad", "-- unsafe");
    sandbox.ebb(&["bench", "src", MOCK]).exits(1).says("UNSAFE Bad (not proved): Bad.hs:2").says("2 modules");

    let promised = "module,group,path,verdict,expected,loc,specs,spec_lines,annots,annot_lines,qualifs,qualif_lines,\
        letrec,serious,hints,witnesses,seconds,";
    assert!(sandbox.read("ebb-run/results.csv").starts_with(promised));
    let columns = ["module", "path", "verdict", "loc", "specs", "letrec", "assumptions", "stage_solve", "outcome"];
    let rows = ["Bad Bad.hs UNSAFE 1 0 0 0 0.5 missed", "Data.Good Data/Good.hs SAFE 2 1 1 1 0.5 correct"];
    assert_eq!(sandbox.cells("ebb-run/results.csv", &columns), rows);
    assert_eq!(
        sandbox.read("ebb-run/functions.csv"),
        "module,name,line,status,by,metric\nData.Good,go,4,proved,inferred,[auto]\n"
    );
    assert!(sandbox.read("ebb-run/table.md").contains("| **Total** | **3** | **1 / 1** |"));
    assert!(sandbox.read("ebb-run/junit.xml").contains(r#"tests="2" failures="1" errors="0""#));
    let place = &sandbox.json("ebb-run/results.sarif")["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!((&place["artifactLocation"]["uri"], &place["region"]["startLine"]), (&"Bad.hs".into(), &2.into()));
    assert!(!sandbox.read("ebb-run/run.json").contains("ebb test "), "a run names no path of its machine");
}

#[test]
fn an_expected_failure_must_fail_for_its_reason() {
    let sandbox = Sandbox::new();
    sandbox.module("Right", "-- unsafe").module("Elsewhere", "\n-- unsafe").module("Accepted", "");
    let entry = |name| format!("{{path: src/{name}.hs, expect: UNSAFE, kind: refinement, line: 2}}");
    sandbox.write(
        "m.yaml",
        format!("groups: [{{modules: [{}]}}]", ["Right", "Elsewhere", "Accepted"].map(entry).join(", ")),
    );
    sandbox.ebb(&["bench", "m.yaml", MOCK, "--only", "Right"]).exits(0);
    sandbox.ebb(&["bench", "m.yaml", MOCK]).exits(1);
    assert_eq!(sandbox.cells("ebb-run/results.csv", &["outcome"]), ["correct", "wrong-reason", "wrongly-safe"]);
    assert!(sandbox.read("ebb-run/report.html").contains("<b>Wrongly SAFE:</b> Accepted"));
}

#[test]
fn the_audit_verifies_again_without_trusting_lazy_results() {
    let sandbox = Sandbox::new();
    sandbox.module("Believer", "-- trusts: lazy spin").module("Sceptic", "");
    sandbox.ebb(&["bench", "src", MOCK, "--dialect", "2013"]).exits(0);
    let columns = ["verdict", "believed_lazy", "verdict_no_trust_lazy"];
    assert_eq!(sandbox.cells("ebb-run/results.csv", &columns), ["SAFE 1 UNSAFE", "SAFE 0 SAFE"]);
}

#[test]
fn a_verdict_that_varies_between_repeats_is_unknown() {
    let sandbox = Sandbox::new();
    sandbox
        .module("Fickle", "-- run: echo '-- unsafe' >>Fickle.hs.next; [ -f seen ] && file=Fickle.hs.next; touch seen");
    sandbox.ebb(&["bench", "src", MOCK, "--repeat", "3"]).exits(1).says("changed from SAFE to UNSAFE");
}

#[test]
fn names_and_messages_stay_text() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "-- loop: +++ auto\n-- unsafe");
    sandbox.write("m.yaml", "groups: [{modules: [{path: src/A.hs, name: '=<script>|a_b&%λ'}]}]");
    sandbox.ebb(&["bench", "m.yaml", MOCK]).exits(1);
    let page = sandbox.read("ebb-run/report.html");
    assert!(page.contains("=&lt;script&gt;|a_b&amp;%λ") && page.contains("&lt;b&gt;refinement"));
    assert_eq!(page.matches("<script>").count(), 1);
    assert_eq!(sandbox.cells("ebb-run/functions.csv", &["module", "name"]), ["'=<script>|a_b&%λ '+++"]);
    assert!(sandbox.read("ebb-run/table.tex").contains(r"=\textless{}script\textgreater{}\textbar{}a\_b\&\%(U+03BB)"));
    assert!(sandbox.read("ebb-run/table.md").contains(r"=\<script\>\|a\_b\&%λ"));
    assert!(!sandbox.read("ebb-run/junit.xml").contains('\u{7}'));
}

#[test]
fn a_stored_run_renders_again_with_other_templates() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "-- unsafe").ebb(&["bench", "src", MOCK]).exits(1);
    let page = sandbox.read("ebb-run/report.html");
    sandbox.write("mine/table.md", "{{ summary.loc }} line").write("mine/names.txt", "{{ run.modules[0].name }}");
    sandbox.ebb(&["report", "ebb-run", "--templates", "mine"]).exits(0);
    assert_eq!([sandbox.read("ebb-run/table.md"), sandbox.read("ebb-run/names.txt")], ["1 line", "A"]);
    assert_eq!(sandbox.read("ebb-run/report.html"), page);

    assert!(page.contains("secret"));
    sandbox.ebb(&["report", "ebb-run/run.json", "--no-source", "--out", "public"]).exits(0);
    assert!(
        !sandbox.read("public/report.html").contains("secret") && !sandbox.read("public/run.json").contains("secret")
    );
    sandbox
        .write("mine/table.md", "{{ nothing }}")
        .ebb(&["report", "ebb-run", "--templates", "mine"])
        .exits(2)
        .says("table.md:1");
    sandbox.write("later.json", r#"{"version": 2}"#).ebb(&["report", "later.json"]).exits(2).says("version 2");
}

#[test]
fn merged_shards_equal_the_whole_run() {
    let sandbox = Sandbox::new();
    for (index, name) in ["A", "B", "C", "D", "E"].into_iter().enumerate() {
        sandbox.module(name, &format!("-- loop: go auto\n{}", "x = 1\n".repeat(index)));
    }
    sandbox.ebb(&["bench", "src", MOCK, "--out", "whole"]).exits(0);
    for index in ["1", "2", "3"] {
        sandbox.ebb(&["bench", "src", MOCK, "--shard", &format!("{index}/3"), "--out", index]).exits(0);
    }
    sandbox.ebb(&["merge", "3", "1", "2", "--out", "merged"]).exits(0);
    assert_eq!(sandbox.untimed("merged"), sandbox.untimed("whole"));

    sandbox.ebb(&["merge", "3", "1", "--out", "refused"]).exits(2).says("missing: 2/3");
    sandbox.ebb(&["merge", "1", "2", "2", "3", "--out", "refused"]).exits(2).says("twice");
    sandbox.ebb(&["merge", "whole", "--out", "refused"]).exits(2).says("--shard");
    sandbox.ebb(&["bench", "src", MOCK, "--shard", "2/3", "--out", "2", "--no-termination"]).exits(0);
    sandbox.ebb(&["merge", "1", "2", "3", "--out", "refused"]).exits(2).says("other options");
    sandbox.module("A", "").ebb(&["bench", "src", MOCK, "--shard", "2/3", "--out", "2"]).exits(0);
    sandbox.ebb(&["merge", "1", "2", "3", "--out", "refused"]).exits(2).says("other source files");
    assert!(!sandbox.path("refused").exists());
}
