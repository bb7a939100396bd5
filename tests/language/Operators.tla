---- MODULE Operators ----
\* Arguments are passed by name, and recursion keeps each call's own names.
EXTENDS Integers, Sequences, FiniteSets

Unless(condition, otherwise) == IF condition THEN 0 ELSE otherwise
ASSUME Unless(TRUE, 1 \div 0) = 0 /\ (LET never == Head(<<>>) IN TRUE)

RECURSIVE Sum(_), Even(_), Odd(_), Reduce(_, _, _), Skip(_, _)
Sum(n) == IF n = 0 THEN 0 ELSE LET rest == Sum(n - 1) IN rest + n + (rest - rest)
Even(n) == n = 0 \/ Odd(n - 1)
Odd(n) == n # 0 /\ Even(n - 1)
Reduce(Op(_, _), s, total) == IF s = <<>> THEN total ELSE Reduce(Op, Tail(s), Op(total, Head(s)))
Skip(n, unused) == IF n = 0 THEN 0 ELSE Skip(n - 1, 1 \div (n - 1))
ASSUME Sum(5000) = 12502500 /\ Even(10) /\ ~Odd(10) /\ Skip(3, 0) = 0
ASSUME Reduce(+, <<1, 2, 3>>, 0) = 6
ASSUME \A k \in 1..3 : Reduce(LAMBDA a, b : a + k * Reduce( *, <<b, b>>, 1), <<1, 2>>, 0) = 5 * k

RECURSIVE Nested(_)
Nested(n) == LET RECURSIVE Down(_)
                 Down(i) == IF i = 0 THEN (IF n = 0 THEN 0 ELSE Nested(n - 1)) ELSE n + Down(i - 1)
             IN Down(2)
ASSUME Nested(3) = 12

fib[n \in Nat] == IF n < 2 THEN n ELSE fib[n - 1] + fib[n - 2]
choose[n \in 0..6] == [k \in 0..n |-> IF k \in {0, n} THEN 1 ELSE (choose[n][k - 1] * (n - k + 1)) \div k]
grid[i, j \in 0..2] == IF i = 0 THEN j ELSE grid[i - 1, j] + 10
ASSUME fib[15] = 610 /\ fib[fib[5]] = 5 /\ 7 \in DOMAIN fib
ASSUME choose[4] = [k \in 0..4 |-> <<1, 4, 6, 4, 1>>[k + 1]] /\ choose[6][choose[3][1]] = 20
ASSUME grid[2, 1] = 21 /\ Cardinality(DOMAIN grid) = 9
ASSUME [<<a, b>> \in Nat \X Nat |-> a - b][5, 3] = 2

a ++ b == 10 * a + b
Twice(F(_), x) == F(F(x))
ASSUME Twice(LAMBDA x : x ++ 1, 2) = 211 /\ SelectSeq(<<1, 2, 3, 4>>, Even) = <<2, 4>>
ASSUME {<<x, y>> \in (1..2) \X (1..2) : x < y} = {<<1, 2>>} /\ {x + y : x \in 1..2, y \in {10}} = {11, 12}
ASSUME (CASE 1 > 2 -> "a" [] 2 > 1 -> "b" [] 3 > 1 -> "c" [] OTHER -> "d") = "b"

---- MODULE Scaled ----
CONSTANTS Factor, Combine(_, _)
Of(x) == whole :: Combine(Factor, x)
====
Times(k) == INSTANCE Scaled WITH Factor <- k, Combine <- *
ASSUME \A k \in 1..3 : Times(k)!Of(Times(2)!Of(5)) = 10 * k
ASSUME LET Plus == INSTANCE Scaled WITH Factor <- 1, Combine <- + IN Plus!Of(2)!whole = 3
====
