------------------------------- MODULE Naturals --------------------------------
\* The natural numbers and their arithmetic. Every operator here is native.

\* Stands for a native body. It mentions the operands so that an application
\* has their level: x' + 1 is an action.
LOCAL Native(operands) == CHOOSE x : x # operands

Nat == CHOOSE x : TRUE

a + b == Native(<<a, b>>)
a - b == Native(<<a, b>>)
a * b == Native(<<a, b>>)
a ^ b == Native(<<a, b>>)

a < b == Native(<<a, b>>)
a > b == b < a
a =< b == a < b \/ a = b
a >= b == b =< a

\* The quotient is rounded down, so the remainder lies in 0..b-1.
a \div b == Native(<<a, b>>)
a % b == a - b * (a \div b)

\* The integers from a to b, both included.
a .. b == Native(<<a, b>>)
================================================================================
