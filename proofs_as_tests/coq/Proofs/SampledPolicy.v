(** Lemma 3.3 and (17), given no failure. They are one induction on time: each uses the other. *)

From Refimpl Require Export StartRule Sampled.

Section SampledPolicy.
  Context (I : Layered) (L : poly_point) (ε : Q) (estimate : nat -> nat -> Q).
  Context (formed : well_formed) (irrevocable : preemption = false) (feasible : Poly.feasible L).
  Context (small : 0 < ε < 1).

  Let ok : poly_ok L := proj1 (poly_feasible_spec L) feasible.
  Let factor := start_factor ε estimate.
  Let d : rule := fun t _ π i a =>
    if π @ i =? 0 then freed L t π * (x L i 0 a t * factor i t) else going_on L t π i a.
  Let unfolds t π i a := Qeq_refl (d t (y (following d) t) π i a).
  Let M := marginals (following d).
  Let free i t := readiness (following d) i t.
  Let ρ := share L d factor.
  Let η := negligible ε.
  Let κ := kept ε * (1 # 2).

  Let plays i u a t :
    x M i u a t == ρ i u t * x L i u a t := plays_its_share L d factor unfolds i u a t.
  Let played i u t :
    Poly.played M i u t == ρ i u t * Poly.played L i u t := played_share L d factor unfolds i u t.

  (** The errors of all arms at all times add up to at most ε/4. *)
  Lemma errors_are_small t i :
    In t times -> In i arms ->
    0 <= η /\ 0 <= number (t - 1) * η /\ 4 * (number (t - 1) * η) <= ε
    /\ 4 * (Σ j ∈ arms, number (t - 1) * η) <= ε.
  Proof.
    intros Ht Hi; set (S_ := Σ j ∈ arms, number (size j)); set (n := Σ j ∈ arms, 1).
    assert (n <= S_)
      by (inside j Hj; apply (number_le 1); pose proof (root_is_node formed j Hj); ranges).
    assert (1 <= n) by now apply (term_le_sum arms (fun _ => 1) i).
    assert (0 <= number (t - 1) <= number budget)
      by (split; [apply (number_le 0) | apply number_le]; ranges).
    assert (1 <= number budget) by (apply (number_le 1); ranges).
    assert (0 <= η) by (apply div_nonneg; fold S_; nra).
    assert (4 * (S_ * (number budget * η)) == ε) by (unfold η, negligible; fold S_; field; lra).
    rewrite (sum_ext arms _ (fun _ => 1 * (number (t - 1) * η))), sum_mul_r by (intros; ring);
      fold n.
    assert (0 <= number (t - 1) * η <= number budget * η) by nra.
    set (so_far := number (t - 1) * η) in *; set (in_all := number budget * η) in *;
      clearbody so_far in_all; nra.
  Qed.

  (** By how much the policy is on a node off the root more than half as often as the LP. *)
  Let excess i u t := ⟦negb (u =? 0)⟧ * Qmax 0 (s M i u t - (1 # 2) * s L i u t).
  Let surplus i u t := Qmax 0 (ρ i u t - (1 # 2)).

  Definition on_track t :=
    is_nonnegative d t
    /\ forall i, In i arms ->
         1 - s M i 0 t <= (1 # 2) * (1 - ε) * (1 - s L i 0 t) + number (t - 1) * η
         /\ Σ u ∈ nodes i, excess i u t <= number (t - 1) * η
         /\ forall u, In u (nodes i) -> u <> 0%nat -> κ * s L i u t <= s M i u t.

  Lemma surplus_range i u t : 0 <= surplus i u t /\ ρ i u t <= (1 # 2) + surplus i u t.
  Proof. unfold surplus; destruct (Q.max_spec 0 (ρ i u t - (1 # 2))); lra. Qed.

  Section AtOneTime.
    Context (t : nat) (Ht : In t times) (tracking : on_track t).

    Lemma share_of_presence i u :
      In i arms -> In u (nodes i) -> u <> 0%nat -> s M i u t == ρ i u t * s L i u t.
    Proof.
      intros; unfold ρ, share; compare; rewrite Qmult_comm, mul_div; [easy|].
      now apply (never_strays formed irrevocable L ok d factor unfolds).
    Qed.

    Lemma surplus_is_excess i u :
      In i arms -> In u (nodes i) ->
      ⟦negb (u =? 0)⟧ * (surplus i u t * Poly.played L i u t) <= excess i u t.
    Proof.
      intros Hi Hu; unfold excess, surplus; compare; [lra|]; rewrite share_of_presence by easy.
      pose proof (played_nonneg L t i u ok Ht Hi Hu); pose proof (poly_present L ok t Ht i Hi u Hu).
      destruct (Q.max_spec 0 (ρ i u t - (1 # 2))) as [[? ->]|[? ->]]; rewrite !Qmult_1_l;
        apply Q.max_le_iff;
        [right; nra | left; lra].
    Qed.

    (** Lemma 3.3 *)
    Lemma room i : In i arms -> all_starts L t <= 2 * free i t.
    Proof.
      intro Hi; destruct (proj2 tracking i Hi) as (Hroot & _).
      pose proof (union_bound formed L ok d factor unfolds t i Ht (proj1 tracking)) as H;
        fold M (free i t) in H.
      enough (Σ j ∈ arms, Σ u ∈ nodes j, ⟦negb (u =? 0)⟧ * Poly.played M j u t
              <= (1 # 2) * (Σ j ∈ arms, Σ u ∈ nodes j, ⟦negb (u =? 0)⟧ * Poly.played L j u t)
                 + Σ j ∈ arms, number (t - 1) * η).
      { pose proof (lp_plays_on formed L ok t Ht); pose proof (errors_are_small t i Ht Hi).
        pose proof (s_nonneg L ok t i 0 Ht Hi (root_is_node formed i Hi)).
        assert (0 <= (1 - ε) * s L i 0 t) by (apply Qmult_le_0_compat; lra). lra. }
      rewrite <- sum_mul_l, <- sum_add; inside j Hj;
        destruct (proj2 tracking j Hj) as (_ & Hexcess & _).
      eapply Qle_trans; [|apply Qplus_le_r, Hexcess]; rewrite <- sum_mul_l, <- sum_add; inside u Hu.
      eapply Qle_trans; [|now apply Qplus_le_r, surplus_is_excess]; rewrite played.
      pose proof (played_nonneg L t j u ok Ht Hj Hu); pose proof (surplus_range j u t); compare;
        nra.
    Qed.

    Context (sound : no_failure_at L ε estimate t).

    Lemma two_kinds_of_estimate i :
      In i arms ->
      (1 - ε) * free i t <= estimate i t <= (1 + ε) * free i t
      \/ 2 * estimate i t == all_starts L t /\ free i t <= η.
    Proof.
      intro Hi; apply (proj1 (forallb_forall _ _) sound), orb_true_iff in Hi;
        change (readiness _ i t) with (free i t) in Hi.
      destruct Hi as
          [H%Qle_bool_iff%Qabs_Qle_condition|[E%Qeq_bool_iff H%Qle_bool_iff]%andb_true_iff];
        [left; lra | right; split; [rewrite E; field | easy]].
    Qed.

    Lemma sampled_factors_fit : factors_fit L factor t.
    Proof.
      intros i Hi; pose proof (room i Hi); pose proof (start_le_all_starts formed L ok t i Ht Hi).
      assert ((1 - ε) * all_starts L t <= 2 * estimate i t)
        by (destruct (two_kinds_of_estimate i Hi); nra).
      assert (0 <= (1 - ε) * all_starts L t) by nra; split; [apply div_nonneg; nra|].
      unfold factor, start_factor, Qdiv; rewrite Qmult_assoc; apply div_le_one; nra.
    Qed.

    (** (17), as bounds on the share of the LP's starts that are made *)
    Lemma root_share i :
      In i arms -> 0 < Poly.played L i 0 t ->
      κ <= ρ i 0 t /\ (ρ i 0 t <= (1 # 2) * (1 - ε) \/ ρ i 0 t * Poly.played L i 0 t <= η).
    Proof.
      intros Hi Hx; pose proof (room i Hi); pose proof (start_le_all_starts formed L ok t i Ht Hi).
      pose proof (two_kinds_of_estimate i Hi) as Hkind;
        assert (0 < estimate i t) by (destruct Hkind; nra).
      assert (0 < (1 - ε) * (1 - ε) <= 1) as Hdamping by nra.
      assert (ρ i 0 t * (2 * estimate i t) == (1 - ε) * (1 - ε) * free i t) as Eρ
        by (unfold ρ, share, factor, start_factor, free; cbn [Nat.eqb]; field; lra).
      assert (2 * κ * (1 + ε) == (1 - ε) * (1 - ε)) as Eκ by (unfold κ, kept; field; lra).
      assert (0 <= κ) by nra; split.
      - assert (estimate i t <= (1 + ε) * free i t) as G by (destruct Hkind; nra).
        apply (Qmult_le_r _ _ (2 * estimate i t)); [lra|]; rewrite Eρ, <- Eκ.
        apply (Qmult_le_compat_r _ _ κ) in G; lra.
      - destruct Hkind as [[G _]|[E G]]; [left | right].
        + apply (Qmult_le_r _ _ (2 * estimate i t)); [lra|];
            apply (Qmult_le_compat_r _ _ (1 - ε)) in G; lra.
        + rewrite E in Eρ; set (damping := (1 - ε) * (1 - ε)) in *; clearbody damping; clear Eκ.
          assert (0 <= ρ i 0 t) by nra; nra.
    Qed.

    Lemma started_at_most i :
      In i arms ->
      ρ i 0 t * Poly.played L i 0 t <= Qmax ((1 # 2) * (1 - ε) * Poly.played L i 0 t) η.
    Proof.
      intro Hi; pose proof (start_le_all_starts formed L ok t i Ht Hi); apply Q.max_le_iff.
      destruct (Qeq_dec (Poly.played L i 0 t) 0) as [->|]; [lra|].
      destruct (root_share i Hi) as [_ [|]]; [lra | left; nra | now right].
    Qed.

    Lemma plays_at_least i u a :
      In i arms -> In u (nodes i) -> In a (actions i u) -> κ * x L i u a t <= x M i u a t.
    Proof.
      intros Hi Hu Ha; rewrite plays; pose proof (x_le_played L ok t i u a Ht Hi Hu Ha).
      destruct (Qeq_dec (x L i u a t) 0) as [->|]; [lra|]; apply Qmult_le_compat_r; [|lra].
      destruct (Nat.eq_dec u 0) as [->|Hne]; [apply root_share; [easy | lra]|].
      pose proof (poly_present L ok t Ht i Hi u Hu); apply (Qmult_le_r _ _ (s L i u t)); [lra|].
      rewrite <- share_of_presence by easy; now apply tracking.
    Qed.

    Context (Hlater : In t (seq 1 (budget - 1))).

    Lemma excess_moves_on i :
      In i arms ->
      Σ v ∈ nodes i, excess i v (S t) <= Σ u ∈ nodes i, surplus i u t * Poly.played L i u t.
    Proof.
      intro Hi; pose (extra u a v := surplus i u t * x L i u a t * prob i u a v).
      apply Qle_trans with (Σ v ∈ nodes i, Σ u ∈ nodes i, Σ a ∈ actions i u, extra u a v).
      - inside v Hv; assert (0 <= Σ u ∈ nodes i, Σ a ∈ actions i u, extra u a v).
        { do 2 (apply sum_nonneg; intros); repeat apply Qmult_le_0_compat;
            [apply surplus_range | now apply ok | now apply prob_nonneg]. }
        unfold excess; destruct (v =? 0) eqn:E; tidy; [lra|]; rewrite Qmult_1_l; apply Q.max_lub;
          [easy|].
        unfold M; rewrite (presence_is_due formed), (poly_update L ok) by easy; fold M.
        unfold Poly.due, may_wait; rewrite irrevocable, E; tidy; rewrite !Qmult_0_l, !Qplus_0_l.
        rewrite <- sum_mul_l, <- sum_sub; inside u Hu; rewrite <- sum_mul_l, <- sum_sub;
          inside a Ha.
        assert (0 <= x L i u a t * prob i u a v) as G
          by (apply Qmult_le_0_compat; [now apply ok | now apply prob_nonneg]).
        apply (Qmult_le_compat_r _ _ _ (proj2 (surplus_range i u t))) in G; rewrite plays;
          unfold extra; lra.
      - rewrite sum_swap; inside u Hu; unfold Poly.played; rewrite sum_swap, <- sum_mul_l;
          inside a Ha.
        unfold extra; rewrite sum_mul_l, (prob_total formed) by easy; lra.
    Qed.

    Lemma surplus_is_small i :
      In i arms ->
      Σ u ∈ nodes i, surplus i u t * Poly.played L i u t <= η + Σ u ∈ nodes i, excess i u t.
    Proof.
      intro Hi; pose proof (root_is_node formed i Hi);
        rewrite <- (sum_at 0 (size i) (fun _ => η)) by ranges.
      fold (nodes i); rewrite <- sum_add; inside u Hu;
        pose proof (surplus_is_excess i u Hi Hu) as G.
      revert G; compare; [subst u; intro | lra]; destruct (errors_are_small t i Ht Hi) as [? _].
      pose proof (start_le_all_starts formed L ok t i Ht Hi); unfold surplus.
      destruct (Q.max_spec 0 (ρ i 0 t - (1 # 2))) as [[? ->]|[? ->]]; [|lra].
      destruct (proj1 (Q.max_le_iff _ _ _) (started_at_most i Hi)); nra.
    Qed.

    Lemma stays_on_track : on_track (S t).
    Proof.
      split.
      { apply (stays_nonnegative formed); [ranges | | apply tracking].
        apply (admissible formed irrevocable L ok d factor unfolds t Ht sampled_factors_fit). }
      intros i Hi; destruct (proj2 tracking i Hi) as (Hroot & Hexcess & _).
      replace (S t - 1)%nat with (S (t - 1)) by ranges; rewrite number_S; repeat split.
      - pose proof (root_is_node formed i Hi); unfold M.
        rewrite (presence_is_due formed), (poly_update L ok) by easy; fold M;
          unfold Poly.due, may_wait.
        rewrite irrevocable, played, !(sum_zero (nodes i))
          by (intros; apply sum_zero; intros; rewrite prob_to_root by easy; ring).
        destruct (errors_are_small t i Ht Hi) as [? _];
          pose proof (start_le_all_starts formed L ok t i Ht Hi).
        assert (0 <= (1 - ε) * Poly.played L i 0 t) by (apply Qmult_le_0_compat; lra).
        cbn [Nat.eqb]; tidy; destruct (proj1 (Q.max_le_iff _ _ _) (started_at_most i Hi)); lra.
      - pose proof (excess_moves_on i Hi); pose proof (surplus_is_small i Hi); lra.
      - intros v Hv E%Nat.eqb_neq; unfold M;
          rewrite (presence_is_due formed), (poly_update L ok) by easy.
        fold M; unfold Poly.due, may_wait; rewrite irrevocable, E; tidy;
          rewrite !Qmult_0_l, !Qplus_0_l.
        rewrite <- sum_mul_l; inside u Hu; rewrite <- sum_mul_l; inside a Ha; rewrite Qmult_assoc.
        apply Qmult_le_compat_r; [now apply plays_at_least | now apply prob_nonneg].
    Qed.
  End AtOneTime.

  (** ** All time steps before a failure *)

  Lemma always_on_track : forall t, In t times ->
    (forall t', (1 <= t' < t)%nat -> no_failure_at L ε estimate t') -> on_track t.
  Proof.
    apply (times_ind (fun t => (forall t', (1 <= t' < t)%nat -> _) -> on_track t)).
    - intros _; split; [apply starts_nonnegative|]; intros i Hi; change (number (1 - 1)) with 0.
      pose proof (presence_at_first formed L ok d i) as H; fold M in H; repeat split.
      + destruct (H 0%nat Hi (root_is_node formed i Hi)) as [-> ->]; cbn [Nat.eqb]; tidy; lra.
      + rewrite sum_zero; [lra|]; intros u Hu; unfold excess; destruct (H u Hi Hu) as [-> ->];
          now compare.
      + intros u Hu ?; destruct (H u Hi Hu) as [-> ->]; compare; lra.
    - intros t Hlater Ht IH H; apply stays_on_track; try easy; [apply IH; intros|]; apply H; ranges.
  Qed.

  Lemma enough_room_when_sampled t i :
    In t times -> In i arms -> (forall t', (1 <= t' < t)%nat -> no_failure_at L ε estimate t') ->
    all_starts L t / 2 <= free i t.
  Proof.
    intros Ht Hi H%always_on_track;
      [pose proof (room t Ht H i Hi); apply Qle_shift_div_r; lra | easy].
  Qed.

  Lemma started_is_bracketed t :
    In t times -> (forall t', (1 <= t' <= t)%nat -> no_failure_at L ε estimate t') ->
    Σ i ∈ arms, Poly.played L i 0 t * factor i t <= 1
    /\ forall i, In i arms ->
         let half := Poly.played L i 0 t / 2 in
         kept ε * half <= Poly.played M i 0 t <= Qmax ((1 - ε) * half) η.
  Proof.
    intros Ht H;
      assert (on_track t) as Htrack by (apply always_on_track; [easy | intros; apply H; lia]).
    specialize (H t ltac:(ranges)); split;
      [now apply (starts_fit formed L ok), sampled_factors_fit|].
    intros i Hi half; unfold half, Qdiv; change (/ 2) with (1 # 2); split.
    - apply Qle_trans with (κ * Poly.played L i 0 t); [unfold κ; lra|].
      unfold Poly.played; rewrite <- sum_mul_l; inside a Ha; apply plays_at_least;
        auto using root_is_node.
    - rewrite played; pose proof (started_at_most t Ht Htrack H i Hi) as G;
        rewrite Q.max_le_iff in *; lra.
  Qed.

  Lemma nearly_half_is_earned :
    (all t ∈ times, no_failure_at L ε estimate t) ->
    Exp.feasible (following d) /\ kept ε * Poly.objective L / 2 <= Exp.objective (following d).
  Proof.
    intro H; unfold is_true in H; rewrite forallb_forall in H.
    assert (forall t, In t times -> on_track t)
      by (intros t Ht; apply always_on_track; [easy | intros; apply H; ranges]).
    split; [apply exp_feasible_spec, (is_a_policy formed irrevocable L ok d factor unfolds); intros;
      apply sampled_factors_fit; auto; now apply H|].
    rewrite <- (same_objective formed); apply Qle_trans with (κ * Poly.objective L).
    { unfold κ, Qdiv; change (/ 2) with (1 # 2); lra. }
    unfold Poly.objective; rewrite <- sum_mul_l; inside t Ht; rewrite <- sum_mul_l; inside i Hi.
    rewrite <- sum_mul_l; inside u Hu; rewrite <- sum_mul_l; inside a Ha; rewrite Qmult_assoc.
    apply Qmult_le_compat_r; [apply plays_at_least; auto; now apply H | now apply reward_nonneg].
  Qed.
End SampledPolicy.
