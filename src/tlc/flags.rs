//! TLC's command line. A flag is obeyed, or accepted with a note because it cannot change the
//! answer, or refused.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::messages::Printer;
use crate::trace::dot::TlcOptions;

/// The text of `-help`.
pub const USAGE: &str = "\
Usage: tlars tlc [FLAGS] SPEC

  -config FILE           The configuration; SPEC.cfg by default
  -workers N|auto        All cores by default
  -deadlock              Do not report deadlock
  -continue              Go on past a violation
  -inv EXPR, -invlevel N, -postCondition MODULE!OP
                         Check this too
  -simulate [num=N]      Follow random behaviours, with -depth N and -seed N
  -coverage MINUTES      Show at the end what each action did
  -difftrace             Show only the variables that a step changes
  -dump [dot[,actionlabels][,colorize][,constrained][,stuttering]] FILE
                         Write the states, or their graph
  -dumpTrace json|tla|dot FILE
                         Write the counterexample
  -lncheck final         Check liveness only when the search has ended
  -checkpoint MINUTES, -metadir DIR, -recover DIR, -cleanup
                         Save the search, and take it up again
  -userFile FILE         Where the spec prints
  -tool                  Number the messages, for other programs
  -nowarning, -suppressMessages CODES
                         Print less
  --allow-io             Let the spec write files and run commands

A flag that only tunes TLC's engine is accepted with a note.";

const MAX_WORKERS: u16 = 4096;

/// What a command line of TLC asks for.
#[derive(Default)]
pub struct Flags {
    pub spec: PathBuf,
    pub config: Option<PathBuf>,
    pub help: bool,
    /// The printer that `-tool`, `-nowarning` and `-suppressMessages` ask for.
    pub printer: Printer,
    pub workers: Option<u16>,
    /// `-deadlock`, which turns the check for deadlock off.
    pub no_deadlock: bool,
    /// `-continue`: go on past a violation.
    pub keep_going: bool,
    pub coverage: bool,
    /// `-difftrace`: show only the variables that a step changes.
    pub differences: bool,
    pub allow_io: bool,
    /// The text of each invariant that `-inv` or `-invlevel` adds.
    pub invariants: Vec<String>,
    pub postconditions: Vec<Postcondition>,
    pub simulate: bool,
    /// How many behaviours a simulation follows for each worker.
    pub traces: Option<u64>,
    /// The most steps in a behaviour of a simulation. If it is negative, there is no limit.
    pub depth: Option<i64>,
    pub seed: Option<i64>,
    /// What `-dump` writes, and the name of the file.
    pub dump: Option<(Dump, String)>,
    /// The format and the file of each `-dumpTrace`.
    pub trace_dumps: Vec<(TraceDump, PathBuf)>,
    /// The time between checkpoints. If it is zero, there are none.
    pub checkpoint: Option<Duration>,
    /// The folder that holds the folders of runs.
    pub metadir: Option<PathBuf>,
    /// The folder of the run to go on from.
    pub recover: Option<PathBuf>,
    /// Whether to remove the checkpoints of earlier runs.
    pub cleanup: bool,
    /// `-lncheck final`: check liveness only when the search has ended.
    pub final_liveness: bool,
    /// The file that gets what the spec prints.
    pub user_file: Option<PathBuf>,
    /// A sentence for each flag that was accepted and has no effect.
    pub notes: Vec<String>,
}

/// The argument of `-postCondition`, which is written `Module!Operator`.
pub struct Postcondition {
    pub module: String,
    pub operator: String,
}

/// What `-dump` writes.
#[derive(Clone, Copy)]
pub enum Dump {
    /// A list of the states.
    States,
    /// The state graph, for Graphviz.
    Dot(TlcOptions),
}

/// The format of a `-dumpTrace`.
#[derive(Clone, Copy)]
pub enum TraceDump {
    Json,
    Tla,
    Dot,
}

/// A value, or the message for a wrong command line.
type Parsed<T = ()> = Result<T, String>;

impl Flags {
    /// Reads a command line. After an error, the flags that came before it are set.
    pub fn read(&mut self, arguments: &[String]) -> Parsed {
        let mut rest = Rest { flag: "", arguments };
        while let Some(argument) = rest.next() {
            if argument.starts_with('-') {
                rest.flag = argument;
                self.read_flag(&mut rest)?;
            } else if self.has_spec() {
                let first = self.spec.display();
                return Err(format!("more than one input files: {first} and {argument}"));
            } else {
                self.spec = argument.into();
            }
        }

        if self.simulate {
            self.ignore_search_flags();
        }
        if !self.has_spec() && !self.help {
            return Err("Missing input TLA+ module.".to_owned());
        }
        Ok(())
    }

    fn has_spec(&self) -> bool {
        !self.spec.as_os_str().is_empty()
    }

    /// Notes that a flag has no effect, and why.
    fn ignore(&mut self, flag: &str, why: &str) {
        self.notes.push(format!("{flag} has no effect: {why}."));
    }

