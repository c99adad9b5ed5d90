(** Joint nodes, and where a step leads (§2.2 and §2.3), as in checks/lps/exp_lp.py. *)

From Refimpl Require Export Layered.

(** A joint node π has a node for each arm. [π @ i] is π_i. *)
Definition joint := list nat.
Notation "π @ i" := (nth i π 0%nat) (at level 8).

Fixpoint same (π π' : joint) : bool :=
  match π, π' with
  | [], [] => true
  | u :: rest, u' :: rest' => if u =? u' then same rest rest' else false
  | _, _ => false
  end.

(** Every list whose entries are at most these. *)
Fixpoint lists_up_to (bounds : list nat) : list joint :=
  match bounds with
  | [] => [[]]
  | most :: rest => flat_map (fun π => map (fun u => u :: π) (seq 0 (S most))) (lists_up_to rest)
  end.

Section States.
  Context {I : Layered}.

  Definition is_active (π : joint) i := negb (π @ i =? 0) && negb (π @ i =? gone i).

  (** With preemption no arm is gone. Without it, at most one arm is active. *)
  Definition is_state (π : joint) :=
    if preemption then all i ∈ arms, negb (π @ i =? gone i)
    else all i ∈ arms, all j ∈ arms, is_active π i && is_active π j ==> (i =? j).

  Definition joints := filter is_state (lists_up_to (map gone arms)).

  Definition roots : joint := map (fun _ => 0%nat) arms.

  (** Where a step with no play leads. *)
  Definition unplayed (π : joint) : joint :=
    map (fun i => if may_wait (π @ i) then π @ i else gone i) arms.

  (** Where a play leads when it takes arm i to v. *)
  Definition played (π : joint) i v : joint :=
    let rest := unplayed π in map (fun j => if j =? i then v else rest @ j) arms.
End States.
