//! `eval --hosts`: how the processes of a cluster end with one verdict.

use std::sync::atomic::Ordering::Relaxed;

use bytesize::ByteSize;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::cli::render::outcome::system_error;
use crate::report::{Report, Verdict, json};
use crate::search::cluster::Link;
use crate::terminal::output;

/// Has process 0 tell the others its verdict, and closes the link. Gives the exit code of a process
/// that has no report of its own to print.
pub fn finish(link: &Link, report: &Report, as_json: bool) -> Option<u8> {
    let process = link.process();
    let own_verdict = (report.verdict.name().to_owned(), report.verdict.exit_code());

    // Any other process that has no verdict of its own takes that of process 0.
    if process > 0 && report.verdict == Verdict::Incomplete {
        let verdicts = link.share(&own_verdict);
        link.close();
        return Some(match verdicts {
            Ok(mut verdicts) => {
                let (result, exit_code) = verdicts.swap_remove(0);
                print_adopted(result, link, report, as_json);
                exit_code
            }
            Err(why) => system_error(Diagnostic::new(why), as_json),
        });
    }

    // Process 0 has its report whether or not the others hear of it.
    if process == 0 {
        let _ = link.share(&own_verdict);
    }
    link.close();

    if report.counts.distinct > 0 && !link.is_broken() {
        output::note(&traffic(link));
    }
    None
}

/// Prints the result that process 0 has told, with the counts of this process.
fn print_adopted(result: String, link: &Link, report: &Report, as_json: bool) {
    let traffic = traffic(link);
    output::note(&format!("{traffic} The result is \"{result}\", and process 0 has the report."));

    if as_json {
        let counts_alone = Report { counts: report.counts, ..Report::default() };
        let common = json::Report::new(&counts_alone, &Sources::default());
        output::json(&json::Report { result, ..common });
    }
}

/// A sentence on how much this process has sent.
fn traffic(link: &Link) -> String {
    format!("Process {} sent {}.", link.process(), ByteSize(link.sent.load(Relaxed)))
}