    /// Notes each flag that means nothing to a simulation.
    fn ignore_search_flags(&mut self) {
        let search_flags = [
            ("-continue", self.keep_going),
            ("-coverage", self.coverage),
            ("-dump", self.dump.is_some()),
            ("-recover", self.recover.is_some()),
        ];
        for (flag, is_given) in search_flags {
            if is_given {
                self.ignore(flag, "it is for a search, not a simulation");
            }
        }
        self.recover = None;
    }

    /// Reads one flag, and takes its arguments.
    fn read_flag(&mut self, rest: &mut Rest) -> Parsed {
        // TLC takes a few of its flags in either case.
        match rest.flag.to_lowercase().as_str() {
            "-help" | "-h" => self.help = true,
            "-tool" => self.printer.tool = true,
            "-nowarning" => self.printer.quiet = true,
            "-deadlock" => self.no_deadlock = true,
            "-continue" => self.keep_going = true,
            "-difftrace" => self.differences = true,
            "-cleanup" => self.cleanup = true,
            "--allow-io" => self.allow_io = true,
            "-config" => self.config = Some(rest.take("a file")?.into()),
            "-metadir" => self.metadir = Some(rest.take("a folder")?.into()),
            "-recover" => self.recover = Some(rest.take("a folder")?.into()),
            "-userfile" => self.user_file = Some(rest.take("a file")?.into()),
            "-depth" => self.depth = Some(rest.value("an integer")?),
            "-seed" => self.seed = Some(rest.value("an integer")?),
            "-coverage" => {
                // Coverage is shown only at the end, so the interval is not kept.
                rest.value::<u32>("a number of minutes")?;
                self.coverage = true;
            }
            "-checkpoint" => {
                let minutes: u32 = rest.value("a number of minutes")?;
                self.checkpoint = Some(Duration::from_mins(minutes.into()));
            }
            "-inv" => self.invariants.push(rest.take("an expression")?.to_owned()),
            "-invlevel" => {
                let level: u64 = rest.value("a depth")?;
                self.invariants.push(format!("TLCGet(\"level\") < {level}"));
            }
            "-workers" => self.workers = Some(read_workers(rest)?),
            "-postcondition" => self.postconditions.push(read_postcondition(rest)?),
            "-suppressmessages" => {
                for code in rest.take("a list of codes")?.split(',') {
                    self.printer.suppressed.push(rest.parse(code, "a list of codes")?);
                }
            }
            "-lncheck" => {
                let strategy = rest.take("a strategy")?.to_lowercase();
                if strategy == "off" {
                    return refuse("-lncheck off", "take the properties out of the configuration");
                }
                self.final_liveness = strategy.contains("final");
            }
            "-simulate" | "-generate" => self.read_simulation(rest)?,
            "-dump" => self.read_dump(rest)?,
            "-dumptrace" => self.read_trace_dump(rest)?,
            other => self.read_unsupported(other, rest)?,
        }
        Ok(())
    }

    /// Accepts, with a note or without, or refuses a flag that is not obeyed. `flag` is in lower
    /// case.
    fn read_unsupported(&mut self, flag: &str, rest: &mut Rest) -> Parsed {
        let why = match flag {
            // These ask for what happens anyway.
            "-modelcheck" | "-nogeneratespecte" | "-note" | "-nogeneratespectebin" | "-notebin" => {
                return Ok(());
            }

            // These cannot change the answer.
            "-fp" | "-fpbits" | "-fpmem" => {
                rest.value::<f64>("a number")?;
                "tlars has no fingerprints"
            }
            "-aril" => {
                rest.value::<i64>("an integer")?;
                "the seed alone repeats a run"
            }
            "-maxsetsize" => {
                rest.value::<u32>("a number")?;
                "tlars lists sets of up to 2^25 elements"
            }
            "-gzip" | "-debug" => "it tunes TLC's engine",
            "-terse" | "-view" => "values and states are printed whole",
            "-generatespecte" | "-tespecoutdir" => {
                rest.take_if(|next| flag == "-tespecoutdir" || next == "nomonolith");
                "tlars writes no trace spec; `tlars explore --trace` opens what -dumpTrace json \
                 writes"
            }

            // To ignore one of these would be to answer another question.
            "-dfid" => return refuse(rest.flag, "`tlars eval --max-depth N` bounds a search"),
            "-loadtrace" => {
                return refuse(rest.flag, "`tlars eval --replay FILE` follows a trace in JSON");
            }
            "-debugger" => return refuse(rest.flag, "`tlars explore` steps through a spec"),
            "-messagesaserrors" => return refuse(rest.flag, "its warnings are not TLC's"),
            _ => return Err(format!("unrecognized option: {}", rest.flag)),
        };
        self.ignore(rest.flag, why);
        Ok(())
    }

