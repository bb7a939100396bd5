-------------------------- MODULE LamportPaxosSpec ---------------------------
(* Basic Paxos in the usual style, after Lamport, Merz and Doligez, as the paper
   sets it beside its own. Each acceptor keeps three variables up to date where
   PaxosSpec searches the history; PaxosQueries gives the searches. Read PaxosSpec
   first for the rounds. The invariants are in LamportPaxosProp. *)
EXTENDS Integers

CONSTANTS Acceptors,  \* Those who vote.
          Quorums,    \* The groups of acceptors large enough to decide.
          Values      \* What there is to decide between.

VARIABLES sent,     \* Every message ever sent.
          maxBal,   \* maxBal[a] is the latest ballot that a took part in, or -1.
          maxVBal,  \* maxVBal[a] is the latest ballot that a voted in, or -1.
          maxVal    \* maxVal[a] is the value of that vote, or None.

\* Two quorums share a member, who carries news from one ballot to a later one.
ASSUME QuorumAssumption ==
  /\ Quorums \subseteq SUBSET Acceptors
  /\ \A Q1, Q2 \in Quorums : Q1 \cap Q2 # {}

\* A configuration cuts this down to a finite set.
Ballots == Nat

vars == <<sent, maxBal, maxVBal, maxVal>>

Send(m) == sent' = sent \cup {m}

\* Stands where a value would, in the report of an acceptor that has not voted.
None == CHOOSE v : v \notin Values

\* Ballot b is opened. The guard rules out only a step that would change nothing.
Phase1a(b) ==
  /\ ~ \E m \in sent : m.type = "1a" /\ m.bal = b
  /\ Send([type |-> "1a", bal |-> b])
  /\ UNCHANGED <<maxVBal, maxBal, maxVal>>

\* Acceptor a joins a later ballot, notes that it has, and reports its latest vote.
Phase1b(a) ==
  \E m \in sent :
    /\ m.type = "1a"
    /\ m.bal > maxBal[a]
    /\ Send([type |-> "1b", acc |-> a, bal |-> m.bal,
             maxVBal |-> maxVBal[a], maxVal |-> maxVal[a]])
    /\ maxBal' = [maxBal EXCEPT ![a] = m.bal]
    /\ UNCHANGED <<maxVBal, maxVal>>

(* Ballot b gets its one value, once replies S cover a quorum: that of the latest
   vote that they report, or any value if they report none. *)
Phase2a(b) ==
  /\ ~ \E m \in sent : m.type = "2a" /\ m.bal = b
  /\ \E v \in Values, Q \in Quorums,
        S \in SUBSET {m \in sent : m.type = "1b" /\ m.bal = b} :
       /\ \A a \in Q : \E m \in S : m.acc = a
       /\ \/ \A m \in S : m.maxVBal = -1
          \/ \E c \in 0..(b - 1) :
               /\ \A m \in S : m.maxVBal <= c
               /\ \E m \in S : m.maxVBal = c /\ m.maxVal = v
       /\ Send([type |-> "2a", bal |-> b, val |-> v])
  /\ UNCHANGED <<maxBal, maxVBal, maxVal>>

\* Acceptor a votes, unless it has moved on, and notes the vote for later replies.
Phase2b(a) ==
  \E m \in sent :
    /\ m.type = "2a"
    /\ m.bal >= maxBal[a]
    /\ Send([type |-> "2b", acc |-> a, bal |-> m.bal, val |-> m.val])
    /\ maxBal' = [maxBal EXCEPT ![a] = m.bal]
    /\ maxVBal' = [maxVBal EXCEPT ![a] = m.bal]
    /\ maxVal' = [maxVal EXCEPT ![a] = m.val]

Init ==
  /\ sent = {}
  /\ maxVBal = [a \in Acceptors |-> -1]
  /\ maxBal = [a \in Acceptors |-> -1]
  /\ maxVal = [a \in Acceptors |-> None]

Next ==
  \/ \E b \in Ballots : Phase1a(b) \/ Phase2a(b)
  \/ \E a \in Acceptors : Phase1b(a) \/ Phase2b(a)

Spec == Init /\ [][Next]_vars
==============================================================================
