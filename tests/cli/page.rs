//! The page, in a real browser. One browser serves all the checks, since starting it is most of
//! their cost.

use serde_json::json;

use crate::browser::Browser;
use crate::harness::{Folder, ROOT};
use crate::repl::holds;
use crate::server::Server;

#[test]
fn the_page_works_in_chromium() {
    let Some(mut browser) = Browser::start() else { return };
    let server = Server::start(ROOT, &["specs/PaxosSpec.tla", "--const", "Ballots={0}"]);

    steps_and_links(&mut browser, &server);
    what_if_takes_two_clicks(&mut browser, &server);
    fits_a_narrow_window(&mut browser);
    an_exported_lesson_needs_no_server(&mut browser);
    text_stays_text(&mut browser);
}

fn steps_and_links(browser: &mut Browser, server: &Server) {
    browser.open(&server.address);
    assert_eq!(browser.texts(".choice b"), ["Phase1a(0)"]);
    assert!(browser.text(".group .comment").contains("Anyone may open any ballot"));

    browser.click(".choice");
    browser.press("2");
    assert_eq!(browser.texts("#timeline .action"), ["Init", "Phase1a(0)", "Phase1b(a2)"]);
    assert_eq!(browser.texts("#state td.changed"), ["\"1b\"", "0", "-1", "None", "a2"]);

    browser.click(".group:nth-child(3) .disabled");
    assert!(browser.text("#reply").contains("Phase2a(0) is disabled"));
    assert_eq!(browser.text("#source .marked"), "\\A a \\in Q : \\E m \\in S : m.acc = a");

    browser.ask("#watch", "Chosen(v2)");
    browser.ask("#reach", "Chosen(v2)");
    assert_eq!(browser.text(".watch b"), "TRUE");
    assert_eq!(browser.texts(".card").len(), 6);
    assert_eq!(browser.texts(".arrow").len(), 6);

    browser.press("ArrowLeft");
    let link = browser.value("location.href");
    browser.open(link.as_str().unwrap());
    assert_eq!(browser.text("#position"), "State 6 of 7");
    assert_eq!(browser.text(".watch b"), "FALSE");

    browser.press("r");
    browser.press("u");
    browser.press("g");
    assert_eq!(browser.text("#position"), "State 6 of 7");
    assert_eq!(browser.texts(".card.now").len(), 1);

    let background = "getComputedStyle(document.body).backgroundColor";
    let before = browser.value(background);
    browser.press("t");
    assert_ne!(browser.value(background), before);
}

fn what_if_takes_two_clicks(browser: &mut Browser, server: &Server) {
    browser.open(&server.address);
    browser.click("[data-guard='Phase2a.1']");
    browser.click("#break");
    assert_eq!(browser.texts(".finding").last().unwrap(), "✗ Agree breaks after 9 steps.");
    assert!(browser.text(".invariant.false").contains("Agree"));
}

fn fits_a_narrow_window(browser: &mut Browser) {
    let size = json!({ "width": 400, "height": 800, "deviceScaleFactor": 1, "mobile": false });
    browser.call("Emulation.setDeviceMetricsOverride", size);
    assert_eq!(browser.value("document.documentElement.scrollWidth <= innerWidth"), true);
}

fn an_exported_lesson_needs_no_server(browser: &mut Browser) {
    let folder = Folder::new();
    let lesson = format!("{ROOT}/lessons/1-a-value-is-chosen.md");
    let exported =
        folder.run(&["explore", &lesson, "--time-limit", "3600", "--export", "lesson.html"]);
    assert_eq!(exported.code, 0);

    browser.open(&format!("file://{}/lesson.html", folder.path().display()));
    browser.click(".answer");
    assert_eq!(browser.texts(".wrong").len(), 1);
    assert_eq!(browser.texts(".explanation[hidden]").len(), 1);

    browser.click(".answer + .answer");
    assert_eq!(browser.texts(".right").len(), 1);
    assert_eq!(browser.texts(".explanation[hidden]").len(), 0);

    browser.click("#next-page");
    browser.press("n");
    assert_eq!(browser.text("#lesson h3"), "An acceptor joins");
    assert_eq!(browser.text("#position"), "State 3 of 3");

    browser.press("ArrowLeft");
    browser.click(".invariant");
    assert_eq!(browser.text("#position"), "State 2 of 3");
    assert_eq!(browser.text("#reply > p"), "TypeOK is TRUE here.");
}

fn text_stays_text(browser: &mut Browser) {
    let markup = "</script><img src=x id=intruder>{{script}}";
    let body = format!(
        "VARIABLE box\nInit == box = {{}}\n\\* {markup}\n\
         Put(text) == box' = {{[kind |-> text]}}\nNext == Put(\"{markup}\")"
    );
    let folder = Folder::new().module("M", &body);
    holds(folder.path(), &["M"], &[":take 1", ":save t.json", ":export m.html"]);
    let server = Server::start(folder.path(), &["M", "--trace", "t.json"]);

    for address in [server.address.clone(), format!("file://{}/m.html", folder.path().display())] {
        browser.open(&address);
        assert!(browser.texts("img").is_empty());
        for selector in ["#source", "#state", "#timeline", ".group .comment"] {
            assert!(browser.text(selector).contains(markup), "{selector}");
        }
    }
}
