use crate::sandbox::Sandbox;

const TUTORIAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/tutorial.md");

#[test]
fn each_step_of_the_tutorial_ends_as_it_says() {
    let text = std::fs::read_to_string(TUTORIAL).unwrap();
    let blocks = |language| text.split("```").filter_map(|block| block.strip_prefix(language)).collect::<Vec<_>>();
    let [crash, precondition, sorted, count, spin] = blocks("haskell\n").try_into().unwrap();
    let sandbox = Sandbox::new();
    let check = |source: &str| {
        let file = format!("{}.hs", source.split(' ').nth(1).unwrap());
        sandbox.write(&file, source).ebb(&["check", &file])
    };

    check(crash).exits(1).says(blocks("text\n")[0]);
    check(precondition).exits(0);
    check(&precondition.replace("report [] = \"no data\"\n", "")).exits(1).says("in `report`");
    check(sorted).exits(0);
    check(&sorted.replace("x <= y =", "y <= x =")).exits(1).says("Sorted.hs:16:").says("Sorted.hs:17:");
    check(count).exits(1).says("error[termination]");
    check(&count.replace("==", ">=")).exits(0).says("[high - low]");
    check(spin).exits(1).says("error[laziness]");
    check(&spin.replace("const (1 `div` 0) x", "x `seq` 1 `div` 0")).exits(0);
}
