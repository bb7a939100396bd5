------------------------------- MODULE Sample -------------------------------
\* Every kind of value that the binary format has. TLC wrote plain.bin and
\* compressed.bin with IOSerialize(Value, ...) and Sample.cfg.
EXTENDS Integers, IOUtils, TLC
CONSTANTS Nodes, None

Names == {"zeta", "alpha"}
Entry == [zeta |-> Names, alpha |-> "alpha"]

Value == TLCEval(<<
    TRUE, FALSE, -2147483647, "", "a\"b\n", None, Nodes,
    Names, Names, Entry, [Entry EXCEPT !.alpha = "zeta"], <<>>, {}, 2..4,
    TLCEval([i \in 0..1 |-> i]), TLCEval([i \in 1..2 |-> {i}]),
    <<1, 2>> :> "x" @@ <<0, 1>> :> "y", "a b" :> 1 >>)
=============================================================================
