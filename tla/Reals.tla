--------------------------------- MODULE Reals ---------------------------------
\* The real numbers, so that specs which mention them can be read. All native.
EXTENDS Integers

Real == CHOOSE x : TRUE

a / b == CHOOSE q \in Real : a = b * q

\* Above every real number, and so not one of them.
Infinity == CHOOSE top : \A r \in Real : r < top
================================================================================
