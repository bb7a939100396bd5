------------------------- MODULE DifferentialEquations -------------------------
\* Ordinary differential equations, so that hybrid specs can be read. Nothing
\* here can be evaluated.
LOCAL INSTANCE Reals
LOCAL INSTANCE Sequences

LOCAL Near(x, y, distance) == x - y < distance /\ y - x < distance

LOCAL IsDerivative(slope, f) ==
    \A t \in DOMAIN f, epsilon \in Real : epsilon > 0 =>
        \E delta \in Real :
            /\ delta > 0
            /\ \A u \in DOMAIN f \ {t} :
                Near(u, t, delta) => Near((f[u] - f[t]) / (u - t), slope[t], epsilon)

\* For the f with D[t, f(t), f'(t), ..., its n-th derivative] = 0, whose value
\* and lower derivatives at `from` are the n of `initial`: the same n at `to`.
Integrate(D, from, to, initial) ==
    LET n == Len(initial)
        Solves(y, times) ==
            /\ y \in [1..(n + 1) -> [times -> Real]]
            /\ \A k \in 1..n : y[k][from] = initial[k] /\ IsDerivative(y[k + 1], y[k])
            /\ \A t \in times : D[<<t>> \o [k \in DOMAIN y |-> y[k][t]]] = 0
        solution == CHOOSE y : \E margin \in Real :
                        margin > 0 /\ Solves(y, {t \in Real : from - margin < t /\ t < to + margin})
    IN [k \in 1..n |-> solution[k][to]]
================================================================================
