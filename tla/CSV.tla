---------------------------------- MODULE CSV ----------------------------------
\* Reading and appending to files of delimited lines. Every operator is native.

\* Appends `template` as a line, its %1$s, %2$s, ... (or plain %s) filled from
\* the sequence `values`. Gives TRUE.
CSVWrite(template, values, path) == CHOOSE x : TRUE

\* Appends a record's values as a line, after a line of its field names if
\* `withHeader`. Gives TRUE.
CSVWriteRecord(record, delimiter, withHeader, path) == CHOOSE x : TRUE

\* One record of strings for each line, with the sequence `fields` as its field
\* names. A missing file has no lines.
CSVRead(fields, delimiter, path) == CHOOSE x : TRUE

\* The number of lines.
CSVRecords(path) == CHOOSE x : TRUE
================================================================================
