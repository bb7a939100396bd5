//! TLC's command line. A flag is obeyed, or accepted with a note because it cannot change the
//! answer, or refused.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::messages::Printer;
use crate::trace::dot::TlcOptions;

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

#[derive(Default)]
pub struct Flags {
    pub spec: PathBuf,
    pub config: Option<PathBuf>,
    pub help: bool,
    pub printer: Printer,
    pub workers: Option<u16>,
    pub no_deadlock: bool,
    pub keep_going: bool,
    pub coverage: bool,
    pub differences: bool,
    pub allow_io: bool,
    pub invariants: Vec<String>,
    /// Each a module and an operator.
    pub postconditions: Vec<(String, String)>,
    pub simulate: bool,
    /// For each worker.
    pub traces: Option<u64>,
    /// In steps; negative for no limit.
    pub depth: Option<i64>,
    pub seed: Option<i64>,
    pub dump: Option<(Dump, String)>,
    pub trace_dumps: Vec<(TraceDump, PathBuf)>,
    pub checkpoint: Option<Duration>,
    pub metadir: Option<PathBuf>,
    pub recover: Option<PathBuf>,
    pub cleanup: bool,
    pub final_liveness: bool,
    pub user_file: Option<PathBuf>,
    pub notes: Vec<String>,
}

#[derive(Clone, Copy)]
pub enum Dump {
    States,
    Dot(TlcOptions),
}

#[derive(Clone, Copy)]
pub enum TraceDump {
    Json,
    Tla,
    Dot,
}

type Parsed<T = ()> = Result<T, String>;

/// The arguments after a flag.
struct Rest<'a> {
    flag: &'a str,
    arguments: &'a [String],
}

impl<'a> Rest<'a> {
    fn take_if(&mut self, test: impl FnOnce(&str) -> bool) -> Option<&'a str> {
        self.arguments.first().filter(|next| test(next))?;
        self.arguments.split_off_first().map(String::as_str)
    }

    fn take(&mut self, what: &str) -> Parsed<&'a str> {
        self.take_if(|_| true).ok_or_else(|| format!("{} needs {what}", self.flag))
    }

    fn parse<T: FromStr>(&self, text: &str, what: &str) -> Parsed<T> {
        text.trim()
            .parse()
            .map_err(|_| format!("{} needs {what}, not {text}", self.flag))
    }

    fn value<T: FromStr>(&mut self, what: &str) -> Parsed<T> {
        self.take(what).and_then(|text| self.parse(text, what))
    }
}

fn refused(what: &str, instead: &str) -> Parsed {
    Err(format!("tlars does not support {what}: {instead}"))
}

impl Flags {
    pub fn read(&mut self, arguments: &[String]) -> Parsed {
        let mut rest = Rest { flag: "", arguments };
        while let Some(argument) = rest.take_if(|_| true) {
            rest.flag = argument;
            match argument {
                _ if argument.starts_with('-') => self.flag(&mut rest)?,
                _ if self.spec.as_os_str().is_empty() => self.spec = argument.into(),
                _ => {
                    return Err(format!(
                        "more than one input files: {} and {argument}",
                        self.spec.display()
                    ));
                }
            }
        }

        let of_a_search = [
            ("-continue", self.keep_going),
            ("-coverage", self.coverage),
            ("-dump", self.dump.is_some()),
        ];
        for (flag, is_given) in
            of_a_search.into_iter().chain([("-recover", self.recover.is_some())])
        {
            if is_given && self.simulate {
                self.ignore(flag, "it is for a search, not a simulation");
            }
        }

        self.recover.take_if(|_| self.simulate);
        if self.spec.as_os_str().is_empty() && !self.help {
            return Err("Missing input TLA+ module.".to_owned());
        }
        Ok(())
    }

    fn ignore(&mut self, flag: &str, why: &str) {
        self.notes.push(format!("{flag} has no effect: {why}."));
    }

