//! Kills, crowds, full disks and lost catalogs. After each, every earlier dataset answers as before.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fs, thread};

use crate::sandbox::Sandbox;

/// A store with two datasets, and what they answer.
fn stocked() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    for command in
        ["index lambda.fa --collection kept", "index tiny.fa --collection kept --compressed", "bundle tiny 2:1"]
    {
        sandbox.run(command);
    }
    let before = answers(&sandbox);
    (sandbox, before)
}

fn answers(sandbox: &Sandbox) -> String {
    sandbox.run("verify @kept");
    sandbox.run("score @kept GATC GATTACA") + &sandbox.run("words tiny --bundle 2:1 --top 3")
}

fn random_fasta(seed: u64, length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    b">random\n".iter().copied().chain((0..length).map(|_| b"ACGT"[random.usize(..4)])).collect()
}

#[test]
fn a_command_killed_at_any_moment_can_be_run_again() {
    let ((sandbox, before), mut random) = (stocked(), fastrand::Rng::with_seed(1));
    let commands = [
        "index new.fa",
        "import other.bstz",
        "bundle new 4:1 --max-length 8",
        "compress new",
        "remove new other",
        "gc",
    ];
    let mut durations = [None; 6];
    for round in 0..9 {
        sandbox.write("new.fa", random_fasta(round, 20_000));
        sandbox.write("other.fa", random_fasta(100 + round, 20_000));
        sandbox.run("index other.fa -o other.bstz --force");
        for (command, duration) in commands.iter().zip(&mut durations) {
            // The first round only learns how long each command takes.
            if let Some(duration) = duration.filter(|_| !command.starts_with("remove")) {
                let mut child = sandbox.command(command).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
                thread::sleep(std::time::Duration::mul_f64(duration, random.f64()));
                child.kill().and_then(|()| child.wait()).unwrap();
                assert_eq!(answers(&sandbox), before, "{command}");
            }
            let start = Instant::now();
            sandbox.run(command);
            duration.get_or_insert(start.elapsed());
        }
    }
    assert_eq!([sandbox.files("store/indexes").len(), sandbox.files("store/layers").len()], [2, 1]);
}

#[test]
fn a_catalog_left_open_by_a_killed_writer_is_read_without_writing() {
    let (sandbox, before) = stocked();
    let open = redb::Database::open(sandbox.path("store/catalog.redb")).unwrap();
    open.begin_write().unwrap().commit().unwrap();
    let abandoned = sandbox.read("store/catalog.redb");
    drop(open);
    sandbox.write("store/catalog.redb", &abandoned);
    assert!(matches!(
        redb::ReadOnlyDatabase::open(sandbox.path("store/catalog.redb")),
        Err(redb::DatabaseError::RepairAborted)
    ));
    assert_eq!(answers(&sandbox), before);
    assert!(sandbox.read("store/catalog.redb") == abandoned);
}

/// The exit status under a limit on the size of files, which fails writes as a full disk does.
fn without_room(sandbox: &Sandbox, blocks: usize, command: &str) -> Option<i32> {
    let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {command} --store store");
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_bustree")])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap()
        .status
        .code()
}

#[test]
fn a_write_that_runs_out_of_room_leaves_nothing() {
    let (sandbox, before) = stocked();
    sandbox.write("new.fa", random_fasta(1, 200_000));
    for command in
        ["index new.fa", "index new.fa -o new.bst", "export lambda -o new.bstz", "compress lambda", "bundle lambda 6:1"]
    {
        assert_eq!(without_room(&sandbox, 100, command), Some(1), "{command}");
        assert!(
            ["", "store/indexes", "store/layers"]
                .iter()
                .flat_map(|folder| sandbox.files(folder))
                .all(|file| !file.starts_with('.'))
        );
        assert_eq!(answers(&sandbox), before);
        sandbox.run(command);
    }
}

#[test]
fn gc_frees_a_disk_that_takes_no_more_writes() {
    let (sandbox, before) = stocked();
    sandbox.write("new.fa", random_fasta(1, 1000));
    ["info new.fa", "index new.fa", "remove new"].iter().for_each(|command| _ = sandbox.run(command));
    without_room(&sandbox, 0, "gc");
    assert_eq!([sandbox.files("store/indexes").len(), sandbox.files("store/cache").len()], [2, 0]);
    assert_eq!(answers(&sandbox), before);
}

#[test]
fn forty_eight_processes_read_and_write_together_and_build_once() {
    let (sandbox, before) = stocked();
    sandbox.write("wanted.fa", random_fasta(1, 100_000));
    let notes: Vec<String> = thread::scope(|scope| {
        let (sandbox, before) = (&sandbox, &before);
        let job = move |number: u64| match number % 6 {
            0 => sandbox.notes("search wanted.fa GATC --count"),
            1 => sandbox.notes("index wanted.fa"),
            2 => sandbox.notes("words lambda --bundle 4:1 --length 8"),
            3 => {
                sandbox.write(&format!("own{number}.fa"), random_fasta(number + 1, 1000));
                sandbox.run(&format!("index own{number}.fa --collection own"))
            }
            _ => Some(answers(sandbox)).filter(|now| now == before).unwrap(),
        };
        let jobs: Vec<_> = (0..48).map(|number| scope.spawn(move || job(number))).collect();
        jobs.into_iter().map(|job| job.join().unwrap()).collect()
    });
    for work in ["on first use", "as 'wanted': wrote", "building the bundle"] {
        assert_eq!(notes.iter().filter(|note| note.contains(work)).count(), 1, "{work}");
    }
    assert_eq!(sandbox.rows("list @own", "dataset").len(), 8);
}

