-------------------------------- MODULE Bitwise --------------------------------
\* Operations on the binary digits of natural numbers. &, | and ^^ are native.
LOCAL INSTANCE Integers

\* The number that has a 1 wherever the count of 1s in a and b is in `counts`.
LOCAL Combine(a, b, counts) ==
    LET RECURSIVE Digits(_, _)
        Digits(m, n) ==
            IF m = 0 /\ n = 0 THEN 0
            ELSE 2 * Digits(m \div 2, n \div 2) + (IF (m % 2) + (n % 2) \in counts THEN 1 ELSE 0)
    IN Digits(a, b)

a & b == Combine(a, b, {2})
a | b == Combine(a, b, {1, 2})
a ^^ b == Combine(a, b, {1})

\* Flips every digit up to the highest 1, so Not(0) = 0.
Not(n) ==
    LET RECURSIVE Flip(_)
        Flip(m) == IF m =< 0 THEN 0 ELSE 2 * Flip(m \div 2) + (1 - (m % 2))
    IN Flip(n)

\* Drops the lowest digits. As in TLC, a negative n is read as 32 unsigned bits.
shiftR(n, places) ==
    IF places = 0 THEN n
    ELSE (IF n < 0 THEN (n \div 2) + 2147483647 + 1 ELSE n \div 2) \div 2^(places - 1)
================================================================================
