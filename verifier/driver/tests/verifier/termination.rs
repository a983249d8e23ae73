//! The modules of `termination.txt`. Each starts at a line `=== safe|loop|lean Name`, and is to be SAFE, or to have
//! a termination or a laziness error on a line marked `-- fault`.

use ebb_verifier::{Kind, Options, Report, Severity, Status, Verdict};

struct Case {
    name: String,
    fault: Option<Kind>,
    lines: Vec<String>,
}

fn cases() -> impl Iterator<Item = Case> {
    include_str!("termination.txt").split("=== ").skip(1).map(|text| {
        let (heading, body) = text.split_once('\n').unwrap();
        let (expectation, name) = heading.split_once(' ').unwrap();
        let fault = match expectation {
            "safe" => None,
            "loop" => Some(Kind::Termination),
            "lean" => Some(Kind::Laziness),
            other => panic!("{name} expects `{other}`"),
        };
        let mut lines: Vec<String> = body.lines().map(str::to_owned).collect();
        lines.insert(usize::from(body.starts_with("{-# LANGUAGE")), format!("module {name} where"));
        Case { name: name.to_owned(), fault, lines }
    })
}

fn acceptance_cases() -> impl Iterator<Item = Case> {
    std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/terminates")).unwrap().map(|file| {
        let path = file.unwrap().path();
        let lines = std::fs::read_to_string(&path).unwrap().lines().map(str::to_owned).collect();
        Case { name: path.file_stem().unwrap().to_string_lossy().into_owned(), fault: None, lines }
    })
}

fn check(case: &Case, strategy: &str) -> Report {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join(format!("{}.hs", case.name));
    std::fs::write(&path, case.lines.join("\n")).unwrap();
    let mut options = Options::default();
    options.strategy = Some(strategy.to_owned());
    options.no_counterexamples = true;
    ebb_verifier::check(&path, &options)
}

#[test]
fn what_may_diverge_is_rejected_at_its_fault() {
    for case in cases().filter(|case| case.fault.is_some()) {
        let report = check(&case, "auto");
        let mut errors = report.diagnostics.iter().filter(|it| it.severity == Severity::Error);
        let is_found =
            errors.any(|it| Some(it.kind) == case.fault && case.lines[it.line as usize - 1].ends_with("-- fault"));
        assert!(report.verdict == Verdict::Unsafe && is_found, "{}: {:#?}", case.name, report.diagnostics);
    }
}

#[test]
fn what_terminates_is_proved_and_its_metrics_pass_as_hints() {
    let mut pasted = 0;
    for mut case in cases().filter(|case| case.fault.is_none()).chain(acceptance_cases()) {
        let mut report = check(&case, "auto");
        assert_eq!(report.verdict, Verdict::Safe, "{}: {:#?}", case.name, report.diagnostics);
        report.recursive.retain(|binder| binder.status == Status::Proved);
        report.recursive.sort_by_key(|binder| binder.line);
        for binder in report.recursive.iter().rev() {
            let name = if binder.name.starts_with(char::is_alphabetic) {
                binder.name.clone()
            } else {
                format!("({})", binder.name)
            };
            let index = binder.line as usize - 1;
            let indent = case.lines[index].len() - case.lines[index].trim_start().len();
            case.lines.insert(
                index,
                format!("{:indent$}{{-@ decrease {name} / {} @-}}", "", binder.metric.as_ref().unwrap()),
            );
            pasted += 1;
        }
        let report = check(&case, "paper");
        assert_eq!(report.verdict, Verdict::Safe, "{}\n{:#?}", case.lines.join("\n"), report.diagnostics);
    }
    assert!(pasted > 80);
}

#[test]
fn structural_recursion_needs_no_declared_size() {
    for (name, expected) in
        [("Json", Verdict::Safe), ("PointFreeOverChildren", Verdict::Safe), ("Doubling", Verdict::Unsafe)]
    {
        let case = cases().find(|case| case.name == name).unwrap();
        assert_eq!(
            (check(&case, "structural").verdict, check(&case, "paper").verdict),
            (expected, Verdict::Unsafe),
            "{name}"
        );
    }
}

#[test]
fn a_refusal_names_the_precondition_that_is_missing() {
    for (definition, wanted) in [
        ("f :: Int -> Int -> Int\nf i n = if i == n then 0 else f (i + 1) n", Some("i <= n")),
        ("f :: Int -> [a] -> Int\nf n = go where go xs = if null xs then 0 else go (drop n xs)", Some("n > 0")),
        ("f :: [a] -> [a] -> Int\nf p s = if null s then 0 else f p (drop (length p) s)", Some("len p > 0")),
        ("f :: Int -> Int\nf n | n > 5 = f n | n > 0 = f (n - 1) | otherwise = 0", None),
    ] {
        let lines = vec!["module Missing where".to_owned(), definition.to_owned()];
        let report = check(&Case { name: "Missing".to_owned(), fault: None, lines }, "auto");
        let message = &report.diagnostics[0].message;
        let named = message.split_once("precondition `").and_then(|(_, rest)| rest.split('`').next());
        assert_eq!(named, wanted, "{message}");
    }
}
