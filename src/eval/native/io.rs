//! The native operators of IOUtils and CSV. Those that write a file or run a command need
//! `--allow-io`.

use std::process::{Command, Stdio};

use super::binary;
use super::files::{
    WriteMode, cannot_read, permit, read_file, read_if_present, read_text, wait_until_needed, write,
};
use super::text::{bare, fill, string};
use crate::eval::machine::Machine;
use crate::eval::node::{Native, Node, Op, Traits, Tree, native};
use crate::value::{Result, Value, Values, error, expected, integer};

/// The operators of both modules.
pub static OPERATORS: &[Native] = &[
    native("IOEnv", 0, |m, _| Ok(environment(m))),
    native("atoi", 1, |_, args| parse_integer(args[0])),
    native("IOExec", 1, |m, args| execute(m, None, args[0], None)).with(Traits::EFFECT),
    native("IOEnvExec", 2, |m, args| execute(m, Some(args[0]), args[1], None)).with(Traits::EFFECT),
    native("IOExecTemplate", 2, |m, args| execute(m, None, args[0], Some(args[1])))
        .with(Traits::EFFECT),
    native("IOEnvExecTemplate", 3, |m, args| {
        execute(m, Some(args[0]), args[1], Some(args[2]))
    })
    .with(Traits::EFFECT),
    native("Serialize", 3, serialize).with(Traits::EFFECT),
    native("Deserialize", 2, deserialize).with(Traits::EFFECT),
    native("IOSerialize", 3, serialize_binary).with(Traits::EFFECT),
    native("IODeserialize", 2, deserialize_binary).with(Traits::EFFECT),
    native("CSVWrite", 3, write_csv).with(Traits::EFFECT),
    native("CSVWriteRecord", 4, write_csv_record).with(Traits::EFFECT),
    native("CSVRead", 3, read_csv).with(Traits::EFFECT),
    native("CSVRecords", 1, count_csv_records).with(Traits::EFFECT),
];

/// `IOEnv[name]`
static VARIABLE: Native = native("", 1, |m, args| {
    let name = string(args[0])?;
    match m.host.inputs.variable(name) {
        Some(value) => Ok(Value::string(&value)),
        None => Err(error(format!("the environment variable {name} is not set"))),
    }
});
/// `name \in DOMAIN IOEnv`
static HAS_VARIABLE: Native = native("", 1, |m, args| {
    Ok(Value::boolean(m.host.inputs.variable(string(args[0])?).is_some()))
});

/// Turns `IOEnv[name]` and `name \in DOMAIN IOEnv` into reads of that one variable, and leaves any
/// other node as it is. A spec that asks only these depends on no other variable.
pub fn narrow_environment_read(node: Tree) -> Tree {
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

fn environment(m: &Machine) -> Value {
    let variables = m.host.inputs.all_variables();
    Value::record(variables.iter().map(|(name, value)| (name.as_str(), Value::string(value))))
}

fn parse_integer(digits: Value) -> Result {
    let number = string(digits)?.parse().map_err(|_| expected("a string of digits", digits))?;
    integer::from_big(&number)
}

/// A field of a record of options, which must be a string.
fn option(options: Value, name: &str) -> Result<&'static str> {
    string(options.apply(Value::string(name))?)
}

/// `Serialize(value, path, options)`
fn serialize(m: &mut Machine, args: &[Value]) -> Result {
    let value = args[0];
    let path = string(args[1])?;
    let options = args[2];

    let flags = options.apply(Value::string("openOptions")).map_or(&[][..], Value::items);
    let mode = if flags.contains(&Value::string("APPEND")) {
        WriteMode::Append
    } else {
        WriteMode::Replace
    };

    // A failure to write text is only reported in the result, but a lack of permission is an error.
    permit(m, &format!("write {path}"))?;
    match option(options, "format")? {
        "NDJSON" => write(m, path, super::json::lines(value)?, mode),
        "TXT" => Ok(match write(m, path, string(value)?, mode) {
            Ok(_) => outcome(0, "", ""),
            Err(why) => outcome(1, "", &why.to_string()),
        }),
        other => Err(error(format!("cannot write the format {other}"))),
    }
}

