(** What is proved, for every layered instance with rational data, bridges included.

    The words in these statements are defined in Definitions/. A feasible point of the exponential
    LP is a policy, and its objective is that policy's expected reward. *)

From Refimpl Require Export Prices Bellman Half Tight.
From Refimpl Require Projection PriceBound Optimum HalfPolicy TightPolicies.

(** Lemma 2.2: with preemption, a policy's marginals are feasible for PolyLP and earn the same. *)
Theorem poly_lp_is_a_relaxation :
  forall (I : Layered) (P : exp_point),
    well_formed -> preemption = true -> Exp.feasible P ->
    Poly.feasible (marginals P) /\ Poly.objective (marginals P) == Exp.objective P.
Proof. exact (fun I P formed _ => Projection.projection formed P). Qed.

(** Lemma 2.3: without preemption, they are feasible for PolyLP′ and earn the same. *)
Theorem poly_lp_prime_is_a_relaxation :
  forall (I : Layered) (P : exp_point),
    well_formed -> preemption = false -> Exp.feasible P ->
    Poly.feasible (marginals P) /\ Poly.objective (marginals P) == Exp.objective P.
Proof. exact (fun I P formed _ => Projection.projection formed P). Qed.

(** At prices of at least 0, no feasible point and no policy earns more than Σλ_t + ΣV_i. *)
Theorem prices_bound_the_lp :
  forall (I : Layered) (price : nat -> Q),
    well_formed -> (all t ∈ times, 0 ≤? price t) ->
    (forall L, Poly.feasible L -> Poly.objective L <= upper_bound price)
    /\ (forall P, Exp.feasible P -> Exp.objective P <= upper_bound price).
Proof. exact (fun I price formed => PriceBound.prices_bound_the_lp formed price). Qed.

(** If a table meets Bellman's equations, some policy earns its value and none earns more, though
    a policy may idle and the table never does. *)
Theorem table_gives_the_optimum :
  forall (I : Layered) (table : nat -> joint -> option Q) (value : Q),
    well_formed -> is_optimal_table table value ->
    (forall P, Exp.feasible P -> Exp.objective P <= value)
    /\ exists P, Exp.feasible P /\ Exp.objective P == value.
Proof. exact (fun I table value formed => Optimum.table_gives_the_optimum formed table value). Qed.

(** (14): the point of §3.2 has the marginals x/2 and s/2, but (1+s)/2 on a root. *)
Theorem marginals_are_halved :
  forall (I : Layered) (L : poly_point),
    well_formed -> preemption = false -> Poly.feasible L ->
    let M := marginals (explicit_solution L) in
    forall t i u, In t times -> In i arms -> In u (nodes i) ->
      s M i u t == (⟦u =? 0⟧ + s L i u t) / 2
      /\ forall a, In a (actions i u) -> x M i u a t == x L i u a t / 2.
Proof. exact HalfPolicy.marginals_are_halved. Qed.

(** Lemma 3.1: it plays an arm at most as often as it is there, and on a bridge just as often. *)
Theorem active_arm_fits :
  forall (I : Layered) (L : poly_point),
    well_formed -> preemption = false -> Poly.feasible L ->
    let P := explicit_solution L in
    forall t π i, In t times -> In π joints -> In i arms ->
      Exp.arm_plays (z P t) π i <= y P t π
      /\ (bridge i (π @ i) -> Exp.arm_plays (z P t) π i == y P t π).
Proof. exact HalfPolicy.active_arm_fits. Qed.

(** Lemma 3.2: each arm is ready to start with at least half of the LP's chance of any start. *)
Theorem enough_room :
  forall (I : Layered) (L : poly_point),
    well_formed -> preemption = false -> Poly.feasible L ->
    forall t i, In t times -> In i arms ->
      all_starts L t / 2 <= readiness (explicit_solution L) i t.
Proof. exact HalfPolicy.enough_room. Qed.

(** Theorem 2.4: from any feasible point of PolyLP′, §3.2 builds a policy with half its value. *)
Theorem half_is_playable :
  forall (I : Layered) (L : poly_point),
    well_formed -> preemption = false -> Poly.feasible L ->
    Exp.feasible (explicit_solution L)
    /\ Exp.objective (explicit_solution L) == Poly.objective L / 2.
Proof. exact HalfPolicy.half_is_playable. Qed.

(** §3.1: for every N, in each variant, the printed point earns 2 − 1/N and the best policy 1. *)
Theorem gap_is_nearly_two :
  forall (N : nat) (cancel pausing : bool),
    (1 <= N)%nat ->
    let I := tight_family N cancel pausing in
    let L := tight_point N pausing in
    well_formed
    /\ (Poly.feasible L /\ Poly.objective L == 2 - / number N)
    /\ (forall P, Exp.feasible P -> Exp.objective P <= 1)
    /\ exists P, Exp.feasible P /\ Exp.objective P == 1.
Proof. exact TightPolicies.the_gap. Qed.

(** So Theorem 2.4 is false for every ratio above 1/2. *)
Theorem one_half_is_the_limit :
  forall ratio : Q,
    1 / 2 < ratio ->
    exists (I : Layered) (L : poly_point),
      well_formed /\ preemption = false /\ Poly.feasible L
      /\ forall P, Exp.feasible P -> Exp.objective P < ratio * Poly.objective L.
Proof. exact TightPolicies.no_better_ratio. Qed.
