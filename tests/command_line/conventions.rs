use std::fs::File;
use std::process::Stdio;

use crate::sandbox::Sandbox;

#[test]
fn wrong_usage_exits_with_2() {
    let sandbox = Sandbox::new();
    for arguments in [
        "search lambda.fa",
        "words lambda.fa --length 9-3",
        "words lambda.fa --length 0",
        "list --threads 0",
        "search lambda.fa A --count --format bed",
    ] {
        sandbox.fails(arguments, 2, &["error"]);
    }
}

#[test]
fn output_does_not_depend_on_threads() {
    let sandbox = Sandbox::new();
    let lambda = String::from_utf8(sandbox.read("lambda.fa")).unwrap();
    let patterns: Vec<_> =
        lambda.lines().skip(1).filter(|line| line.len() > 9).flat_map(|line| [&line[..4], &line[..9]]).collect();
    sandbox.write("patterns", patterns.join("\n"));
    for command in ["search lambda.fa -f patterns", "words lambda.fa --all", "score lambda.fa -f patterns"] {
        assert!(sandbox.run(&format!("{command} --threads 1")) == sandbox.run(&format!("{command} --threads 5")));
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let sandbox = Sandbox::new();
    let mut child =
        sandbox.command("search lambda.fa A --quiet").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
    if let Ok(full) = File::options().write(true).open("/dev/full") {
        assert_eq!(
            sandbox.command("search lambda.fa GATC --count").stdout(full).output().unwrap().status.code(),
            Some(1)
        );
    }
}

#[test]
fn users_text_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.write("odd.fa", b">\"a\\\x1b[1m\xe9\nx\t\"y\n");
    assert_eq!(sandbox.rows("search odd.fa x\t --alphabet text", "pattern record"), [r"x\t \x22a\\\x1b[1mé"]);
    let row: serde_json::Value =
        serde_json::from_str(&sandbox.run("score odd.fa x\t --alphabet text --format jsonl")).unwrap();
    assert_eq!((&row["word"], &row["record"]), (&"x\t".into(), &"\"a\\\u{1b}[1m\u{e9}".into()));
    assert!(sandbox.run("tree odd.fa --alphabet text --format dot").contains(r#"[label="x\\t\"y$"]"#));
    sandbox.fails("info \u{1b}[2J", 1, &[r"\u{1b}[2J"]);
}

#[test]
fn json_lines_have_the_fields_of_the_table() {
    let sandbox = Sandbox::new();
    let table = sandbox.run("score tiny.fa CCC");
    let row: serde_json::Value = serde_json::from_str(&sandbox.run("score tiny.fa CCC --format jsonl")).unwrap();
    let mut lines = table.lines().map(|line| line.split('\t'));
    for (column, field) in lines.next().unwrap().zip(lines.next().unwrap()) {
        assert_eq!(row[column].to_string().replace('"', "").replace("null", "NA"), field);
    }
}

#[test]
fn the_help_gives_an_example_of_every_command() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("--help");
    let commands: Vec<_> = help.lines().filter(|line| line.starts_with("  ") && line.contains("  bustree ")).collect();
    assert!(commands.len() >= 10);
    for command in commands.iter().filter_map(|line| line.split_whitespace().next()) {
        assert!(sandbox.run(&format!("{command} --help")).contains(&format!("\n  bustree {command}")), "{command}");
    }
}
