(** What §3.2 and §3.4 share: a rule that plays on with x/s, and otherwise may start an arm. *)

From Refimpl Require Export Projection Following.

Section StartRule.
  Context {I : Layered} (formed : well_formed) (irrevocable : preemption = false).
  Context (L : poly_point) (ok : poly_ok L).

  Let going t π i := Exp.arm_plays (going_on L t) π i.

  (** ** Facts about the LP's point alone *)

  Lemma s_nonneg t i u : In t times -> In i arms -> In u (nodes i) -> 0 <= s L i u t.
  Proof. intros; eapply Qle_trans; [apply (played_nonneg L t i u) | apply ok]; easy. Qed.

  Lemma x_le_played t i u a :
    In t times -> In i arms -> In u (nodes i) -> In a (actions i u) ->
    0 <= x L i u a t <= Poly.played L i u t.
  Proof.
    intros; split; [now apply ok|]; apply (term_le_sum _ (fun a => x L i u a t));
      [now apply ok | easy].
  Qed.

  Lemma going_is_x_over_s t π i :
    going t π i == ⟦negb (π @ i =? 0)⟧ * (Poly.played L i (π @ i) t / s L i (π @ i) t).
  Proof. unfold going, Exp.arm_plays, going_on, Qdiv; now rewrite sum_mul_l, sum_mul_r. Qed.

  Lemma going_range t π i :
    In t times -> In π joints -> In i arms -> 0 <= going t π i <= ⟦is_active π i⟧.
  Proof.
    intros Ht Hπ Hi; unfold is_active; destruct (node_or_gone π i Hπ Hi) as [Hu|E].
    - rewrite going_is_x_over_s; destruct (Nat.eqb_spec (π @ i) (gone i)); [ranges|].
      pose proof (played_nonneg L t i _ ok Ht Hi Hu) as Hx;
        pose proof (poly_present L ok t Ht i Hi _ Hu).
      pose proof (div_nonneg _ _ Hx (s_nonneg t i _ Ht Hi Hu)).
      enough (Poly.played L i (π @ i) t / s L i (π @ i) t <= 1)
        by (destruct (π @ i =? 0); cbn; lra).
      destruct (Qeq_dec (s L i (π @ i) t) 0) as [->|];
        [unfold Qdiv; cbn; lra | apply Qle_shift_div_r; lra].
    - unfold going, Exp.arm_plays; rewrite E, gone_has_no_action, sum_nil by easy.
      split; [lra | apply indicator_range].
  Qed.

  (** At most one arm is active, so ỹ is not negative. *)
  Lemma freed_nonneg t π : In t times -> In π joints -> 0 <= freed L t π.
  Proof.
    intros Ht Hπ; unfold freed;
      enough (Σ i ∈ arms, going t π i <= 1) as H by (apply Qle_minus_iff in H; exact H).
    eapply Qle_trans; [apply sum_le; intros i Hi; now apply going_range|].
    apply in_joints in Hπ as (_ & _ & Hone%is_state_spec); rewrite irrevocable in Hone.
    destruct (find (is_active π) arms) as [i|] eqn:E.
    - apply find_some in E as [Hi Hactive]; rewrite (sum_single _ _ i (seq_NoDup _ _) Hi);
        [apply indicator_range|].
      intros j Hj Hne; destruct (is_active π j) eqn:Ej; [|easy].
      destruct Hne; apply Hone; now rewrite ?Ej.
    - rewrite sum_zero; [lra|]; intros i Hi; now rewrite (find_none _ _ E).
  Qed.

  Lemma start_le_all_starts t i :
    In t times -> In i arms -> 0 <= Poly.played L i 0 t <= all_starts L t.
  Proof.
    intros Ht Hi; split; [|apply (term_le_sum _ (fun i => Poly.played L i 0 t))];
      auto using played_nonneg, root_is_node.
  Qed.

  (** ** The rule d starts an arm with its x times a factor *)

  Context (d : rule) (factor : nat -> nat -> Q).
  Let P := following d.
  Let M := marginals P.

  Context (rule_unfolds : forall t π i a,
    d t (y P t) π i a
    == if π @ i =? 0 then freed L t π * (x L i 0 a t * factor i t) else going_on L t π i a).

  Lemma rule_on_an_arm t π i :
    Exp.arm_plays (d t (y P t)) π i
    == going t π i + freed L t π * (⟦π @ i =? 0⟧ * (Poly.played L i 0 t * factor i t)).
  Proof.
    unfold Exp.arm_plays; erewrite sum_ext by (intros; apply rule_unfolds).
    destruct (Nat.eqb_spec (π @ i) 0) as [E|E]; [|unfold going, Exp.arm_plays; tidy; lra].
    rewrite going_is_x_over_s, E, sum_mul_l, sum_mul_r; unfold Poly.played; cbn; ring.
  Qed.

  Lemma readiness_is_freed t i :
    readiness P i t == Σ π ∈ joints, ⟦π @ i =? 0⟧ * (y P t π * freed L t π).
  Proof.
    inside π Hπ; change (freed L t π) with (1 - Σ j ∈ arms, going t π j).
    enough (Σ j ∈ arms, ⟦negb (π @ j =? 0)⟧ * Exp.arm_plays (z P t) π j
            == y P t π * Σ j ∈ arms, going t π j) as -> by ring.
    rewrite <- sum_mul_l; inside j Hj; unfold P at 1; rewrite following_arm_plays; fold P.
    rewrite rule_on_an_arm, going_is_x_over_s; destruct (π @ j =? 0); tidy; ring.
  Qed.

  (** (16) and (18): on each node, the rule plays a share of x that is the same for all actions. *)
  Definition share i u t := if u =? 0 then readiness P i t * factor i t else s M i u t / s L i u t.

  Lemma plays_its_share i u a t : x M i u a t == share i u t * x L i u a t.
  Proof.
    unfold share, Qdiv; destruct (u =? 0) eqn:E; rewrite ?readiness_is_freed; cbn [x s M marginals];
      rewrite <- !sum_mul_r; inside π Hπ; unfold P at 1; rewrite following_z; fold P;
        rewrite rule_unfolds.
    - apply Nat.eqb_eq in E as ->; destruct (π @ i =? 0); tidy; ring.
    - unfold going_on, Qdiv; destruct (Nat.eqb_spec (π @ i) u) as [->|]; [rewrite E|]; tidy; ring.
  Qed.

  Lemma played_share i u t : Poly.played M i u t == share i u t * Poly.played L i u t.
  Proof. unfold Poly.played; rewrite <- sum_mul_l; inside a Ha; apply plays_its_share. Qed.

  Lemma presence_at_first i u :
    In i arms -> In u (nodes i) -> s M i u 1 == ⟦u =? 0⟧ /\ s L i u 1 == ⟦u =? 0⟧.
  Proof.
    split; [apply (marginals_start formed); [intros; apply following_starts | easy] | now apply ok].
  Qed.

  Lemma presence_is_due t i v :
    In t (seq 1 (budget - 1)) -> In i arms -> In v (nodes i) -> s M i v (S t) == Poly.due M i v t.
  Proof.
    intros; apply (marginals_are_updated formed);
      [apply following_is_updated; ranges | easy | easy].
  Qed.

  (** The union bound: an arm is ready unless it has left its root, or some arm is played on. *)
  Lemma union_bound t i :
    In t times -> is_nonnegative d t ->
    s M i 0 t - Σ j ∈ arms, Σ u ∈ nodes j, ⟦negb (u =? 0)⟧ * Poly.played M j u t <= readiness P i t.
  Proof.
    intros Ht Hy; rewrite (sum_ext arms _ (fun j => Σ π ∈ joints, y P t π * going t π j)).
    - rewrite readiness_is_freed, sum_swap; cbn [s M marginals]; rewrite <- sum_sub; inside π Hπ.
      assert (0 <= sum arms (going t π)) by (apply sum_nonneg; intros; now apply going_range).
      assert (0 <= y P t π) by now apply Hy.
      rewrite sum_mul_l; change (freed L t π) with (1 - sum arms (going t π));
        destruct (π @ i =? 0); tidy; nra.
    - intros j Hj; transitivity (Σ u ∈ nodes j, Σ a ∈ actions j u, x M j u a t * ⟦negb (u =? 0)⟧).
      { inside u Hu; now rewrite sum_mul_r, Qmult_comm. }
      unfold M; rewrite (regroup formed P j t (fun u _ => ⟦negb (u =? 0)⟧) Hj); inside π Hπ.
      unfold going, Exp.arm_plays; rewrite <- sum_mul_l; inside a Ha.
      unfold P at 1; rewrite following_z; fold P; rewrite rule_unfolds; unfold going_on.
      destruct (π @ j =? 0); tidy; ring.
  Qed.

  (** By (11), the LP plays on with at most what it does not spend on starts. *)
  Lemma lp_plays_on t :
    In t times ->
    Σ j ∈ arms, Σ u ∈ nodes j, ⟦negb (u =? 0)⟧ * Poly.played L j u t <= 1 - all_starts L t.
  Proof.
    intro Ht; eapply Qle_trans; [|apply Qplus_le_l, (poly_one_play L ok t Ht)].
    change (?a + - ?b) with (a - b); unfold all_starts; rewrite <- sum_sub; inside j Hj.
    pose proof (root_is_node formed j Hj);
      rewrite <- (sum_at 0 (size j) (fun u => Poly.played L j u t)) by ranges.
    fold (nodes j); rewrite <- sum_sub; inside u Hu; compare; lra.
  Qed.

  (** The chances of starting fit, if each factor is at most 1 over the LP's total of starts. *)
  Definition factors_fit t :=
    forall i, In i arms -> 0 <= factor i t /\ all_starts L t * factor i t <= 1.

  Lemma starts_fit t :
    In t times -> factors_fit t -> Σ i ∈ arms, Poly.played L i 0 t * factor i t <= 1.
  Proof.
    intros Ht H; apply Qle_trans with (Σ i ∈ arms, Poly.played L i 0 t / all_starts L t).
    - inside i Hi; pose proof (start_le_all_starts t i Ht Hi); specialize (H i Hi).
      destruct (Qeq_dec (Poly.played L i 0 t) 0) as [->|];
        [unfold Qdiv; lra | apply Qle_shift_div_l; nra].
    - unfold Qdiv; rewrite sum_mul_r; fold (all_starts L t).
      destruct (Qeq_dec (all_starts L t) 0) as [->|]; [easy | now rewrite Qmult_inv_r].
  Qed.

  Lemma admissible t : In t times -> factors_fit t -> is_admissible d t.
  Proof.
    intros Ht Hfit π Hπ; fold P; pose proof (freed_nonneg t π Ht Hπ) as Hfreed; split.
    - unfold Exp.plays; erewrite sum_ext by (intros; apply rule_on_an_arm);
        rewrite sum_add, sum_mul_l.
      assert (Σ i ∈ arms, ⟦π @ i =? 0⟧ * (Poly.played L i 0 t * factor i t) <= 1).
      { eapply Qle_trans; [|now apply (starts_fit t)]; inside i Hi; specialize (Hfit i Hi).
        pose proof (start_le_all_starts t i Ht Hi); destruct (π @ i =? 0); tidy; nra. }
      assert (freed L t π == 1 - sum arms (going t π)) by reflexivity. nra.
    - intros i a Hi Ha; pose proof (playable_is_node formed π i a Hπ Hi Ha) as Hu.
      pose proof (x_le_played t i _ a Ht Hi Hu Ha) as [Hx _]; rewrite rule_unfolds.
      destruct (Nat.eqb_spec (π @ i) 0) as [E|_]; apply Qmult_le_0_compat; try easy.
      + rewrite E in Hx; apply Qmult_le_0_compat; [easy | now apply Hfit].
      + apply indicator_range.
      + auto using div_nonneg, s_nonneg.
  Qed.

  (** Off the roots, the rule is never where the LP is not. *)
  Lemma never_strays : forall t, In t times -> forall i v,
    In i arms -> In v (nodes i) -> v <> 0%nat -> s L i v t == 0 -> s M i v t == 0.
  Proof.
    apply (times_ind (fun t => forall i v, _ -> _ -> _ -> s L i v t == 0 -> s M i v t == 0)).
    { intros i v Hi Hv _; now destruct (presence_at_first i v Hi Hv) as [-> ->]. }
    intros t Hlater Ht _ i v Hi Hv E%Nat.eqb_neq;
      rewrite presence_is_due, (poly_update L ok) by easy.
    unfold Poly.due, may_wait; rewrite irrevocable, E; tidy; rewrite !Qmult_0_l, !Qplus_0_l;
      intro H.
    assert (forall u a, In u (nodes i) -> In a (actions i u) ->
        0 <= x L i u a t * prob i u a v) as Hpos.
    { intros; apply Qmult_le_0_compat; [now apply ok | now apply prob_nonneg]. }
    apply sum_zero; intros u Hu; apply sum_zero; intros a Ha;
      rewrite plays_its_share, <- Qmult_assoc.
    enough (x L i u a t * prob i u a v == 0) as -> by ring.
    revert a Ha; apply zero_terms; [auto|]; revert u Hu; apply zero_terms; auto using sum_nonneg.
  Qed.

  Lemma bridge_goes_on t π i :
    In t times -> is_nonnegative d t -> In π joints -> In i arms -> bridge i (π @ i) = true ->
    y P t π == 0 \/ Exp.arm_plays (d t (y P t)) π i == 1.
  Proof.
    intros Ht Hy Hπ Hi Hb; pose proof (bridge_is_node formed π i Hπ Hi Hb) as Hu.
    destruct (bridge_facts formed i Hi _ Hu Hb) as [E _].
    destruct (Qeq_dec (s L i (π @ i) t) 0) as [Hs%never_strays|Hs]; try easy; [left | right].
    - apply (zero_terms joints _
          (fun ρ Hρ => Qmult_le_0_compat _ _ (proj1 (indicator_range _)) (Hy ρ Hρ)))
        with (a := π) in Hs; [|easy].
      now rewrite Nat.eqb_refl, Qmult_1_l in Hs.
    - rewrite rule_on_an_arm, going_is_x_over_s, (poly_bridges L ok t Ht i Hi _ Hu Hb); compare;
        now field.
  Qed.

  Lemma is_a_policy : (forall t, In t times -> factors_fit t) -> exp_ok P.
  Proof.
    intro H; assert (forall t, In t times -> is_nonnegative d t).
    { apply times_ind; [apply starts_nonnegative|]; intros; apply (stays_nonnegative formed);
        auto using admissible; ranges. }
    apply (following_ok formed); auto using admissible, bridge_goes_on.
  Qed.
End StartRule.