#[test]
fn a_reader_outlives_remove_and_gc() {
    let (sandbox, _) = stocked();
    let expected = sandbox.run("search lambda N");
    let mut reader = sandbox.command("search lambda N").stdout(Stdio::piped()).spawn().unwrap();
    let (mut rows, mut pipe) = (vec![0; 10], reader.stdout.take().unwrap());
    pipe.read_exact(&mut rows).unwrap();
    sandbox.run("remove lambda");
    assert!(sandbox.notes("gc").contains("left 1"));
    pipe.read_to_end(&mut rows).unwrap();
    assert!(reader.wait().unwrap().success() && rows == expected.as_bytes());
    sandbox.run("gc");
    assert_eq!(sandbox.files("store/indexes").len(), 1);
}

#[test]
fn a_lost_or_corrupt_catalog_is_repaired_and_gc_takes_nothing_meanwhile() {
    let ((sandbox, before), mut random) = (stocked(), fastrand::Rng::with_seed(2));
    sandbox.run("index lambda.fa --name forgotten");
    sandbox.run("remove forgotten");
    let listed = sandbox.run("list");
    for round in 0..24 {
        let mut bytes = sandbox.read("store/catalog.redb");
        let used: Vec<_> = (0..bytes.len()).filter(|&place| bytes[place] != 0 && bytes[place] != 0xff).collect();
        match round {
            0 | 1 => bytes.truncate(round * 5000),
            _ => (0..round).for_each(|_| bytes[used[random.usize(..used.len())]] ^= 1 << random.u8(..8)),
        }
        sandbox.write("store/catalog.redb", bytes);
        if round == 2 {
            fs::remove_file(sandbox.path("store/catalog.redb")).unwrap();
            sandbox.fails("list", 1, &["repair"]);
        }
        for command in ["list", "gc"] {
            let output = sandbox.command(command).output().unwrap();
            assert!(
                matches!(output.status.code(), Some(0 | 1)),
                "round {round}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
        sandbox.run("repair");
        assert_eq!((sandbox.run("list"), answers(&sandbox)), (listed.clone(), before.clone()), "round {round}");
    }
    ["store/catalog.redb", "store/names.log"].iter().for_each(|file| fs::remove_file(sandbox.path(file)).unwrap());
    sandbox.run("gc");
    sandbox.run("repair");
    assert_eq!(sandbox.rows("list", "dataset").iter().filter(|name| name.starts_with("recovered-")).count(), 2);
}

#[test]
fn a_name_outlives_its_damaged_or_missing_file() {
    let (sandbox, before) = stocked();
    let listed = sandbox.run("list");
    let file = format!("store/indexes/{}.bst", sandbox.rows("list", "digest")[0]);
    let whole = sandbox.read(&file);
    sandbox.write(&file, &whole[..1000]);
    sandbox.fails("repair", 1, &["'lambda'", "restore"]);
    assert!(sandbox.notes("gc").contains("repair") && sandbox.path(&file).exists());
    sandbox.write(&file, &whole);
    sandbox.run("repair");
    assert_eq!((sandbox.run("list"), answers(&sandbox)), (listed, before));

    fs::remove_file(sandbox.path(&file)).unwrap();
    sandbox.fails("info lambda", 1, &["'lambda' has lost its file"]);
    sandbox.fails("repair", 1, &["'lambda'"]);
    sandbox.run("remove lambda");
    sandbox.run("repair");
}

#[test]
fn an_old_copy_of_the_catalog_costs_no_file() {
    let (sandbox, before) = stocked();
    sandbox.write("new.fa", random_fasta(1, 100));
    sandbox.run("index new.fa --name changed");
    let old = sandbox.read("store/catalog.redb");
    sandbox.write("new.fa", random_fasta(2, 200));
    sandbox.run("index new.fa --name changed --force");
    sandbox.write("new.fa", random_fasta(3, 300));
    sandbox.run("index new.fa");
    sandbox.run("compress lambda");
    sandbox.write("store/catalog.redb", old);
    assert!(sandbox.notes("gc").contains("wrong about 3 datasets"));
    sandbox.run("repair");
    assert_eq!(answers(&sandbox), before);
    let rows = sandbox.rows("list", "dataset length");
    assert!(rows.contains(&"new 300".to_owned()), "{rows:?}");
    assert!([" 100", " 200"].iter().all(|length| rows.iter().any(|row| row.ends_with(length))), "{rows:?}");
}

#[test]
fn a_table_with_a_damaged_name_is_not_taken_for_empty() {
    let (sandbox, _) = stocked();
    let mut bytes = sandbox.read("store/catalog.redb");
    let places: Vec<_> = (0..bytes.len()).filter(|&place| bytes[place..].starts_with(b"datasets")).collect();
    places.into_iter().for_each(|place| bytes[place + 7] ^= 1);
    sandbox.write("store/catalog.redb", bytes);
    ["list", "index lambda.fa --name more", "gc"].iter().for_each(|command| sandbox.fails(command, 1, &["repair"]));
}
