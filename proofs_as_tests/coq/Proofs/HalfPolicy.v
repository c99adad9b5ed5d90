(** Lemmas 3.1 and 3.2, (14) and Theorem 2.4, by one induction on time. *)

From Refimpl Require Export Projection Following.

Section HalfPolicy.
  Context (I : Layered) (L : poly_point).
  Context (formed : well_formed) (irrevocable : preemption = false) (feasible : Poly.feasible L).

  Let ok : poly_ok L := proj1 (poly_feasible_spec L) feasible.
  Let d := half_rule L.
  Let P := following d.
  Let M := marginals P.
  Let going t π i := Exp.arm_plays (going_on L t) π i.
  Let f t i := Σ π ∈ joints, ⟦π @ i =? 0⟧ * (y P t π * freed L t π).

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

  Lemma rule_unfolds t π i a :
    d t (y P t) π i a
    = if π @ i =? 0 then freed L t π * (x L i 0 a t / (2 * f t i)) else going_on L t π i a.
  Proof. unfold d at 1, half_rule; now rewrite memo_eq. Qed.

  Lemma rule_on_an_arm t π i :
    Exp.arm_plays (d t (y P t)) π i
    == going t π i + freed L t π * (⟦π @ i =? 0⟧ * (Poly.played L i 0 t / (2 * f t i))).
  Proof.
    unfold Exp.arm_plays; erewrite sum_ext by (intros; now rewrite rule_unfolds).
    destruct (Nat.eqb_spec (π @ i) 0) as [E|E];
      [|unfold going, Exp.arm_plays; cbn [indicator]; lra].
    rewrite going_is_x_over_s, E; unfold Qdiv; rewrite sum_mul_l, sum_mul_r; unfold Poly.played;
      cbn; ring.
  Qed.

  (** ** One time step, given the marginals of y *)

  Definition halved t :=
    is_nonnegative d t
    /\ forall i u, In i arms -> In u (nodes i) -> s M i u t == (⟦u =? 0⟧ + s L i u t) / 2.

  Section AtOneTime.
    Context (t : nat) (Ht : In t times) (now_halved : halved t).
    Let y_nonneg : is_nonnegative d t := proj1 now_halved.

    Lemma z_off_the_root i u a :
      In i arms -> In u (nodes i) -> In a (actions i u) -> u <> 0%nat ->
      x M i u a t == x L i u a t / 2.
    Proof.
      intros Hi Hu Ha E%Nat.eqb_neq; transitivity (s M i u t * (x L i u a t / s L i u t)).
      - cbn [x s M marginals]; rewrite <- sum_mul_r; inside π Hπ.
        destruct (Nat.eqb_spec (π @ i) u) as [<-|]; [|cbn [indicator]; ring].
        unfold P at 1; rewrite following_z; fold P; rewrite rule_unfolds; unfold going_on;
          rewrite E.
        cbn [indicator negb]; ring.
      - rewrite (proj2 now_halved), E by easy.
        rewrite <- (mul_div (x L i u a t) (s L i u t)) at 2; [cbn [indicator]; unfold Qdiv; ring|].
        pose proof (x_le_played t i u a Ht Hi Hu Ha); pose proof (poly_present L ok t Ht i Hi u Hu);
          lra.
    Qed.

    Lemma arm_is_played_on i :
      In i arms ->
      Σ π ∈ joints, y P t π * going t π i
      == (Σ u ∈ nodes i, Poly.played L i u t - Poly.played L i 0 t) / 2.
    Proof.
      intro Hi; pose proof (root_is_node formed i Hi).
      transitivity (Σ u ∈ nodes i, Σ a ∈ actions i u, x M i u a t * ⟦negb (u =? 0)⟧).
      - unfold M; rewrite (regroup formed P i t (fun u _ => ⟦negb (u =? 0)⟧) Hi); inside π Hπ.
        unfold going, Exp.arm_plays; rewrite <- sum_mul_l; inside a Ha.
        unfold P at 2; rewrite following_z; fold P; rewrite rule_unfolds; unfold going_on.
        destruct (π @ i =? 0); cbn [indicator negb]; ring.
      - rewrite <- (sum_at 0 (size i) (fun u => Poly.played L i u t)) by ranges; fold (nodes i).
        unfold Qdiv; rewrite <- sum_sub, <- sum_mul_r; inside u Hu; destruct u as [|u].
        + rewrite sum_zero by (intros; cbn [indicator negb Nat.eqb]; ring); cbn [indicator Nat.eqb];
            ring.
        + transitivity (Poly.played L i (S u) t * / 2); [|cbn [indicator Nat.eqb]; ring].
          unfold Poly.played; rewrite <- sum_mul_r; inside a Ha; rewrite z_off_the_root by easy.
          cbn [indicator negb Nat.eqb]; unfold Qdiv; ring.
    Qed.

    (** Lemma 3.2 *)
    Lemma room i : In i arms -> all_starts L t / 2 <= f t i.
    Proof.
      intro Hi; pose proof (root_is_node formed i Hi) as Hroot.
      assert (s M i 0 t - Σ π ∈ joints, Σ j ∈ arms, y P t π * going t π j <= f t i) as H.
      { cbn [s M marginals]; rewrite <- sum_sub; inside π Hπ; rewrite sum_mul_l.
        assert (0 <= sum arms (going t π)) by (apply sum_nonneg; intros; now apply going_range).
        assert (0 <= y P t π) by now apply y_nonneg.
        change (freed L t π) with (1 - sum arms (going t π)).
        destruct (π @ i =? 0); cbn [indicator]; nra. }
      rewrite sum_swap, (sum_ext _ _ _ arm_is_played_on), (proj2 now_halved) in H by easy.
      unfold Qdiv in *; rewrite sum_mul_r, sum_sub in H; fold (all_starts L t) in H.
      pose proof (poly_one_play L ok t Ht); pose proof (s_nonneg t i 0 Ht Hi Hroot).
      change (/ 2) with (1 # 2) in *; cbn [indicator Nat.eqb] in H; lra.
    Qed.

    Lemma room_for_one i :
      In i arms -> 0 <= Poly.played L i 0 t <= all_starts L t /\ all_starts L t <= 2 * f t i.
    Proof.
      intro Hi; pose proof (room i Hi) as H; unfold Qdiv in H; change (/ 2) with (1 # 2) in H.
      split; [now apply start_le_all_starts | lra].
    Qed.

    (** (14) *)
    Lemma z_is_halved i u a :
      In i arms -> In u (nodes i) -> In a (actions i u) -> x M i u a t == x L i u a t / 2.
    Proof.
      intros Hi Hu Ha; destruct (Nat.eq_dec u 0) as [->|]; [|now apply z_off_the_root].
      transitivity (f t i * (x L i 0 a t / (2 * f t i))).
      - unfold f at 1; cbn [x M marginals]; rewrite <- sum_mul_r; inside π Hπ.
        unfold P at 1; rewrite following_z; fold P; rewrite rule_unfolds.
        destruct (π @ i =? 0); cbn [indicator]; ring.
      - rewrite <- (mul_div (x L i 0 a t) (2 * f t i)) at 2;
          [generalize (x L i 0 a t / (2 * f t i)); intro; field|].
        pose proof (x_le_played t i 0 a Ht Hi Hu Ha); pose proof (room_for_one i Hi); lra.
    Qed.

    (** By Lemma 3.2, the chances x/(2f) add up to at most 1. *)
    Lemma starts_fit : Σ i ∈ arms, Poly.played L i 0 t / (2 * f t i) <= 1.
    Proof.
      apply Qle_trans with (Σ i ∈ arms, Poly.played L i 0 t / all_starts L t).
      - inside i Hi; pose proof (room_for_one i Hi) as H.
        destruct (Qeq_dec (Poly.played L i 0 t) 0) as [->|]; [unfold Qdiv; lra|].
        apply Qle_shift_div_r; [lra|].
        rewrite <- (mul_div (Poly.played L i 0 t) (all_starts L t)) at 1 by lra.
        assert (0 <= Poly.played L i 0 t / all_starts L t) by (apply div_nonneg; lra). nra.
      - unfold Qdiv; rewrite sum_mul_r; fold (all_starts L t).
        destruct (Qeq_dec (all_starts L t) 0) as [->|]; [easy | now rewrite Qmult_inv_r].
    Qed.

    Lemma admissible : is_admissible d t.
    Proof.
      intros π Hπ; fold P; pose proof (freed_nonneg t π Ht Hπ) as Hfreed; split.
      - unfold Exp.plays; erewrite sum_ext by (intros; apply rule_on_an_arm);
          rewrite sum_add, sum_mul_l.
        assert (Σ i ∈ arms, ⟦π @ i =? 0⟧ * (Poly.played L i 0 t / (2 * f t i)) <= 1).
        { eapply Qle_trans; [|apply starts_fit]; inside i Hi; pose proof (room_for_one i Hi).
          assert (0 <= Poly.played L i 0 t / (2 * f t i)) by (apply div_nonneg; lra).
          destruct (π @ i =? 0); cbn [indicator]; lra. }
        assert (freed L t π == 1 - sum arms (going t π)) by reflexivity. nra.
      - intros i a Hi Ha; pose proof (playable_is_node formed π i a Hπ Hi Ha) as Hu.
        pose proof (x_le_played t i _ a Ht Hi Hu Ha) as [Hx _]; rewrite rule_unfolds.
        destruct (Nat.eqb_spec (π @ i) 0) as [E|_]; apply Qmult_le_0_compat; try easy.
        + rewrite E in Hx; pose proof (room_for_one i Hi); apply div_nonneg; lra.
        + apply indicator_range.
        + auto using div_nonneg, s_nonneg.
    Qed.

    Lemma bridge_goes_on π i :
      In π joints -> In i arms -> bridge i (π @ i) = true ->
      y P t π == 0 \/ Exp.arm_plays (d t (y P t)) π i == 1.
    Proof.
      intros Hπ Hi Hb; pose proof (bridge_is_node formed π i Hπ Hi Hb) as Hu.
      destruct (bridge_facts formed i Hi _ Hu Hb) as [E%Nat.eqb_neq _].
      destruct (Qeq_dec (s L i (π @ i) t) 0) as [Hs|Hs]; [left | right].
      - assert (⟦π @ i =? π @ i⟧ * y P t π <= s M i (π @ i) t) as H.
        { apply (term_le_sum _ (fun ρ => ⟦ρ @ i =? π @ i⟧ * y P t ρ)); [|easy].
          intros ρ Hρ; apply Qmult_le_0_compat; [apply indicator_range | now apply y_nonneg]. }
        rewrite (proj2 now_halved), Nat.eqb_refl, E, Hs in H by easy.
        change ((⟦false⟧ + 0) / 2) with (0 # 2) in H; cbn [indicator] in H.
        pose proof (y_nonneg π Hπ) as G; fold P in G; lra.
      - rewrite rule_on_an_arm, going_is_x_over_s, E, (poly_bridges L ok t Ht i Hi _ Hu Hb).
        generalize (Poly.played L i 0 t / (2 * f t i)); intro; cbn [indicator negb]; now field.
    Qed.

    Lemma stays_halved : In t (seq 1 (budget - 1)) -> halved (S t).
    Proof.
      intro Hlater; split; [apply (stays_nonnegative formed); [ranges | apply admissible | easy]|].
      intros i v Hi Hv; unfold M.
      rewrite (marginals_are_updated formed) by (easy || (apply following_is_updated; ranges)).
      rewrite (poly_update L ok) by easy; fold M; unfold Poly.due;
        rewrite (proj2 now_halved) by easy.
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
  Proof. apply (following_ok formed); auto using admissible, bridge_goes_on, always_halved. Qed.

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
    intros Ht Hi; eapply Qle_trans; [apply (room t Ht (always_halved t Ht) i Hi)|]; inside π Hπ.
    enough (Σ j ∈ arms, ⟦negb (π @ j =? 0)⟧ * Exp.arm_plays (z P t) π j
            == y P t π * Σ j ∈ arms, going t π j) as ->
      by (change (freed L t π) with (1 - Σ j ∈ arms, going t π j); lra).
    rewrite <- sum_mul_l; inside j Hj; unfold P at 1; rewrite following_arm_plays; fold P.
    rewrite rule_on_an_arm, going_is_x_over_s; destruct (π @ j =? 0); cbn [indicator negb]; ring.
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
