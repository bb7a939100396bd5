--------------------------------- MODULE Json ----------------------------------
\* Values to and from JSON. Every operator here is native.
\* Sets and sequences become arrays; records and other functions, objects.

\* Stands for a native body, and has the level of the value.
LOCAL Native(value) == CHOOSE text \in STRING : text # value

\* The JSON text of a value: any value, a set or a function, a function.
\* ToJsonObject gives the items of a sequence the keys 0, 1 and so on, unless
\* its argument is written with |->, :> or @@: then, as in TLC, it gives an array.
ToJson(value) == Native(value)
ToJsonArray(value) == Native(value)
ToJsonObject(value) == Native(value)

\* Write a value to a file, giving TRUE; read a file as a value.
\* A number loses its fraction when it is read, and null is an error.
JsonSerialize(path, value) == CHOOSE x : TRUE
JsonDeserialize(path) == CHOOSE x : TRUE

\* The same for a sequence of values, one to a line.
ndJsonSerialize(path, values) == CHOOSE x : TRUE
ndJsonDeserialize(path) == CHOOSE x : TRUE
================================================================================
