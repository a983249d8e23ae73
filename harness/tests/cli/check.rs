use crate::sandbox::{EBB, MOCK, Sandbox};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

/// Each module's path and the options that its project gave it.
fn project_options(sandbox: &Sandbox, directory: &str) -> Vec<String> {
    sandbox.ebb(&["bench", directory, MOCK]).exits(0);
    let describe = |module: &serde_json::Value| format!("{} {}", module["path"], module["options"]).replace('"', "");
    sandbox.json("ebb-run/run.json")["modules"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn a_cabal_project_gives_directories_and_extensions() {
    let sandbox = Sandbox::new();
    sandbox.write("cabal.project", "packages: */*.cabal\n");
    sandbox
        .write("core/core.cabal", "library\n  hs-source-dirs: src\n  default-extensions: CPP\n  cpp-options: -DX=1\n");
    sandbox.write("app/app.cabal", "executable app\n  main-is: Main.hs\ntest-suite spec\n  hs-source-dirs: test\n");
    for file in ["core/src/Core.hs", "core/Setup.hs", "app/Main.hs", "app/Setup.hs", "app/test/Spec.hs"] {
        sandbox.write(file, "");
    }
    let expected =
        ["app/Main.hs {include:[app,core/src]}", "core/src/Core.hs {define:[X=1],extension:[CPP],include:[core/src]}"];
    assert_eq!(project_options(&sandbox, "."), expected);
    sandbox.ebb(&["check", "."]).says("skipping `test-suite spec`").says("2 modules");
    assert_eq!(project_options(&sandbox, "app/test").len(), 1);
}

#[test]
fn a_stack_project_gives_directories_and_extensions() {
    let sandbox = Sandbox::new();
    let package = "default-extensions: [LambdaCase]\nlibrary: {source-dirs: src, ghc-options: -Wall -XGADTs}\n\
        executables: {tool: {main: Tool.hs, source-dirs: [app]}}\ntests: {spec: {source-dirs: test}}";
    sandbox.write("stack.yaml", "packages: [.]").write("package.yaml", package);
    for file in ["src/Lib.hs", "app/Tool.hs", "test/Spec.hs", ".stack-work/Paths.hs"] {
        sandbox.write(file, "");
    }
    let expected = [
        "app/Tool.hs {extension:[LambdaCase],include:[app,src]}",
        "src/Lib.hs {extension:[LambdaCase,GADTs],include:[src]}",
    ];
    assert_eq!(project_options(&sandbox, "."), expected);
    sandbox.write("package.yaml", "library: [").ebb(&["check", "."]).exits(2).says("package.yaml");
}

#[test]
fn a_wrong_command_line_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "").write("empty/notes.txt", "");
    sandbox.ebb(&["check", "empty"]).exits(2).says("no Haskell module under empty");
    sandbox.ebb(&["check", "src", "-i", "absent"]).exits(2).says("absent does not exist");
    sandbox.ebb(&["check", "src", "--strategy", "guess"]).exits(2).says("there is no strategy `guess`");
    sandbox.ebb(&["check", "src", "--timeout", "inf"]).exits(2).says("positive number of seconds");
    sandbox.ebb(&["interfaces", "split", "--ghc", "./absent"]).exits(2).says("absent");
}

/// The first report on a path, and the `count` that follow once `file` has been saved as editors do it.
fn watched(sandbox: &Sandbox, path: &str, (file, text): (&str, &str), count: usize) -> Vec<String> {
    let mut command = sandbox.command(EBB, &["check", "--watch", "--format=json", path]);
    let mut watcher = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(watcher.stdout.take().unwrap()).lines().map_while(Result::ok);
    let first = lines.next();
    std::fs::rename(sandbox.write("draft", text).path("draft"), sandbox.path(file)).unwrap();
    let lines: Vec<_> = first.into_iter().chain(lines.take(count)).collect();
    watcher.kill().unwrap();
    watcher.wait().unwrap();
    let reports = lines.iter().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    reports.map(|report| format!("{} {}", report["module"], report["verdict"]).replace('"', "")).collect()
}

#[test]
fn watching_sees_edits_new_modules_and_the_projects_file() {
    let sandbox = Sandbox::new();
    let project = "library\n  hs-source-dirs: src\n";
    sandbox.write("p.cabal", project).module("A", SAFE);
    let spinning = "module A where\nspin :: Int -> Int\nspin n = spin n";
    assert_eq!(watched(&sandbox, "src/A.hs", ("src/A.hs", spinning), 1), ["A SAFE", "A UNSAFE"]);
    let lenient = format!("{project}  ghc-options: -fplugin-opt=LiquidHaskell:--no-termination\n");
    assert_eq!(watched(&sandbox, "src/A.hs", ("p.cabal", &lenient), 1), ["A UNSAFE", "A SAFE"]);
    assert_eq!(watched(&sandbox, "src", ("src/B.hs", "module B where"), 2), ["A SAFE", "A SAFE", "B SAFE"]);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    Sandbox::new().ebb(&["completions", "bash"]).exits(0).says("track").says("--no-trust-lazy");
}

const SAFE: &str = "{-@ next :: Nat -> Nat @-}\nnext :: Int -> Int\nnext n = n + 1";
const UNSAFE: &str = "{-@ next :: Nat -> Nat @-}\nnext :: Int -> Int\nnext n = n - 1";