/// `Deserialize(path, options)`
fn deserialize(m: &mut Machine, args: &[Value]) -> Result {
    let format = option(args[1], "format")?;
    if format != "TXT" {
        return Err(error(format!("cannot read the format {format}")));
    }

    // Having to wait must not pass for a failure to read.
    wait_until_needed(m)?;
    Ok(match read_text(m, string(args[0])?) {
        Ok(text) => outcome(0, &text, ""),
        Err(why) => outcome(1, "", &why.to_string()),
    })
}

/// `IOSerialize(value, path, compressed)`
fn serialize_binary(m: &mut Machine, args: &[Value]) -> Result {
    let compressed = args[2].truth()?;
    let bytes = binary::encode(args[0], compressed, &m.host.program.model_values)?;
    write(m, string(args[1])?, bytes, WriteMode::Replace)
}

/// `IODeserialize(path, compressed)`
fn deserialize_binary(m: &mut Machine, args: &[Value]) -> Result {
    let path = string(args[0])?;
    let compressed = args[1].truth()?;
    wait_until_needed(m)?;
    let bytes = read_file(m, path).map_err(|why| cannot_read(path, why))?;

    let program = m.host.program.clone();
    binary::decode(&bytes, compressed, &program.model_values, m)
        .map_err(|why| cannot_read(path, why))
}

/// `CSVWrite(template, values, path)`
fn write_csv(m: &mut Machine, args: &[Value]) -> Result {
    let values: Vec<String> = args[1].sequence()?.iter().map(Value::to_string).collect();
    let path = string(args[2])?;
    let line = fill(string(args[0])?, &values)? + "\n";
    write(m, path, line, WriteMode::Append)
}

/// `CSVWriteRecord(record, delimiter, with_header, path)`
fn write_csv_record(m: &mut Machine, args: &[Value]) -> Result {
    let fields = args[0].pairs()?.map(|(name, value)| (bare(name), value.to_string()));
    let (names, values): (Vec<_>, Vec<_>) = fields.unzip();

    let mut text = String::new();
    if args[2].truth()? {
        text = names.join(string(args[1])?) + "\n";
    }
    let path = string(args[3])?;
    text += &values.join(string(args[1])?);
    write(m, path, text + "\n", WriteMode::Append)
}

/// `CSVRead(columns, delimiter, path)`
fn read_csv(m: &mut Machine, args: &[Value]) -> Result {
    let columns = args[0].sequence()?;
    let delimiter = string(args[1])?;
    let text = read_if_present(m, string(args[2])?)?;

    let mut rows = Values::new();
    for line in text.lines() {
        let cells = line.split(delimiter).map(Value::string);
        rows.push(Value::from_pairs(columns.iter().copied().zip(cells).collect()));
    }
    Ok(Value::tuple(&rows))
}

/// `CSVRecords(path)`
fn count_csv_records(m: &mut Machine, args: &[Value]) -> Result {
    let text = read_if_present(m, string(args[0])?)?;
    Ok(Value::count(text.lines().count()))
}

/// The record in which IOUtils reports how a command, a read or a write has ended.
fn outcome(code: i32, out: &str, err: &str) -> Value {
    Value::record([
        ("exitValue", Value::integer(code.into())),
        ("stdout", Value::string(out)),
        ("stderr", Value::string(err)),
    ])
}

/// Runs a command, with these additions to its environment. If there are `values`, its words are
/// templates that they fill in.
fn execute(m: &Machine, variables: Option<Value>, words: Value, values: Option<Value>) -> Result {
    let words = command_line(words, values)?;
    let (program, arguments) = words.split_first().ok_or_else(|| error("the command is empty"))?;
    if !permit(m, &format!("run {program}"))? {
        return Ok(outcome(0, "", ""));
    }

    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null());
    if let Some(variables) = variables {
        command.envs(variables.pairs()?.map(|(name, value)| (bare(name), bare(value))));
    }

    let output = command.output().map_err(|why| error(format!("cannot run {program}: {why}")))?;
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

/// The words of a command as text, filled in from `values` if there are any.
fn command_line(words: Value, values: Option<Value>) -> Result<Vec<String>> {
    let texts = |sequence: Value| -> Result<Vec<String>> {
        Ok(sequence.sequence()?.iter().map(|&item| bare(item)).collect())
    };
    let Some(values) = values else { return texts(words) };

    let values = texts(values)?;
    texts(words)?.iter().map(|template| fill(template, &values)).collect()
}
