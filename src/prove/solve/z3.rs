//! Asking the program `z3`, over a pipe. Only a clean `unsat` counts as a proof.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// The program, as found on PATH.
#[derive(Clone)]
pub struct Z3 {
    program: PathBuf,
}

/// What Z3 made of a script.
#[derive(Debug, PartialEq, Eq)]
pub enum Reply {
    Unsatisfiable,
    /// It found a model, or gave up.
    Other,
    /// It did not work as a solver should. The text ends the sentence "z3 ...".
    Failed(String),
}

/// Goes before each script. Its answer is `sat`, so a program that says `unsat` to anything is
/// found out.
const TEST_QUESTION: &str = "(check-sat)\n(reset)\n";

/// No honest reply is longer than this many bytes.
const MAX_REPLY: u64 = 4096;

/// How long Z3 gets to notice its own time limit.
const GRACE: Duration = Duration::from_millis(500);

impl Z3 {
    /// Looks for the program on PATH.
    pub fn find() -> Option<Z3> {
        let name = format!("z3{}", std::env::consts::EXE_SUFFIX);
        let folders = std::env::var_os("PATH")?;
        let mut candidates = std::env::split_paths(&folders).map(|folder| folder.join(&name));
        candidates.find(|path| path.is_file()).map(|program| Z3 { program })
    }

    /// Runs a script that has one `check-sat`, for at most about this long.
    pub fn ask(&self, script: &str, time: Duration) -> Reply {
        // The second limit ends the program even if this process is killed first.
        let spawned = Command::new(&self.program)
            .args(["-in", "-smt2", &format!("-t:{}", time.as_millis().max(1))])
            .arg(format!("-T:{}", time.as_secs() + 2))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut child = match spawned {
            Ok(child) => child,
            Err(why) => return Reply::Failed(format!("could not be started: {why}")),
        };

        let reply = converse(&mut child, format!("{TEST_QUESTION}{script}"), time + GRACE);
        let _ = child.kill();
        let _ = child.wait();
        reply
    }
}

fn converse(child: &mut Child, input: String, time: Duration) -> Reply {
    let deadline = Instant::now() + time;
    let Some((mut stdin, stdout)) = child.stdin.take().zip(child.stdout.take()) else {
        return Reply::Failed("has no pipes".to_owned());
    };

    // Either pipe may block for ever, so each has a thread, which ends when the program does.
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = stdout.take(MAX_REPLY).read_to_end(&mut bytes);
        sender.send(String::from_utf8_lossy(&bytes).into_owned())
    });
    let Ok(output) = receiver.recv_timeout(time) else { return Reply::Other };

    let has_succeeded = loop {
        match child.try_wait() {
            Ok(Some(status)) => break status.success(),
            Ok(None) if Instant::now() < deadline => std::thread::sleep(Duration::from_millis(1)),
            _ => break false,
        }
    };
    match output.split_whitespace().collect::<Vec<_>>()[..] {
        ["sat", "unsat"] if has_succeeded => Reply::Unsatisfiable,
        ["sat", "sat" | "unknown" | "timeout"] => Reply::Other,
        [] | ["sat"] | ["sat", "unsat"] => Reply::Failed("crashed".to_owned()),
        ref words => {
            let start: String = words.join(" ").chars().take(80).collect();
            Reply::Failed(format!("answered {start:?}"))
        }
    }
}
