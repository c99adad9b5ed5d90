(** Bellman's equations, as in checks/lps/bellman.py. They say nothing of steps with no play. *)

From Refimpl Require Export Joints.

Section Bellman.
  Context {I : Layered}.

  (** The bridge's move if an arm is on one, and otherwise every move of every arm. *)
  Definition legal_moves (π : joint) : list (nat * nat) :=
    let free := all i ∈ arms, negb (bridge i (π @ i)) in
    flat_map (fun i => map (pair i) (actions i (π @ i)))
      (filter (fun i => free || bridge i (π @ i)) arms).

  (** A move's reward, plus what [later] gives for the joint node after it. *)
  Definition move_worth (later : joint -> Q) π (move : nat * nat) :=
    let (i, a) := move in
    reward i (π @ i) a + Σ v ∈ nodes i, prob i (π @ i) a v * later (played π i v).

  (** A table has a value for some joint nodes at some times. *)
  Context (table : nat -> joint -> option Q).

  Definition is_listed t π := if table t π then true else false.
  Definition value_at t π :=
    if budget <? t then 0 else match table t π with Some w => w | None => 0 end.

  (** Whatever a legal move can lead to within the budget is listed. *)
  Definition is_closed t π :=
    (budget <=? t)
    || all move ∈ (legal_moves π), all v ∈ (nodes (fst move)),
         (prob (fst move) (π @ (fst move)) (snd move) v ≟ 0)
         || is_listed (S t) (played π (fst move) v).

  Definition meets_bellman t π :=
    value_at t π ≟ greatest 0 (legal_moves π) (move_worth (value_at (S t)) π).

  Definition is_optimal_table (value : Q) :=
    is_listed 1 roots && (value_at 1 roots ≟ value)
    && all t ∈ times, all π ∈ joints,
         if is_listed t π then is_closed t π && meets_bellman t π else true.
End Bellman.
