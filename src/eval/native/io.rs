//! The native operators of IOUtils and CSV. Those that write a file or run a command need
//! `--allow-io`.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};

use super::{Native, binary, native, string};
use crate::eval::machine::Machine;
use crate::eval::node::{Node, Op, Tree};
use crate::eval::node_info::Traits;
use crate::value::{Error, Result, Value, Values, error, expected, integer};

pub static OPERATORS: &[Native] = &[
    native("IOEnv", 0, |m, _| {
        let variables = m.host.inputs.all_variables();
        Ok(Value::record(
            variables.iter().map(|(name, value)| (name.as_str(), Value::string(value))),
        ))
    }),
    native("atoi", 1, |_, args| {
        integer::from_big(
            &string(args[0])?.parse().map_err(|_| expected("a string of digits", args[0]))?,
        )
    }),
    native("IOExec", 1, |m, args| execute(m, None, args[0], None)).with(Traits::EFFECT),
    native("IOEnvExec", 2, |m, args| execute(m, Some(args[0]), args[1], None)).with(Traits::EFFECT),
    native("IOExecTemplate", 2, |m, args| execute(m, None, args[0], Some(args[1])))
        .with(Traits::EFFECT),
    native("IOEnvExecTemplate", 3, |m, args| {
        execute(m, Some(args[0]), args[1], Some(args[2]))
    })
    .with(Traits::EFFECT),
    native("Serialize", 3, |m, args| serialize(m, args[0], string(args[1])?, args[2]))
        .with(Traits::EFFECT),
    native("Deserialize", 2, |m, args| match option(args[1], "format")? {
        "TXT" => {
            wait_until_needed(m)?;
            Ok(match read_text(m, string(args[0])?) {
                Ok(text) => outcome(0, &text, ""),
                Err(why) => outcome(1, "", &why.to_string()),
            })
        }
        other => Err(error(format!("cannot read the format {other}"))),
    })
    .with(Traits::EFFECT),
    native("IOSerialize", 3, |m, args| {
        let bytes = binary::encode(args[0], args[2].truth()?, &m.host.program.model_values)?;
        write(m, string(args[1])?, bytes, false)
    })
    .with(Traits::EFFECT),
    native("IODeserialize", 2, |m, args| deserialize(m, string(args[0])?, args[1].truth()?))
        .with(Traits::EFFECT),
    native("CSVWrite", 3, |m, args| {
        let values: Vec<String> = args[1].sequence()?.iter().map(Value::to_string).collect();
        write(m, string(args[2])?, fill(string(args[0])?, &values)? + "\n", true)
    })
    .with(Traits::EFFECT),
    native("CSVWriteRecord", 4, |m, args| {
        let (names, values): (Vec<_>, Vec<_>) =
            args[0].pairs()?.map(|(name, value)| (bare(name), value.to_string())).unzip();
        let header = if args[2].truth()? {
            names.join(string(args[1])?) + "\n"
        } else {
            String::new()
        };
        write(m, string(args[3])?, header + &values.join(string(args[1])?) + "\n", true)
    })
    .with(Traits::EFFECT),
    native("CSVRead", 3, |m, args| {
        let fields = args[0].sequence()?;
        let delimiter = string(args[1])?;
        let text = read_if_present(m, string(args[2])?)?;
        let row = |line: &str| {
            Value::from_pairs(
                fields.iter().copied().zip(line.split(delimiter).map(Value::string)).collect(),
            )
        };
        Ok(Value::tuple(&text.lines().map(row).collect::<Values>()))
    })
    .with(Traits::EFFECT),
    native("CSVRecords", 1, |m, args| {
        Ok(Value::count(read_if_present(m, string(args[0])?)?.lines().count()))
    })
    .with(Traits::EFFECT),
];

/// `IOEnv[name]` and `name \in DOMAIN IOEnv`. A spec that asks only these depends on no other
/// variable.
static VARIABLE: Native = native("", 1, |m, args| {
    let name = string(args[0])?;
    let value = m
        .host
        .inputs
        .variable(name)
        .ok_or_else(|| error(format!("the environment variable {name} is not set")))?;
    Ok(Value::string(&value))
});
static HAS_VARIABLE: Native = native("", 1, |m, args| {
    Ok(Value::boolean(m.host.inputs.variable(string(args[0])?).is_some()))
});

/// A node as one of those two, if it has their shape.
pub fn of_one_variable(node: Tree) -> Tree {
    let is_environment =
        |tree: &Tree| matches!(tree.named().op, Op::Native(native) if native.name == "IOEnv");
    let (native, name) = match (&node.op, &node.args[..]) {
        (Op::Apply, [function, name]) if is_environment(function) => (&VARIABLE, name),
        (Op::In, [name, set])
            if matches!(set.named().op, Op::Domain) && is_environment(set.named().body()) =>
        {
            (&HAS_VARIABLE, name)
        }
        _ => return node,
    };
    Node::new(Op::Native(native), vec![name.clone()], node.span)
}

/// Whether to go on and do it.
fn permit(m: &Machine, deed: &str) -> Result<bool> {
    if !m.host.settings.allow_io || m.patience.is_some() {
        return Err(error(format!("the spec wants to {deed}; if you trust it, pass --allow-io")));
    }
    Ok(!m.is_muted())
}

/// Every read of a file by a spec comes here.
fn read_file(m: &Machine, path: &str) -> std::io::Result<Vec<u8>> {
    m.host.inputs.read_file(path, &m.host.settings.folder)
}

/// Fails in an evaluation that is only tried ahead of need, which must read nothing.
fn wait_until_needed(m: &Machine) -> Result<()> {
    if m.patience.is_some() {
        Err(error("reading waits until the value is needed"))
    } else {
        Ok(())
    }
}

