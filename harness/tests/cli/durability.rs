use crate::sandbox::{EBB, MOCK, Sandbox, has_ended, wait_until};
use std::fs;
use std::process::{Child, Stdio};

/// Counts the verifier's calls in `calls`, and hangs in the one whose number is in `stop`.
const COUNTED: &str = r#"-- run: echo >>"$TOP/calls"; [ "$(wc -l <"$TOP/calls")" -eq "$(cat "$TOP/stop")" ] && echo $$ >"$TOP/hung" && exec sleep 600"#;

fn counting_sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let counted = COUNTED.replace("$TOP", &sandbox.path("").display().to_string());
    for (name, body) in [("A", "-- loop: go auto"), ("B", "-- trusts: lazy spin"), ("C", "")] {
        sandbox.module(name, &format!("{counted}\n{body}"));
    }
    sandbox.write("stop", "0");
    sandbox
}

fn hang_at(sandbox: &Sandbox, call: usize, arguments: &[&str]) -> Child {
    sandbox.write("calls", "").write("hung", "").write("stop", call.to_string());
    let child = sandbox
        .command(EBB, arguments)
        .env("TMPDIR", sandbox.path(""))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| sandbox.read("hung").ends_with('\n'));
    child
}

/// Returns the exit code, and leaves the count of calls at nought.
fn stop(sandbox: &Sandbox, mut child: Child, signal: &str) -> Option<i32> {
    sandbox.run("sh", &["-c", &format!("kill -{signal} {}", child.id())]).exits(0);
    let code = child.wait().unwrap().code();
    wait_until(|| has_ended(&sandbox.read("hung")));
    sandbox.write("calls", "").write("stop", "0");
    code
}

fn calls(sandbox: &Sandbox) -> usize {
    sandbox.read("calls").lines().count()
}

const BENCH: &[&str] = &["bench", "src", MOCK, "--jobs=1", "--repeat=2", "--trust-lazy", "--no-types"];
const RESUME: &[&str] = &["bench", "src", MOCK, "--jobs=1", "--repeat=2", "--trust-lazy", "--no-types", "--resume"];

#[test]
fn a_run_killed_anywhere_resumes_to_the_same_results() {
    let sandbox = counting_sandbox();
    sandbox.ebb(BENCH).exits(0);
    let (whole, all) = (sandbox.untimed("ebb-run"), calls(&sandbox));
    assert_eq!(all, 9);
    for (call, signal, code) in [(1, "KILL", None), (3, "INT", Some(130)), (5, "KILL", None), (9, "TERM", Some(130))] {
        let earlier = sandbox.read("ebb-run/run.json");
        assert_eq!(stop(&sandbox, hang_at(&sandbox, call, BENCH), signal), code);
        assert_eq!(sandbox.read("ebb-run/run.json"), earlier);
        sandbox.write("ebb-run/journal.jsonl", sandbox.read("ebb-run/journal.jsonl") + r#"{"module":"cut sh"#);
        sandbox.ebb(RESUME).exits(0);
        assert_eq!((sandbox.untimed("ebb-run"), calls(&sandbox)), (whole.clone(), all - call + 1));
        assert!(!sandbox.path("ebb-run/journal.jsonl").exists());
    }
    sandbox.write("calls", "").ebb(RESUME).exits(0);
    assert_eq!((sandbox.untimed("ebb-run"), calls(&sandbox)), (whole, 0));
}

#[test]
fn a_second_writer_and_a_changed_corpus_are_refused() {
    let sandbox = counting_sandbox();
    let first = hang_at(&sandbox, 2, BENCH);
    sandbox.ebb(BENCH).exits(2).says("another ebb is writing");
    stop(&sandbox, first, "KILL");
    sandbox.ebb(&["report", "ebb-run"]).exits(2).says("--resume");
    sandbox.module("C", "changed = 1").ebb(RESUME).exits(2).says("other source files");
}

#[test]
fn a_killed_track_goes_on_where_it_was() {
    let sandbox = counting_sandbox();
    (0..3).for_each(|_| drop(sandbox.commit("again")));
    let track = ["track", "HEAD", "src", MOCK, "--jobs=1"];
    stop(&sandbox, hang_at(&sandbox, 5, &track), "KILL");
    sandbox.ebb(&["history"]).exits(0);
    let commits = || sandbox.json("ebb-history/history.json")["series"][0]["commits"].as_array().unwrap().len();
    assert_eq!(commits(), 1);
    sandbox.ebb(&track).exits(0);
    sandbox.ebb(&["history"]).exits(0);
    assert_eq!((commits(), calls(&sandbox)), (3, 5));
}

#[test]
fn two_trackers_share_one_history() {
    let sandbox = counting_sandbox();
    (0..4).for_each(|_| drop(sandbox.commit("again")));
    let track = || sandbox.ebb(&["track", "HEAD", "src", MOCK]).exits(0);
    std::thread::scope(|scope| drop([scope.spawn(track), scope.spawn(track), scope.spawn(track)]));
    let history = rusqlite::Connection::open(sandbox.path("ebb-history.db")).unwrap();
    let count = |query| history.query_row(query, [], |row| row.get::<_, u32>(0)).unwrap();
    assert_eq!(count("SELECT count(*) FROM results WHERE verdict = 'SAFE'"), 12);
    assert_eq!(count("SELECT count(*) FROM unfinished"), 0);
}

/// A limit on the size of files fails a write as a full disk does.
fn with_little_room(sandbox: &Sandbox, blocks: u64, arguments: &[&str]) {
    let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\"");
    sandbox.run("sh", &[&["-c", &script, "sh", EBB], arguments].concat()).exits(2).says("cannot write");
}

