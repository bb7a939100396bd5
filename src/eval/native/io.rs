//! The native operators of IOUtils and CSV. Those that write a file or run a command need
//! `--allow-io`.

use std::process::{Command, Stdio};

use super::binary;
use super::files::{
    cannot_read, permit, read_file, read_if_present, read_text, wait_until_needed, write,
};
use super::text::{bare, fill, string};
use crate::eval::machine::Machine;
use crate::eval::node::{Native, Node, Op, Traits, Tree, native};
use crate::value::{Result, Value, Values, error, expected, integer};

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

fn deserialize(m: &mut Machine, path: &str, compressed: bool) -> Result {
    wait_until_needed(m)?;
    let bytes = read_file(m, path).map_err(|why| cannot_read(path, why))?;

    let program = m.host.program.clone();
    binary::decode(&bytes, compressed, &program.model_values, m)
        .map_err(|why| cannot_read(path, why))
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