#[test]
fn the_exit_code_is_the_highest_verdict() {
    let sandbox = Sandbox::new();
    sandbox.module("Good", SAFE).ebb(&["check", "src"]).exits(0).says("SAFE Good");
    let refused = sandbox.module("Bad", UNSAFE).ebb(&["check", "src"]).exits(1);
    refused.says("error[refinement]").says("--> src/Bad.hs:4:").says("4 | next n = n - 1").says("1 SAFE, 1 UNSAFE");
    sandbox.ebb(&["check", "src", "Absent.hs"]).exits(2).says("error[io]");
    let log = sandbox.ebb(&["check", "src", "--format", "sarif"]).exits(1).json();
    assert_eq!(log["runs"][0]["results"][0]["ruleId"], "refinement");
}

#[test]
fn json_has_a_line_a_module_whatever_the_jobs_and_the_cache() {
    let sandbox = Sandbox::new();
    sandbox.module("A", UNSAFE).module("B", SAFE).module("C", "(");
    let reports = |flags: &[&str]| -> Vec<_> {
        let answer = sandbox.ebb(&[&["check", "src", "--format=json"], flags].concat()).exits(2);
        let parse = |line| serde_json::from_str::<serde_json::Value>(line).unwrap();
        answer
            .stdout
            .lines()
            .map(parse)
            .map(|it| ["module", "verdict", "diagnostics"].map(|key| it[key].clone()))
            .collect()
    };
    let alone = reports(&["--no-cache", "--jobs=1"]);
    assert_eq!(alone.iter().map(|report| report[1].as_str().unwrap()).collect::<Vec<_>>(), ["UNSAFE", "SAFE", "ERROR"]);
    assert!(!sandbox.path(".cache").exists());
    for _ in 0..2 {
        assert_eq!(reports(&["--jobs=3", "--cache-dir=kept"]), alone);
    }
    assert!(sandbox.path("kept/results").is_dir());
}

#[test]
fn a_file_is_checked_with_its_projects_settings() {
    let sandbox = Sandbox::new();
    sandbox
        .write("p.cabal", "library\n  hs-source-dirs: src, more\n  default-extensions: CPP\n  cpp-options: -DSTEP=1\n");
    sandbox.write("more/Base.hs", format!("module Base where\n{SAFE}"));
    sandbox.module("Top", "import Base\n{-@ two :: Nat @-}\ntwo :: Int\ntwo = next STEP");
    sandbox.ebb(&["check", "src/Top.hs"]).exits(0);
    sandbox.ebb(&["check", "src/Top.hs", "-i", "src"]).exits(2).says("error[import]");
}

#[test]
fn a_project_may_give_liquidhaskell_options_and_be_named_by_its_file() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "spin :: Int -> Int\nspin n = spin n");
    for (options, code) in
        [("", 1), ("-fplugin-opt=LiquidHaskell:--no-termination", 0), ("-fplugin-opt LiquidHaskell:--notermination", 0)]
    {
        sandbox.write("p.cabal", format!("library\n  hs-source-dirs: src\n  ghc-options: -Wall {options}\n"));
        sandbox.ebb(&["check", "p.cabal"]).exits(code);
    }
    sandbox.ebb(&["bench", "p.cabal", "--no-types"]).exits(0).says("1 module,");
}

#[test]
fn a_file_that_is_named_twice_is_checked_once() {
    let sandbox = Sandbox::new();
    let answer = sandbox.module("A", SAFE).ebb(&["check", "--format=json", "src", "./src/A.hs"]).exits(0);
    assert_eq!(answer.stdout.lines().count(), 1);
}

#[test]
fn an_unused_loop_matters_only_to_eager_evaluation() {
    let sandbox = Sandbox::new();
    sandbox.module("A", "spin :: Int -> Int\nspin n = spin n\nfirst :: Int -> Int -> Int\nfirst a _ = 6 `div` a");
    let eval =
        |expression, semantics| sandbox.ebb(&["eval", "src/A.hs", expression, "--fuel=999", "--semantics", semantics]);
    assert_eq!(eval("first 2 (spin 0)", "lazy").exits(0).stdout, "3\n");
    eval("first 0 (spin 0)", "lazy").exits(1).says("crash: ");
    eval("first 0 (spin 0)", "eager").exits(3).says("no value within 999 steps");
    eval("first True", "lazy").exits(2).says("error[type]");
}

#[test]
fn inferred_types_come_as_json_and_as_a_page() {
    let sandbox = Sandbox::new();
    sandbox.module("A", &format!("{UNSAFE} -- <script>\ncount :: [a] -> Int\ncount [] = 0\ncount (_ : xs) = count xs"));
    let report = sandbox.ebb(&["check", "--types", "src"]).exits(1).json();
    let is_difference = |it: &&serde_json::Value| it["line"] == 4 && it["column"] == 10 && it["end_column"] == 15;
    let difference = report["types"].as_array().unwrap().iter().find(is_difference).unwrap();
    assert!(difference["type"].as_str().unwrap().contains("n - 1"), "{difference}");

    assert!(sandbox.ebb(&["check", "--html=pages", "--format=json", "src"]).exits(1).json().get("types").is_none());
    let page = sandbox.read("pages/A.html");
    for part in [
        r#"class="faulty""#,
        r#"<span class="faint">-- &lt;script&gt;</span>"#,
        r#"<span class="spec">{-@ next"#,
        r#"<span class="badge proved">count / ["#,
        "n - 1",
    ] {
        assert!(page.contains(part), "no {part}");
    }

    sandbox.ebb(&["bench", "src"]).exits(1);
    sandbox.ebb(&["report", "ebb-run", "--out", "copy"]).exits(0);
    assert!(sandbox.read("copy/report.html").contains(r#"href="types/A.html""#));
    assert_eq!(sandbox.read("copy/types/A.html"), page.replace("src/A.hs", "A.hs"));
    sandbox.ebb(&["report", "ebb-run", "--out", "copy", "--no-source"]).exits(0);
    assert!(!sandbox.path("copy/types").exists());
}
