use crate::sandbox::Sandbox;

fn text_of(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn the_report_shows_the_words_that_the_tables_have() {
    let sandbox = Sandbox::new();
    sandbox.run("index lambda.fa");
    sandbox.run("bundle lambda 3:1 --max-length 6");
    sandbox.run("report lambda -o page.html --length 6 --top 3");
    let page = text_of(&sandbox, "page.html");
    let shown: Vec<_> = page.split("<tr><td>").skip(1).map(|row| &row[..6]).collect();
    let words = |options| sandbox.rows(&format!("words lambda --length 6 --top 3{options}"), "word");
    assert_eq!(shown, ["", " --under", " --bundle 3:1", " --under --bundle 3:1"].map(words).concat());
    assert_eq!(page.matches("<svg").count(), 4);
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("http:"));
    sandbox.fails("report lambda -o page.html", 1, &["--force"]);
    sandbox.fails("report lambda.fa -o lambda.fa --force", 1, &["one of the inputs"]);
}

#[test]
fn names_stay_text_in_every_picture() {
    let sandbox = Sandbox::new();
    sandbox.write("<b>.fa", ">x<b>&\x1b </dd><b>\n<b>&<b>&<b>\"<b>\n");
    sandbox.run("index <b>.fa --alphabet text --collection <b>");
    sandbox.run("report <b> -o one.html");
    sandbox.run("report @<b> -o all.html");
    sandbox.run("match <b> <b>.fa --min-length 3 --plot dots.svg");
    let files = ["one.html", "all.html", "dots.svg"].map(|name| text_of(&sandbox, name));
    for picture in files.into_iter().chain([sandbox.run("tree <b> --format svg")]) {
        assert!(picture.contains("&lt;b&gt;") && !picture.contains("<b>") && !picture.contains('\x1b'));
    }
}

#[test]
fn texts_with_nothing_to_show_still_get_a_page() {
    let sandbox = Sandbox::new();
    for letters in ["NNNN".to_owned(), "A".to_owned(), "A".repeat(30_000), "MKV".to_owned()] {
        sandbox.write("dull.fa", format!(">dull\n{letters}\n"));
        sandbox.run("report dull.fa -o page.html --force");
        assert!(!text_of(&sandbox, "page.html").contains("NaN"));
    }
}

#[test]
fn a_mistyped_name_gets_a_suggestion() {
    let sandbox = Sandbox::new();
    sandbox.run("index tiny.fa --collection small");
    sandbox.fails("info tinny", 1, &["Did you mean 'tiny'?"]);
    sandbox.fails("remove Tiny", 1, &["Did you mean 'tiny'?"]);
    sandbox.fails("info @smal", 1, &["Did you mean 'small'?"]);
    sandbox.fails("extract tiny rnus:1-3", 1, &["Did you mean 'runs'?"]);
}
