-------------------------------- MODULE IOUtils --------------------------------
\* Files, commands and the environment. Everything but zeroPadN is native.
\* An outcome is a record with the fields exitValue, stdout and stderr.
LOCAL INSTANCE FiniteSetsExt
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

\* Write a value in TLC's binary format, giving TRUE; read one back. The format
\* has integers of 32 bits and ASCII strings. It knows a model value only by its
\* place in the configuration, so the reader must name them in the same order.
IOSerialize(value, path, compressed) == CHOOSE x : TRUE
IODeserialize(path, compressed) == CHOOSE x : TRUE

\* Write or read a file as `options` says (format, charset, openOptions). For
\* the format "TXT" both give an outcome, with the text that was read in stdout.
Serialize(value, path, options) == CHOOSE x : TRUE
Deserialize(path, options) == CHOOSE x : TRUE

\* The outcome of running `command`, a sequence of strings. The record
\* `variables` adds to its environment; `values` fill the %s in its words.
IOExec(command) == CHOOSE x : TRUE
IOEnvExec(variables, command) == CHOOSE x : TRUE
IOExecTemplate(command, values) == CHOOSE x : TRUE
IOEnvExecTemplate(variables, command, values) == CHOOSE x : TRUE

\* The environment variables, as a record of strings.
IOEnv == CHOOSE x : TRUE

\* The integer that a string of decimal digits stands for.
atoi(digits) == CHOOSE n \in Int : digits = ToString(n)

\* n in decimal, with zeros in front to make it at least `width` long.
zeroPadN(n, width) ==
    FoldSet(LAMBDA place, text : "0" \o text, ToString(n), (Len(ToString(n)) + 1)..width)
================================================================================