    /// Reads what may follow `-simulate`: settings such as `num=10,stats=full`.
    fn read_simulation(&mut self, rest: &mut Rest) -> Parsed {
        self.simulate = true;

        let keys = ["num=", "file=", "stats=", "sched="];
        let is_settings = |next: &str| keys.iter().any(|key| next.starts_with(key));
        let Some(settings) = rest.take_if(is_settings) else { return Ok(()) };

        for setting in settings.split(',') {
            match setting.split_once('=') {
                Some(("num", count)) => {
                    self.traces = Some(rest.parse(count, "a number after num=")?);
                }
                Some(("stats", _)) => {
                    self.ignore(setting, "a simulation counts only states and behaviours");
                }
                Some(("sched", _)) => {
                    self.ignore(setting, "each successor is as likely as any other");
                }
                _ => {
                    let what = format!("{} {setting}", rest.flag);
                    return refuse(&what, "-dumpTrace writes a behaviour that fails");
                }
            }
        }
        Ok(())
    }

    /// Reads what follows `-dump`: perhaps a format, such as `dot,colorize`, and then a file.
    fn read_dump(&mut self, rest: &mut Rest) -> Parsed {
        // The last argument of all is the file, even if its name starts with `dot`.
        let is_last = rest.arguments.len() <= 1;
        let is_format =
            |next: &str| next.starts_with("class,") || (!is_last && next.starts_with("dot"));
        let (dump, ending) = match rest.take_if(is_format) {
            Some(format) => (Dump::Dot(dot_options(format)?), ".dot"),
            None => (Dump::States, ".dump"),
        };

        let file = rest.take("a file")?;
        let stem = file.strip_suffix(ending).unwrap_or(file);
        self.dump = Some((dump, format!("{stem}{ending}")));
        Ok(())
    }

    /// Reads the format and the file that follow `-dumpTrace`.
    fn read_trace_dump(&mut self, rest: &mut Rest) -> Parsed {
        let format = rest.take("a format and a file")?;
        let file = rest.take("a format and a file")?.into();
        match format.to_lowercase().as_str() {
            "json" => self.trace_dumps.push((TraceDump::Json, file)),
            "tla" => self.trace_dumps.push((TraceDump::Tla, file)),
            "dot" => self.trace_dumps.push((TraceDump::Dot, file)),
            // The VS Code extension asks for this on every run.
            "tlc" => self.ignore("-dumpTrace tlc", "that format holds Java's objects"),
            _ => return refuse(&format!("-dumpTrace {format}"), "it writes json, tla and dot"),
        }
        Ok(())
    }
}

/// The number of threads that this machine can run at once.
pub fn cores() -> u16 {
    match std::thread::available_parallelism() {
        Ok(cores) => cores.get().try_into().unwrap_or(u16::MAX),
        Err(_) => 1,
    }
}

fn read_workers(rest: &mut Rest) -> Parsed<u16> {
    let count = match rest.take_if(|next| next.trim().eq_ignore_ascii_case("auto")) {
        Some(_) => cores(),
        None => rest.value("a number or auto")?,
    };
    if count == 0 {
        return Err("at least one worker required.".to_owned());
    }
    Ok(count.min(MAX_WORKERS))
}

fn read_postcondition(rest: &mut Rest) -> Parsed<Postcondition> {
    let Some((module, operator)) = rest.take("Module!Operator")?.split_once('!') else {
        return Err("-postCondition needs Module!Operator".to_owned());
    };
    Ok(Postcondition {
        module: module.to_owned(),
        operator: operator.to_owned(),
    })
}

/// The options in the format of a `-dump`, such as `dot,actionlabels`.
fn dot_options(format: &str) -> Parsed<TlcOptions> {
    let format = format.to_lowercase();
    let words: Vec<&str> = format.split(',').collect();
    if words.contains(&"class") {
        return refuse("-dump class", "it writes the states, or their graph as DOT");
    }

    Ok(TlcOptions {
        labels: words.contains(&"actionlabels"),
        colours: words.contains(&"colorize"),
        constrained: words.contains(&"constrained"),
        stuttering: words.contains(&"stuttering"),
    })
}

/// The error for something that TLC does and tlars does not.
fn refuse<T>(what: &str, instead: &str) -> Parsed<T> {
    Err(format!("tlars does not support {what}: {instead}"))
}

/// The arguments that have not been read yet. In the methods, `what` describes the argument that is
/// expected, for the error.
struct Rest<'a> {
    /// The flag that they follow, as it was written.
    flag: &'a str,
    arguments: &'a [String],
}

impl<'a> Rest<'a> {
    fn next(&mut self) -> Option<&'a str> {
        self.arguments.split_off_first().map(String::as_str)
    }

    /// Takes the next argument, if there is one and it passes the test.
    fn take_if(&mut self, test: impl FnOnce(&str) -> bool) -> Option<&'a str> {
        if test(self.arguments.first()?) {
            self.next()
        } else {
            None
        }
    }

    /// Takes the next argument, which must be there.
    fn take(&mut self, what: &str) -> Parsed<&'a str> {
        self.next().ok_or_else(|| format!("{} needs {what}", self.flag))
    }

    /// Takes the next argument, and parses it.
    fn value<T: FromStr>(&mut self, what: &str) -> Parsed<T> {
        let text = self.take(what)?;
        self.parse(text, what)
    }

    fn parse<T: FromStr>(&self, text: &str, what: &str) -> Parsed<T> {
        let parsed = text.trim().parse();
        parsed.map_err(|_| format!("{} needs {what}, not {text}", self.flag))
    }
}