#[test]
fn a_full_disk_leaves_what_was_there() {
    let sandbox = counting_sandbox();
    sandbox.ebb(BENCH).exits(0);
    let (earlier, whole) = (sandbox.read("ebb-run/run.json"), sandbox.untimed("ebb-run"));
    for blocks in [1, 8, 30] {
        with_little_room(&sandbox, blocks, BENCH);
        assert_eq!(sandbox.read("ebb-run/run.json"), earlier);
    }
    sandbox.write("calls", "").ebb(RESUME).exits(0);
    assert_eq!((sandbox.untimed("ebb-run"), calls(&sandbox)), (whole, 0));

    sandbox.commit("first");
    let track = ["track", "HEAD", "src", MOCK];
    sandbox.ebb(&track).exits(0);
    (0..4).for_each(|_| drop(sandbox.commit("again")));
    with_little_room(&sandbox, fs::metadata(sandbox.path("ebb-history.db")).unwrap().len() / 512, &track);
    sandbox.ebb(&["history"]).exits(0);
    assert_eq!(sandbox.ebb(&track).exits(0).stdout.matches("3 as expected").count(), 5);
}

#[test]
fn a_run_goes_on_when_nobody_reads_its_progress() {
    let sandbox = counting_sandbox();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert!(sandbox.command(EBB, BENCH).stdout(Stdio::null()).stderr(writer).status().unwrap().success());
    assert_eq!(sandbox.rows("ebb-run/results.csv").len(), 3);
}

#[test]
fn only_ebbs_own_files_are_overwritten() {
    let sandbox = counting_sandbox();
    sandbox.write("out/notes.txt", "mine").write("out/table.md", "mine too");
    let bench = ["bench", "src", MOCK, "--out", "out"];
    sandbox.ebb(&bench).exits(2).says("table.md is not part of a run");
    assert_eq!(sandbox.read("out/table.md"), "mine too");
    fs::remove_file(sandbox.path("out/table.md")).unwrap();
    sandbox.ebb(&bench).exits(0);
    sandbox.ebb(&bench).exits(0);
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
    sandbox.ebb(&["compare", "src", "--out", "out"]).exits(2).says("holds a run");

    fs::remove_file(sandbox.path("out/.ebb-output")).unwrap();
    sandbox.ebb(&["report", "out"]).exits(0);
    sandbox.write("article/run.json", sandbox.read("out/run.json")).write("article/table.tex", "mine");
    sandbox.ebb(&["report", "article/run.json"]).exits(2).says("table.tex is not part of a run");
    assert_eq!(sandbox.read("article/table.tex"), "mine");

    sandbox.commit("first");
    sandbox.ebb(&["track", "HEAD", "--history", "out/notes.txt"]).exits(2).says("cannot open the history");
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
    rusqlite::Connection::open(sandbox.path("other.db")).unwrap().execute_batch("CREATE TABLE mine (x)").unwrap();
    sandbox.ebb(&["track", "HEAD", "--history", "other.db"]).exits(2).says("another program's database");
}
