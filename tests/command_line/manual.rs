//! The manual's examples print what it says they do.

use std::path::Path;
use std::process::Command;

use crate::sandbox::{Sandbox, fixture};

/// Each command of the `console` blocks, with the text that follows it.
fn examples(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let blocks = page.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
    blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .map(|example| example.split_once('\n').unwrap_or((example, "")))
}

#[test]
fn the_readme_and_the_reference_give_their_output() {
    run_in_order(&[include_str!("../../README.md"), include_str!("../../docs/commands.md")]);
}

#[test]
fn the_recipes_give_their_output() {
    run_in_order(&[include_str!("../../docs/recipes.md")]);
}

#[test]
fn the_page_on_regions_gives_its_output() {
    run_in_order(&[include_str!("../../docs/regions.md")]);
}

#[test]
fn the_tutorial_gives_its_output() {
    run_in_order(&[include_str!("../../docs/tutorial.md")]);
}

fn run_in_order(pages: &[&str]) {
    let sandbox = Sandbox::new();
    let binaries = Path::new(env!("CARGO_BIN_EXE_bustree")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let cells = |text: &str| Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")));
    std::os::unix::fs::symlink(fixture(""), sandbox.path("fixtures")).unwrap();
    for (command, shown) in pages.iter().flat_map(|page| examples(page)) {
        let mut shell = Command::new("sh");
        shell.args(["-c", command]).current_dir(sandbox.path("")).env("PATH", &path);
        let output = shell.env("BUSTREE_STORE", sandbox.path("store")).output().unwrap();
        assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(cells(&String::from_utf8_lossy(&output.stdout)), cells(shown), "{command}");
    }
}

#[test]
fn every_command_has_an_example() {
    let help = Sandbox::new().run("--help");
    let commands: Vec<_> = help.lines().filter_map(|line| line.split_once("  bustree ")?.1.split(' ').next()).collect();
    assert!(commands.len() > 30);
    for command in commands {
        let shows = |(example, _): (&str, &str)| example.split(' ').nth(1) == Some(command);
        assert!(examples(include_str!("../../docs/commands.md")).any(shows), "{command}");
    }
}
