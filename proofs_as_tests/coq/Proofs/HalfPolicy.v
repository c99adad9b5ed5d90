(** Lemmas 3.1 and 3.2, (14) and Theorem 2.4, by one induction on time. *)

From Refimpl Require Export StartRule.

Section HalfPolicy.
  Context (I : Layered) (L : poly_point).
  Context (formed : well_formed) (irrevocable : preemption = false) (feasible : Poly.feasible L).

  Let ok : poly_ok L := proj1 (poly_feasible_spec L) feasible.
  Let d := half_rule L.
  Let P := following d.
  Let M := marginals P.
  Let f i t := Σ π ∈ joints, ⟦π @ i =? 0⟧ * (y P t π * freed L t π).
  Let factor i t := / (2 * f i t).

  Lemma rule_unfolds t π i a :
    d t (y P t) π i a
    == if π @ i =? 0 then freed L t π * (x L i 0 a t * factor i t) else going_on L t π i a.
  Proof. unfold d at 1, half_rule; now rewrite memo_eq. Qed.

  Let f_is_readiness i t :
    readiness P i t == f i t := readiness_is_freed L d factor rule_unfolds t i.

  Definition halved t :=
    is_nonnegative d t
    /\ forall i u, In i arms -> In u (nodes i) -> s M i u t == (⟦u =? 0⟧ + s L i u t) / 2.

  (** ** One time step, given the marginals of y *)

  Section AtOneTime.
    Context (t : nat) (Ht : In t times) (now_halved : halved t).

    Lemma z_off_the_root i u a :
      In i arms -> In u (nodes i) -> In a (actions i u) -> u <> 0%nat ->
      x M i u a t == x L i u a t / 2.
    Proof.
      intros Hi Hu Ha E%Nat.eqb_neq; unfold M, P; rewrite (plays_its_share L d factor rule_unfolds).
      unfold share; fold P M; rewrite E, (proj2 now_halved), E by easy.
      rewrite <- (mul_div (x L i u a t) (s L i u t)) at 2; [tidy; unfold Qdiv; ring|].
      pose proof (x_le_played L ok t i u a Ht Hi Hu Ha);
        pose proof (poly_present L ok t Ht i Hi u Hu); lra.
    Qed.

    (** Lemma 3.2 *)
    Lemma room i : In i arms -> all_starts L t <= 2 * f i t.
    Proof.
      intro Hi; pose proof (root_is_node formed i Hi) as Hroot.
      pose proof (union_bound formed L ok d factor rule_unfolds t i Ht (proj1 now_halved)) as H.
      fold P M in H; rewrite f_is_readiness, (proj2 now_halved) in H by easy.
      rewrite (sum_ext arms _ (fun j => (Σ u ∈ nodes j,
        ⟦negb (u =? 0)⟧ * Poly.played L j u t) * / 2)) in H.
      - pose proof (lp_plays_on formed L ok t Ht); pose proof (s_nonneg L ok t i 0 Ht Hi Hroot).
        rewrite sum_mul_r in H; unfold Qdiv in H; change (/ 2) with (1 # 2) in H;
          change ⟦0 =? 0⟧ with 1 in H; lra.
      - intros j Hj; rewrite <- sum_mul_r; inside u Hu; compare; [ring|]; rewrite !Qmult_1_l.
        unfold Poly.played; rewrite <- sum_mul_r; inside a Ha; now apply z_off_the_root.
    Qed.

    (** (14) *)
    Lemma z_is_halved i u a :
      In i arms -> In u (nodes i) -> In a (actions i u) -> x M i u a t == x L i u a t / 2.
    Proof.
      intros Hi Hu Ha; destruct (Nat.eq_dec u 0) as [->|]; [|now apply z_off_the_root].
      unfold M, P; rewrite (plays_its_share L d factor rule_unfolds); unfold share, factor;
        cbn [Nat.eqb].
      fold P; rewrite f_is_readiness; destruct (Qeq_dec (x L i 0 a t) 0) as [->|];
        [unfold Qdiv; ring|].
      pose proof (x_le_played L ok t i 0 a Ht Hi Hu Ha); pose proof (room i Hi).
      pose proof (start_le_all_starts formed L ok t i Ht Hi); field; lra.
    Qed.

    Lemma half_factors_fit : factors_fit L factor t.
    Proof.
      intros i Hi; pose proof (room i Hi); pose proof (start_le_all_starts formed L ok t i Ht Hi).
      split; [apply Qinv_le_0_compat; lra | apply div_le_one; lra].
    Qed.

    Lemma stays_halved : In t (seq 1 (budget - 1)) -> halved (S t).
    Proof.
      intro Hlater; split.
      { apply (stays_nonnegative formed); [ranges | | apply now_halved].
        apply (admissible formed irrevocable L ok d factor rule_unfolds t Ht half_factors_fit). }
      intros i v Hi Hv; unfold M, P; rewrite (presence_is_due formed), (poly_update L ok) by easy.
      fold P M; unfold Poly.due; rewrite (proj2 now_halved) by easy.
      assert (Poly.played M i v t == Poly.played L i v t * / 2) as ->.
      { unfold Poly.played; rewrite <- sum_mul_r; inside a Ha; now apply z_is_halved. }
      assert (Σ u ∈ nodes i, Σ a ∈ actions i u, x M i u a t * prob i u a v
              == (Σ u ∈ nodes i, Σ a ∈ actions i u, x L i u a t * prob i u a v) * / 2) as ->.
      { rewrite <- sum_mul_r; inside u Hu; rewrite <- sum_mul_r; inside a Ha;
          rewrite z_is_halved by easy; field. }
      unfold may_wait; rewrite irrevocable; destruct (v =? 0); cbn [indicator orb]; field.
    Qed.
  End AtOneTime.

  (** ** All time steps *)

  Lemma always_halved : forall t, In t times -> halved t.
  Proof.
    apply times_ind; [|intros; now apply stays_halved].
    split; [apply starts_nonnegative|]; intros i u Hi Hu; unfold M.
    rewrite (marginals_start formed), (poly_start L ok)
      by (easy || (intros; apply following_starts)); field.
  Qed.

  Lemma solution_ok : exp_ok P.
  Proof.
    apply (is_a_policy formed irrevocable L ok d factor rule_unfolds);
      auto using half_factors_fit, always_halved.
  Qed.

  Lemma marginals_are_halved t i u :
    In t times -> In i arms -> In u (nodes i) ->
    s M i u t == (⟦u =? 0⟧ + s L i u t) / 2
    /\ forall a, In a (actions i u) -> x M i u a t == x L i u a t / 2.
  Proof. intros; split; [now apply always_halved | auto using z_is_halved, always_halved]. Qed.

  Lemma active_arm_fits t π i :
    In t times -> In π joints -> In i arms ->
    Exp.arm_plays (z P t) π i <= y P t π
    /\ (bridge i (π @ i) -> Exp.arm_plays (z P t) π i == y P t π).
  Proof.
    intros Ht Hπ Hi; split; [|now apply solution_ok].
    eapply Qle_trans; [|now apply solution_ok]; apply term_le_sum;
      auto using arm_plays_nonneg, solution_ok.
  Qed.

  Lemma enough_room t i : In t times -> In i arms -> all_starts L t / 2 <= readiness P i t.
  Proof.
    intros Ht Hi; pose proof (room t Ht (always_halved t Ht) i Hi).
    rewrite f_is_readiness; apply Qle_shift_div_r; lra.
  Qed.

  Lemma half_is_playable : Exp.feasible P /\ Exp.objective P == Poly.objective L / 2.
  Proof.
    split; [apply exp_feasible_spec, solution_ok|].
    rewrite <- (same_objective formed); fold M; unfold Poly.objective, Qdiv.
    rewrite <- sum_mul_r; inside t Ht; rewrite <- sum_mul_r; inside i Hi.
    rewrite <- sum_mul_r; inside u Hu; rewrite <- sum_mul_r; inside a Ha.
    rewrite (z_is_halved t Ht (always_halved t Ht)) by easy; field.
  Qed.
End HalfPolicy.
