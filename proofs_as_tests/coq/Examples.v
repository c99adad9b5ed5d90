(** No theorem is empty: the hypotheses of each hold on the jobs of §3.1, by computation. *)

From Refimpl Require Import Prices Bellman Half Tight.

(** N = 3, with bridges, no preemption, and a point that is no policy. *)
Example a_point_and_its_policy :
  let I := tight_family 3 false false in
  let L := tight_point 3 false in
  well_formed && negb preemption
  && Poly.feasible L && (Poly.objective L ≟ 5 / 3)
  && Exp.feasible (explicit_solution L) && (Exp.objective (explicit_solution L) ≟ 5 / 6).
Proof. vm_compute; reflexivity. Qed.

(** Probe the long job, pause it for the short one, and go back to it. *)
Example a_policy_that_preempts :
  let I := tight_family 3 true true in
  let P := following (fun t _ _ i _ => ⟦i =? (if t =? 2 then 1 else 0)⟧) in
  well_formed && preemption && Exp.feasible P && (Exp.objective P ≟ 1).
Proof. vm_compute; reflexivity. Qed.

(** These prices show that 5/3 is that LP's optimum. *)
Example prices_that_are_tight :
  let I := tight_family 3 false false in
  let price t := if t =? 1 then 2 / 3 else 0 in
  (all t ∈ times, 0 ≤? price t) && (upper_bound price ≟ 5 / 3).
Proof. vm_compute; reflexivity. Qed.

(** N = 1: the long job takes one step and pays nothing, so the short job's 1 is all there is. *)
Example a_table :
  let I := tight_family 1 true false in
  let table _ (π : joint) := if π @ 0 =? 1 then None else Some ⟦π @ 1 =? 0⟧ in
  well_formed && is_optimal_table table 1.
Proof. vm_compute; reflexivity. Qed.
