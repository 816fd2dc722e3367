//! Systems that lack locks, a full sync or threads. `clusters.c` makes this one behave like them.

use std::process::Command;
use std::thread;

use crate::sandbox::Sandbox;

/// A sandbox that also holds the compiled `clusters.c`.
fn prepared() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("clusters.c", include_str!("clusters.c"));
    let arguments = ["-shared", "-fPIC", "-o", "clusters.so", "clusters.c", "-ldl"];
    assert!(Command::new("cc").args(arguments).current_dir(sandbox.path("")).status().unwrap().success());
    sandbox
}

/// The standard output and standard error of a command that must end with `status`.
#[track_caller]
fn run(sandbox: &Sandbox, variables: &[(&str, &str)], arguments: &str, status: i32) -> (String, String) {
    let mut command = sandbox.command(arguments);
    command.env("LD_PRELOAD", sandbox.path("clusters.so")).env_remove("SLURM_CPUS_PER_TASK");
    let output = command.envs(variables.iter().copied()).output().unwrap();
    let [rows, notes] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{variables:?} {arguments}: {notes}");
    (rows, notes)
}

/// Takes a new store through every kind of write, and checks its answers.
fn use_a_store(variables: &[(&str, &str)]) {
    let sandbox = prepared();
    let run = |arguments| run(&sandbox, variables, arguments, 0).0;
    for arguments in [
        "index --each lambda.fa tiny.fa --collection all",
        "export lambda -o copy.bstz",
        "import copy.bstz",
        "words lambda --length 8 --bundle 4:1",
        "compress lambda",
        "remove tiny",
        "gc",
        "repair",
        "verify @all",
    ] {
        run(arguments);
    }
    // Lambda has five EcoRI sites.
    for arguments in ["search copy GAATTC --count", "search lambda.fa GAATTC --count"] {
        assert!(run(arguments).ends_with("\tGAATTC\t5\n"), "{variables:?} {arguments}");
    }
    assert_eq!(sandbox.rows("list", "dataset"), ["copy", "lambda"]);
}

#[test]
fn a_store_works_without_locks() {
    for code in [libc::ENOSYS, libc::ENOLCK, libc::EOPNOTSUPP] {
        use_a_store(&[("LOCK_ERROR", &code.to_string())]);
    }
}

#[test]
fn writers_take_turns_without_locks() {
    let (sandbox, code) = (prepared(), libc::ENOSYS.to_string());
    thread::scope(|scope| {
        for number in 0..24 {
            let (sandbox, variables) = (&sandbox, [("LOCK_ERROR", code.as_str())]);
            scope.spawn(move || {
                run(sandbox, &variables, &format!("index tiny.fa --name n{number:02}"), 0);
                run(
                    sandbox,
                    &variables,
                    &if number % 6 == 0 { "gc".into() } else { format!("verify n{number:02}") },
                    0,
                );
            });
        }
    });
    assert_eq!(sandbox.rows("list", "dataset"), Vec::from_iter((0..24).map(|number| format!("n{number:02}"))));
    assert!(sandbox.files("store/catalog.holders").is_empty());
}

#[test]
fn a_store_works_where_the_two_kinds_of_lock_conflict() {
    use_a_store(&[("LOCKS_CONFLICT", "1")]);
}

#[test]
fn a_refused_full_sync_is_no_failure_but_a_failed_one_is() {
    for code in [libc::ENOTSUP, libc::EINVAL, libc::ENOTTY] {
        use_a_store(&[("SYNC_ERROR", &code.to_string())]);
    }
    let sandbox = prepared();
    let (_, message) = run(&sandbox, &[("SYNC_ERROR", &libc::EIO.to_string())], "index tiny.fa -o tiny.bst", 1);
    assert!(message.contains("cannot write tiny.bst") && !sandbox.path("tiny.bst").exists(), "{message}");
}

#[test]
fn work_goes_on_with_the_threads_that_can_start() {
    for limit in ["0", "1", "3", "7"] {
        use_a_store(&[("THREAD_LIMIT", limit), ("RAYON_NUM_THREADS", "4")]);
    }
    let (_, message) = run(&prepared(), &[("THREAD_LIMIT", "2")], "info tiny.fa --threads 4", 1);
    assert!(message.contains("cannot start 4 threads"), "{message}");
}

#[test]
fn slurm_bounds_the_default_number_of_threads() {
    let sandbox = prepared();
    let started = |slurm, option| {
        let variables = [("THREAD_LIMIT", "100"), ("RAYON_NUM_THREADS", "6"), ("SLURM_CPUS_PER_TASK", slurm)];
        let (_, notes) = run(&sandbox, &variables, &format!("words lambda.fa --length 8-12 --all --quiet{option}"), 0);
        notes.matches("thread started").count()
    };
    // By default the main thread is one of the workers.
    assert_eq!(["1", "3", "64", "0", "many"].map(|slurm| 1 + started(slurm, "")), [1, 3, 6, 6, 6]);
    assert_eq!(started("1", " --threads 4"), 4);
}

#[test]
fn the_catalog_is_free_while_the_members_of_a_batch_are_checked() {
    let sandbox = prepared();
    // A file that has only just been written is not trusted to be unchanged, so fixtures are used in place.
    for name in ["lambda.fa", "tiny.fa"] {
        std::os::unix::fs::symlink(crate::sandbox::fixture(name), sandbox.path(&format!("old-{name}"))).unwrap();
    }
    sandbox.run("index --each old-lambda.fa old-tiny.fa --collection all");
    let watched = [("WATCHED_LOCK", "store/catalog.lock")];
    let (_, notes) = run(&sandbox, &watched, "index --each old-lambda.fa old-tiny.fa --collection all --force", 0);
    assert_eq!(["lock is free", "lock is held"].map(|state| notes.matches(state).count()), [2, 0], "{notes}");
}