    fn flag(&mut self, rest: &mut Rest) -> Parsed {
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
                self.coverage = rest.value::<u32>("a number of minutes").map(|_| true)?
            }
            "-checkpoint" => {
                self.checkpoint =
                    Some(Duration::from_mins(rest.value::<u32>("a number of minutes")?.into()))
            }
            "-inv" => self.invariants.push(rest.take("an expression")?.to_owned()),
            "-invlevel" => self
                .invariants
                .push(format!("TLCGet(\"level\") < {}", rest.value::<u64>("a depth")?)),
            "-workers" => {
                let is_auto =
                    rest.take_if(|next| next.trim().eq_ignore_ascii_case("auto")).is_some();
                let count = if is_auto {
                    super::cores()
                } else {
                    rest.value("a number or auto")?
                };
                self.workers = Some(count.min(4096)).filter(|&count| count > 0);
                self.workers.ok_or("at least one worker required.")?;
            }
            "-postcondition" => {
                let named = rest.take("Module!Operator")?.split_once('!');
                let (module, operator) = named.ok_or("-postCondition needs Module!Operator")?;
                self.postconditions.push((module.to_owned(), operator.to_owned()));
            }
            "-suppressmessages" => {
                for code in rest.take("a list of codes")?.split(',') {
                    self.printer.suppressed.push(rest.parse(code, "a list of codes")?);
                }
            }
            "-simulate" | "-generate" => self.simulation(rest)?,
            "-lncheck" => match rest.take("a strategy")?.to_lowercase().as_str() {
                "off" => {
                    return refused("-lncheck off", "take the properties out of the configuration");
                }
                strategy => self.final_liveness = strategy.contains("final"),
            },
            "-dump" => self.dump(rest)?,
            "-dumptrace" => self.dump_trace(rest)?,
            other => self.unobeyed(other, rest)?,
        }
        Ok(())
    }

    fn unobeyed(&mut self, flag: &str, rest: &mut Rest) -> Parsed {
        let why = match flag {
            "-modelcheck" | "-nogeneratespecte" | "-note" | "-nogeneratespectebin" | "-notebin" => {
                return Ok(());
            }
            "-fp" | "-fpbits" | "-fpmem" => {
                rest.value::<f64>("a number").map(|_| "tlars has no fingerprints")?
            }
            "-aril" => rest.value::<i64>("an integer").map(|_| "the seed alone repeats a run")?,
            "-maxsetsize" => rest
                .value::<u32>("a number")
                .map(|_| "tlars lists sets of up to 2^25 elements")?,
            "-gzip" | "-debug" => "it tunes TLC's engine",
            "-terse" | "-view" => "values and states are printed whole",
            "-generatespecte" | "-tespecoutdir" => {
                rest.take_if(|next| flag == "-tespecoutdir" || next == "nomonolith");
                "tlars writes no trace spec; `tlars explore --trace` opens what -dumpTrace json \
                 writes"
            }
            "-dfid" => return refused(rest.flag, "`tlars eval --max-depth N` bounds a search"),
            "-loadtrace" => {
                return refused(rest.flag, "`tlars eval --replay FILE` follows a trace in JSON");
            }
            "-debugger" => return refused(rest.flag, "`tlars explore` steps through a spec"),
            "-messagesaserrors" => return refused(rest.flag, "its warnings are not TLC's"),
            _ => return Err(format!("unrecognized option: {}", rest.flag)),
        };
        self.ignore(rest.flag, why);
        Ok(())
    }

    fn simulation(&mut self, rest: &mut Rest) -> Parsed {
        self.simulate = true;
        let settings = rest.take_if(|next| {
            ["num=", "file=", "stats=", "sched="].iter().any(|it| next.starts_with(it))
        });
        for setting in settings.into_iter().flat_map(|settings| settings.split(',')) {
            match setting.split_once('=') {
                Some(("num", count)) => {
                    self.traces = Some(rest.parse(count, "a number after num=")?)
                }
                Some(("stats", _)) => {
                    self.ignore(setting, "a simulation counts only states and behaviours")
                }
                Some(("sched", _)) => {
                    self.ignore(setting, "each successor is as likely as any other")
                }
                _ => {
                    return refused(
                        &format!("{} {setting}", rest.flag),
                        "-dumpTrace writes a behaviour that fails",
                    );
                }
            }
        }
        Ok(())
    }

    fn dump(&mut self, rest: &mut Rest) -> Parsed {
        let has_format = rest.arguments.len() > 1;
        let format = rest
            .take_if(|next| next.starts_with("class,") || has_format && next.starts_with("dot"));
        let format = format.map(str::to_lowercase);
        let options: Vec<&str> = format.iter().flat_map(|format| format.split(',')).collect();
        if options.contains(&"class") {
            return refused("-dump class", "it writes the states, or their graph as DOT");
        }

        let dot = Dump::Dot(TlcOptions {
            labels: options.contains(&"actionlabels"),
            colours: options.contains(&"colorize"),
            constrained: options.contains(&"constrained"),
            stuttering: options.contains(&"stuttering"),
        });
        let (dump, ending) = if format.is_some() {
            (dot, ".dot")
        } else {
            (Dump::States, ".dump")
        };
        let file = rest.take("a file")?;
        self.dump = Some((dump, format!("{}{ending}", file.strip_suffix(ending).unwrap_or(file))));
        Ok(())
    }

    fn dump_trace(&mut self, rest: &mut Rest) -> Parsed {
        let (format, file) =
            (rest.take("a format and a file")?, rest.take("a format and a file")?.into());
        match format.to_lowercase().as_str() {
            "json" => self.trace_dumps.push((TraceDump::Json, file)),
            "tla" => self.trace_dumps.push((TraceDump::Tla, file)),
            "dot" => self.trace_dumps.push((TraceDump::Dot, file)),
            // The VS Code extension asks for this on every run.
            "tlc" => self.ignore("-dumpTrace tlc", "that format holds Java's objects"),
            _ => return refused(&format!("-dumpTrace {format}"), "it writes json, tla and dot"),
        }
        Ok(())
    }
}
