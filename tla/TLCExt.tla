-------------------------------- MODULE TLCExt ---------------------------------
\* Further access to the model checker. Native: AssertError, Trace,
\* CounterExample, TLCModelValue, TLCFP, TLCGetOrDefault, TLCEvalDefinition, TLCCache.
LOCAL INSTANCE FiniteSets
LOCAL INSTANCE Integers
LOCAL INSTANCE TLC

\* Equality that prints both sides when they differ.
AssertEq(left, right) ==
    IF left = right THEN TRUE ELSE PrintT("Assertion failed") /\ PrintT(left) /\ Print(right, FALSE)

\* Does evaluating `expression` fail with `message`?
AssertError(message, expression) == CHOOSE x : x # <<message, expression>>

\* TLCGet, or `default` when the register has never been set.
TLCGetOrDefault(register, default) == CHOOSE x : TRUE

\* The register's value, which is then replaced by Combine(that value, operand).
TLCGetAndSet(register, Combine(_, _), operand, default) ==
    CHOOSE old \in {TLCGetOrDefault(register, default)} : TLCSet(register, Combine(old, operand))

\* The states from an initial one to the current one, as a sequence of records.
Trace == CHOOSE x : TRUE

\* The violation found, as a graph: `state` is a set of <<position, record>>
\* and `action` a set of <<state, action, state>>.
CounterExample == CHOOSE x : TRUE

\* The states of a CounterExample, in order.
ToTrace(graph) ==
    [i \in 1..Cardinality(graph.state) |-> (CHOOSE node \in graph.state : node[1] = i)[2]]

\* The model value of that name.
TLCModelValue(name) == CHOOSE value : name = ToString(value)

\* An integer hash of the value.
TLCFP(value) == CHOOSE x : TRUE

\* The value of the root module's parameterless definition of that name.
TLCEvalDefinition(name) == CHOOSE x : TRUE

\* A constant expression is evaluated once for each key.
TLCCache(expression, key) == expression

\* Hooks for debugging in TLC, here with no effect. PickSuccessor
\* keeps every successor, which is TLC's default answer to its prompt.
TLCNoOp(value) == value
TLCDefer(expression) == TRUE
PickSuccessor(condition) == IF condition THEN TRUE ELSE TRUE
================================================================================
