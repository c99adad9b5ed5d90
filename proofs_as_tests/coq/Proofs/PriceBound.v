(** Prices bound the LP. For each arm, Σ_u s·V falls at each step by at least the arm's net gain. *)

From Refimpl Require Export Projection Prices.

Section PriceBound.
  Context {I : Layered} (formed : well_formed) (price : nat -> Q) (P : poly_point) (ok : poly_ok P).

  Let V i t := arm_value price i (S budget - t).
  Let held i t := Σ u ∈ nodes i, s P i u t * V i t u.
  Let gain i t := Σ u ∈ nodes i, Σ a ∈ actions i u, x P i u a t * (reward i u a - price t).

  Lemma value_unfolds i t u :
    In t times ->
    let play a := worth price i u a t (V i (S t)) in
    V i t u == if bridge i u then play 0%nat
               else greatest (⟦may_wait u⟧ * V i (S t) u) (actions i u) play.
  Proof.
    intro Ht; unfold V; replace (S budget - t)%nat with (S (S budget - S t)) by ranges.
    cbn [arm_value]; rewrite memo_eq, Qred_correct.
    now replace (budget - (S budget - S t))%nat with t by ranges.
  Qed.

  Lemma node_bound i t u :
    In i arms -> In t times -> In u (nodes i) ->
    (s P i u t - Poly.played P i u t) * (⟦may_wait u⟧ * V i (S t) u)
    + Σ a ∈ actions i u, x P i u a t * worth price i u a t (V i (S t))
    <= s P i u t * V i t u.
  Proof.
    intros Hi Ht Hu; rewrite (value_unfolds i t u Ht); cbv zeta; destruct (bridge i u) eqn:Hb.
    - rewrite <- (poly_bridges P ok t Ht i Hi u Hu Hb); unfold Poly.played.
      destruct (bridge_facts formed i Hi u Hu Hb) as [_ ->]; rewrite !sum_cons, !sum_nil; lra.
    - set (rest := ⟦may_wait u⟧ * V i (S t) u); set (top := greatest _ _ _).
      assert (rest <= top) by apply greatest_ge_least.
      assert (Σ a ∈ actions i u, x P i u a t * worth price i u a t (V i (S t))
              <= Poly.played P i u t * top).
      { unfold Poly.played; rewrite <- sum_mul_r; inside a Ha.
        assert (worth price i u a t (V i (S t)) <= top)
          by now apply (greatest_ge _ _ (fun a => worth price i u a t _)).
        pose proof (poly_nonneg P ok t Ht i Hi u Hu a Ha); nra. }
      pose proof (poly_present P ok t Ht i Hi u Hu); nra.
  Qed.

  (** After time B the LP has no s, but there V is 0. *)
  Lemma held_next i t :
    In i arms -> In t times -> held i (S t) == Σ v ∈ nodes i, Poly.due P i v t * V i (S t) v.
  Proof.
    intros Hi Ht; inside v Hv; destruct (Nat.eq_dec t budget) as [->|].
    - unfold V; rewrite Nat.sub_diag; cbn; ring.
    - rewrite (poly_update P ok t); (easy || ranges).
  Qed.

  Lemma arm_step i t : In i arms -> In t times -> gain i t <= held i t - held i (S t).
  Proof.
    intros Hi Ht; rewrite held_next by easy; unfold Poly.due.
    set (arriving := Σ u ∈ nodes i, Σ a ∈ actions i u,
      x P i u a t * Σ v ∈ nodes i, prob i u a v * V i (S t) v).
    set (waiting := Σ u ∈ nodes i,
      (s P i u t - Poly.played P i u t) * (⟦may_wait u⟧ * V i (S t) u)).
    assert (waiting + (gain i t + arriving) <= held i t) as H.
    { unfold waiting, gain, arriving; rewrite <- !sum_add; inside u Hu.
      eapply Qle_trans; [|now apply node_bound]; apply Qplus_le_r.
      rewrite <- sum_add; inside a Ha; unfold worth; lra. }
    assert (arriving == Σ v ∈ nodes i, Σ u ∈ nodes i, Σ a ∈ actions i u,
      x P i u a t * prob i u a v * V i (S t) v) as E.
    { rewrite sum_swap; inside u Hu; rewrite sum_swap; inside a Ha; rewrite <- sum_mul_l;
        inside v Hv; ring. }
    enough (Σ v ∈ nodes i, Poly.due P i v t * V i (S t) v == waiting + arriving) as G
      by (unfold Poly.due in G; lra).
    rewrite E; unfold waiting; rewrite <- sum_add; inside v Hv; unfold Poly.due.
    rewrite Qmult_plus_distr_l, <- sum_mul_r; apply Qplus_comp; [ring|]; inside u Hu;
      now rewrite sum_mul_r.
  Qed.

  Lemma arm_bound i : In i arms -> Σ t ∈ times, gain i t <= arm_value price i budget 0.
  Proof.
    intro Hi; eapply Qle_trans; [apply sum_le; intros t Ht; now apply arm_step|].
    unfold times; rewrite (telescope budget (held i)).
    assert (held i (S budget) == 0) as ->.
    { apply sum_zero; intros; unfold V; rewrite Nat.sub_diag; cbn; ring. }
    assert (held i 1%nat == V i 1%nat 0%nat) as ->.
    { pose proof (root_is_node formed i Hi); rewrite <- (sum_at 0 (size i) (V i 1%nat)) by ranges.
      inside u Hu; now rewrite poly_start, Nat.eqb_sym. }
    unfold V; replace (S budget - 1)%nat with budget by lia; lra.
  Qed.

  Lemma priced_objective :
    (forall t, In t times -> 0 <= price t) -> Poly.objective P <= upper_bound price.
  Proof.
    intro Hprice; apply Qle_trans with (Σ t ∈ times, (price t + Σ i ∈ arms, gain i t)).
    - inside t Ht; pose proof (poly_one_play P ok t Ht); specialize (Hprice t Ht).
      assert (Σ i ∈ arms, gain i t
              == Σ i ∈ arms, Σ u ∈ nodes i, Σ a ∈ actions i u, x P i u a t * reward i u a
                 - (Σ i ∈ arms, Σ u ∈ nodes i, Poly.played P i u t) * price t); [|nra].
      rewrite <- sum_mul_r, <- sum_sub; inside i Hi; rewrite <- sum_mul_r, <- sum_sub; inside u Hu.
      unfold Poly.played; rewrite <- sum_mul_r, <- sum_sub; inside a Ha; ring.
    - rewrite sum_add, sum_swap; apply Qplus_le_r; inside i Hi; now apply arm_bound.
  Qed.
End PriceBound.

Lemma prices_bound_the_lp {I : Layered} (formed : well_formed) price :
  (all t ∈ times, 0 ≤? price t) ->
  (forall P, Poly.feasible P -> Poly.objective P <= upper_bound price)
  /\ (forall P, Exp.feasible P -> Exp.objective P <= upper_bound price).
Proof.
  intro H; assert (forall P, Poly.feasible P -> Poly.objective P <= upper_bound price) as Hpoly.
  { intros P ok%poly_feasible_spec; apply priced_objective; try easy.
    apply (forwards H); reflect_bool. }
  split; [easy|]; intros P [ok <-]%(projection formed); auto.
Qed.
