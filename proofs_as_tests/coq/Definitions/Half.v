(** The point of §3.2, as the law of the procedure Policy of §3.4. Division by 0 gives 0. *)

From Refimpl Require Export ExpLP.

(** [rule t y π i a] is the chance of playing a on arm i from π, where y is the law at time t. *)
Definition rule := nat -> (joint -> Q) -> joint -> nat -> nat -> Q.

Section Following.
  Context {I : Layered} (d : rule).

  Definition plays_under t (y : joint -> Q) :=
    let choose := d t y in
    fun π i a => let here := y π in if here ≟ 0 then 0 else here * choose π i a.

  Fixpoint law_after (steps : nat) : law joint :=
    match steps with
    | O => [(roots, 1)]
    | S k => let y := chance (law_after k) in Exp.pushed y (plays_under (S k) y)
    end.

  (** The point of the exponential LP that a rule gives. *)
  Definition following : exp_point :=
    let y := memo (S budget) (fun t => chance (law_after (t - 1))) in
    {| y := y; z := memo (S budget) (fun t => plays_under t (y t)) |}.
End Following.

Section Half.
  Context {I : Layered} (P : poly_point).

  (** The chance of playing on an arm that is off its root: x/s. *)
  Definition going_on t (π : joint) i a :=
    ⟦negb (π @ i =? 0)⟧ * (x P i (π @ i) a t / s P i (π @ i) t).

  (** ỹ over y: the chance that no arm is played on. *)
  Definition freed t π := 1 - Exp.plays (going_on t) π.

  (** An arm on its root is started with chance x/(2f), once no arm is played on. *)
  Definition half_rule : rule := fun t y =>
    let f := memo arm_count (fun i => Σ π ∈ joints, ⟦π @ i =? 0⟧ * (y π * freed t π)) in
    fun π i a => if π @ i =? 0 then freed t π * (x P i 0 a t / (2 * f i)) else going_on t π i a.

  Definition explicit_solution := following half_rule.

  (** The sum of x over the roots. *)
  Definition all_starts t := Σ i ∈ arms, Poly.played P i 0 t.
End Half.

(** f of any point: the chance that arm i is on its root, and that no arm is played on. *)
Definition readiness {I : Layered} (P : exp_point) i t :=
  let continued π := Σ j ∈ arms, ⟦negb (π @ j =? 0)⟧ * Exp.arm_plays (z P t) π j in
  Σ π ∈ joints, ⟦π @ i =? 0⟧ * (y P t π - continued π).