fn cannot_read(path: &str, why: impl std::fmt::Display) -> Box<Error> {
    error(format!("cannot read {path}: {why}"))
}

fn as_text(path: &str, bytes: std::io::Result<Vec<u8>>) -> Result<String> {
    String::from_utf8(bytes.map_err(|why| cannot_read(path, why))?)
        .map_err(|why| cannot_read(path, why))
}

pub(super) fn read_text(m: &Machine, path: &str) -> Result<String> {
    wait_until_needed(m)?;
    as_text(path, read_file(m, path))
}

/// A missing file counts as empty.
fn read_if_present(m: &Machine, path: &str) -> Result<String> {
    wait_until_needed(m)?;
    match read_file(m, path) {
        Err(why) if matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(String::new())
        }
        bytes => as_text(path, bytes),
    }
}

fn deserialize(m: &mut Machine, path: &str, compressed: bool) -> Result {
    wait_until_needed(m)?;
    let bytes = read_file(m, path).map_err(|why| cannot_read(path, why))?;

    let program = m.host.program.clone();
    binary::decode(&bytes, compressed, &program.model_values, m)
        .map_err(|why| cannot_read(path, why))
}

pub(super) fn write(m: &Machine, path: &str, content: impl AsRef<[u8]>, append: bool) -> Result {
    if permit(m, &format!("write {path}"))? {
        m.host.inputs.note_written(path);
        let folder = std::path::Path::new(path).parent().map_or(Ok(()), std::fs::create_dir_all);
        let file = folder.and_then(|()| {
            std::fs::File::options()
                .create(true)
                .write(true)
                .append(append)
                .truncate(!append)
                .open(path)
        });
        file.and_then(|mut file| file.write_all(content.as_ref()))
            .map_err(|why| error(format!("cannot write {path}: {why}")))?;
    }
    Ok(Value::TRUE)
}

fn option(options: Value, name: &str) -> Result<&'static str> {
    string(options.apply(Value::string(name))?)
}

fn serialize(m: &Machine, value: Value, path: &str, options: Value) -> Result {
    let modes = options.apply(Value::string("openOptions")).map_or(&[][..], Value::items);
    let append = modes.contains(&Value::string("APPEND"));
    permit(m, &format!("write {path}"))?;
    match option(options, "format")? {
        "NDJSON" => write(m, path, super::json::lines(value)?, append),
        "TXT" => Ok(match write(m, path, string(value)?, append) {
            Ok(_) => outcome(0, "", ""),
            Err(why) => outcome(1, "", &why.to_string()),
        }),
        other => Err(error(format!("cannot write the format {other}"))),
    }
}

fn outcome(code: i32, out: &str, err: &str) -> Value {
    Value::record([
        ("exitValue", Value::integer(code.into())),
        ("stdout", Value::string(out)),
        ("stderr", Value::string(err)),
    ])
}

fn bare(value: Value) -> String {
    value.text().map_or_else(|| value.to_string(), str::to_owned)
}

fn execute(m: &Machine, variables: Option<Value>, words: Value, values: Option<Value>) -> Result {
    let values = values
        .map(|values| {
            values
                .sequence()
                .map(|values| values.iter().map(|&value| bare(value)).collect::<Vec<_>>())
        })
        .transpose()?;

    let word =
        |word: &Value| values.as_ref().map_or(Ok(bare(*word)), |values| fill(&bare(*word), values));
    let words = words.sequence()?.iter().map(word).collect::<Result<Vec<_>>>()?;
    let (program, arguments) = words.split_first().ok_or_else(|| error("the command is empty"))?;
    if !permit(m, &format!("run {program}"))? {
        return Ok(outcome(0, "", ""));
    }

    let variables = variables
        .map(Value::pairs)
        .transpose()?
        .into_iter()
        .flatten()
        .map(|(name, value)| (bare(name), bare(value)));
    let output = Command::new(program)
        .args(arguments)
        .envs(variables)
        .stdin(Stdio::null())
        .output();
    let output = output.map_err(|why| error(format!("cannot run {program}: {why}")))?;
    let out = String::from_utf8_lossy(&output.stdout);
    let err = String::from_utf8_lossy(&output.stderr);
    let result = outcome(output.status.code().unwrap_or(-1), &out, &err);

    let command = words.join(" ");
    if !m.host.inputs.note_output(&command, &result.to_string()) {
        return Err(error(format!(
            "the output of `{command}` has changed since the checkpoint, so the search must \
             start afresh"
        )));
    }
    Ok(result)
}

/// Fills in `%s`, `%2$s`, `%n` and `%%` as Java's `format` does.
fn fill(template: &str, values: &[String]) -> Result<String> {
    let mut text = String::new();
    let mut rest = template;
    let mut in_turn = 1..;
    while let Some((before, after)) = rest.split_once('%') {
        let (position, after) = after
            .split_once('$')
            .and_then(|(digits, after)| Some((digits.parse().ok()?, after)))
            .map_or((None, after), |(at, after)| (Some(at), after));
        let filling = match after.chars().next() {
            Some('%') => Some("%"),
            Some('n') => Some("\n"),
            Some('s') => position
                .or_else(|| in_turn.next())
                .and_then(|at: usize| values.get(at.checked_sub(1)?))
                .map(String::as_str),
            _ => None,
        };

        text = text
            + before
            + filling.ok_or_else(|| {
                error(format!(
                    "cannot fill in the template \"{template}\" from {} values",
                    values.len()
                ))
            })?;
        rest = &after[1..];
    }
    Ok(text + rest)
}
