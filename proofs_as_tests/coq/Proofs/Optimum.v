(** A table that meets Bellman's equations gives the optimum. Idling never helps. *)

From Refimpl Require Export Potential Following.

Section Optimum.
  Context {I : Layered} (formed : well_formed).

  (** The best reward with k steps left, for a policy that never idles while it can play. *)
  Fixpoint W (k : nat) (π : joint) : Q :=
    match k with O => 0 | S rest => greatest 0 (legal_moves π) (move_worth (W rest) π) end.

  Lemma W_nonneg k π : 0 <= W k π.
  Proof. destruct k; [apply Qle_refl | apply greatest_ge_least]. Qed.

  Lemma move_worth_mono f g π move :
    In π joints -> In move (legal_moves π) ->
    (forall v, In v (nodes (fst move)) -> f (played π (fst move) v) <= g (played π (fst move) v)) ->
    move_worth f π move <= move_worth g π move.
  Proof.
    destruct move as [i a]; intros Hπ (Hi & Ha & _)%in_legal_moves H; apply Qplus_le_r; inside v Hv.
    assert (0 <= prob i (π @ i) a v) by eauto using prob_nonneg, playable_is_node.
    specialize (H v Hv); cbn [fst] in H; nra.
  Qed.

  (** Rewards are not negative, so more time is never worse. *)
  Lemma more_time k : forall π, In π joints -> W k π <= W (S k) π.
  Proof.
    induction k as [|k IH]; intros π Hπ; [apply (W_nonneg 1)|].
    apply greatest_mono; intros move H; apply move_worth_mono; try easy.
    intros v Hv; now apply IH, played_is_joint.
  Qed.

  Lemma unplayed_twice π : unplayed (unplayed π) = unplayed π.
  Proof.
    apply map_ext_in; intros i Hi; rewrite at_unplayed by easy.
    destruct (may_wait (π @ i)) eqn:E; [now rewrite E | now destruct (may_wait (gone i))].
  Qed.

  (** A step with no play only takes moves away. *)
  Lemma idling_never_helps k π : In π joints -> is_free π = true -> W k (unplayed π) <= W (S k) π.
  Proof.
    intros Hπ Hfree; eapply Qle_trans; [|now apply more_time].
    destruct k; [apply Qle_refl|]; apply greatest_le; [apply (W_nonneg (S k))|].
    intros [i a] (Hi & Ha & _)%in_legal_moves; unfold move_worth at 1, played.
    rewrite unplayed_twice; rewrite at_unplayed in * by easy.
    destruct (may_wait (π @ i)); [|now rewrite gone_has_no_action in Ha].
    apply (greatest_ge _ _ (move_worth (W k) π) (i, a)), in_legal_moves; now rewrite Hfree.
  Qed.

  Let Φ t := W (S budget - t).

  Lemma Φ_ends π : Φ (S budget) π == 0.
  Proof. unfold Φ; now rewrite Nat.sub_diag. Qed.

  Lemma Φ_unfolds t : In t times -> Φ t = W (S (S budget - S t)).
  Proof. intro; unfold Φ; f_equal; ranges. Qed.

  Lemma no_policy_earns_more P : exp_ok P -> Exp.objective P <= Φ 1%nat roots.
  Proof.
    intro ok; apply (potential_bounds formed P ok Φ Φ_ends); intros t π; intros;
      rewrite (Φ_unfolds t) by easy.
    - now apply idling_never_helps.
    - now apply (greatest_ge _ _ (move_worth _ π)).
  Qed.

  (** ** A policy that earns it: make a best legal move, if there is any. *)

  Definition best_move t π := best (legal_moves π) (move_worth (Φ (S t)) π).

  Definition greedy : rule := fun t _ π i a =>
    match best_move t π with Some (j, b) => ⟦j =? i⟧ * ⟦b =? a⟧ | None => 0 end.

  Let P := following greedy.

  Lemma best_move_spec t π :
    match best_move t π with
    | Some move => In move (legal_moves π)
        /\ forall m, In m (legal_moves π) -> move_worth (Φ (S t)) π m <= move_worth (Φ (S t)) π move
    | None => legal_moves π = []
    end.
  Proof. apply best_spec. Qed.

  Lemma greedy_sum t f π g :
    Σ i ∈ arms, Σ a ∈ actions i (π @ i), greedy t f π i a * g i a
    == match best_move t π with Some (j, b) => g j b | None => 0 end.
  Proof.
    unfold greedy; pose proof (best_move_spec t π) as H; destruct (best_move t π) as [[j b]|].
    - destruct H as [(Hj & Hb & _)%in_legal_moves _].
      rewrite <- (sum_at b (action_count j (π @ j)) (g j)) by ranges.
      etransitivity;
        [|apply (sum_at j arm_count (fun i => Σ a ∈ actions i (π @ i), ⟦b =? a⟧ * g i a)); ranges].
      inside i Hi; rewrite <- sum_mul_l; inside a Ha; ring.
    - apply sum_zero; intros; apply sum_zero; intros; ring.
  Qed.

  Lemma greedy_plays t f π : Exp.plays (greedy t f) π == if best_move t π then 1 else 0.
  Proof.
    etransitivity; [|etransitivity; [apply (greedy_sum t f π (fun _ _ => 1))|]].
    - inside i Hi; inside a Ha; ring.
    - now destruct (best_move t π) as [[]|].
  Qed.

  (** One step of the greedy policy, for the mean of any h. *)
  Lemma greedy_step t π g h :
    (y P t π - Exp.plays (z P t) π) * h + Σ i ∈ arms, Σ a ∈ actions i (π @ i), z P t π i a * g i a
    == y P t π * match best_move t π with Some (j, b) => g j b | None => h end.
  Proof.
    unfold P; rewrite following_all_plays, greedy_plays; fold P.
    rewrite (sum_ext arms _
      (fun i => y P t π * Σ a ∈ actions i (π @ i), greedy t (y P t) π i a * g i a)).
    - rewrite sum_mul_l, greedy_sum; destruct (best_move t π) as [[]|]; ring.
    - intros i Hi; rewrite <- sum_mul_l; inside a Ha; unfold P; rewrite following_z; ring.
  Qed.

  Lemma bridge_has_a_move π i :
    In π joints -> In i arms -> bridge i (π @ i) = true -> In (i, 0%nat) (legal_moves π).
  Proof.
    intros Hπ Hi H; apply in_legal_moves; rewrite H, orb_true_r.
    destruct (bridge_facts formed i Hi _ (bridge_is_node formed π i Hπ Hi H) H) as [_ ->]; cbn;
      auto.
  Qed.

  Lemma bridge_before π i :
    In i arms -> bridge i (unplayed π) @ i = true -> bridge i (π @ i) = true.
  Proof.
    intro Hi; rewrite at_unplayed by easy; destruct (may_wait _); [easy|].
    now rewrite gone_is_no_bridge.
  Qed.

  Definition two_bridges π :=
    exists i j,
      In i arms /\ In j arms /\ i <> j /\ bridge i (π @ i) = true /\ bridge j (π @ j) = true.

  (** If arm i is on a bridge, the greedy policy plays it, or a second arm that is on one. *)
  Lemma bridge_is_chosen t π i :
    In π joints -> In i arms -> bridge i (π @ i) = true ->
    two_bridges π \/ best_move t π = Some (i, 0%nat).
  Proof.
    intros Hπ Hi Hb; pose proof (best_move_spec t π) as H;
      pose proof (bridge_has_a_move π i Hπ Hi Hb) as G.
    destruct (best_move t π) as [[j b]|]; [|now rewrite H in G].
    destruct H as [(Hj & Ha & [Hfree|Hbj]%orb_true_iff)%in_legal_moves _].
    { now rewrite (proj1 (is_free_spec π) Hfree) in Hb. }
    destruct (Nat.eq_dec i j) as [<-|]; [right | left; now exists i, j].
    destruct (bridge_facts formed i Hi _ (bridge_is_node formed π i Hπ Hi Hb) Hb) as [_ E].
    rewrite E in Ha; now destruct Ha as [<-|[]].
  Qed.

  Lemma never_two_bridges :
    forall t, In t times -> forall π, In π joints -> two_bridges π -> y P t π == 0.
  Proof.
    apply (times_ind (fun t => forall π, In π joints -> two_bridges π -> y P t π == 0)).
    - intros π _ (i & _ & Hi & _ & _ & Hb & _); unfold P; rewrite following_starts.
      destruct (same_spec roots π) as [<-|]; [|easy]; rewrite at_roots in Hb by easy.
      now destruct (bridge_facts formed i Hi _ (root_is_node formed i Hi) Hb).
    - intros t _ Ht IH π' Hπ' (i & j & Hi & Hj & Hne & Hbi & Hbj).
      unfold P at 1; rewrite (following_is_updated greedy t ltac:(ranges) π' Hπ'), chance_pushed;
        fold P.
      apply sum_zero; intros π Hπ; unfold onward; rewrite greedy_step.
      assert (forall k, In k arms -> bridge k (unplayed π) @ k = true ->
                y P t π == 0 \/ best_move t π = Some (k, 0%nat)) as Hchosen.
      { intros k Hk H%bridge_before; [|easy]. destruct (bridge_is_chosen t π k); auto. }
      destruct (Qeq_dec (y P t π) 0) as [->|Hy]; [ring|].
      destruct (best_move t π) as [[k b]|].
      + unfold ahead; rewrite sum_zero; [ring|]; intros v _.
        destruct (same_spec (played π k v) π') as [<-|]; [exfalso | cbn; ring].
        rewrite at_played in Hbi, Hbj by easy.
        destruct (Nat.eqb_spec i k), (Nat.eqb_spec j k); try congruence;
          [destruct (Hchosen j) | destruct (Hchosen i) | destruct (Hchosen i)];
            (easy || congruence).
      + destruct (same_spec (unplayed π) π') as [<-|]; [now destruct (Hchosen i) | cbn; ring].
  Qed.

  Lemma greedy_ok : exp_ok P.
  Proof.
    apply (following_ok formed).
    - intros t _ π _; split; [rewrite greedy_plays; destruct (best_move t π); lra|].
      intros i a _ _; unfold greedy; destruct (best_move t π) as [[]|]; [|lra].
      apply Qmult_le_0_compat; apply indicator_range.
    - intros t π i Ht Hπ Hi Hb.
      destruct (bridge_is_chosen t π i Hπ Hi Hb) as [H|H];
        [left; now apply never_two_bridges | right].
      unfold Exp.arm_plays, greedy; rewrite H, Nat.eqb_refl.
      now destruct (bridge_facts formed i Hi _ (bridge_is_node formed π i Hπ Hi Hb) Hb) as [_ ->].
  Qed.

  Lemma greedy_loses_nothing t π : In t times -> In π joints -> loss P Φ t π == 0.
  Proof.
    intros Ht Hπ; unfold loss; rewrite greedy_step.
    enough (match best_move t π with
            | Some (j, b) => Φ t π - move_worth (Φ (S t)) π (j, b)
            | None => Φ t π - Φ (S t) (unplayed π)
            end == 0) as -> by ring.
    pose proof (best_move_spec t π) as H; rewrite (Φ_unfolds t Ht);
      destruct (best_move t π) as [[j b]|].
    - destruct H as [Hin Hbest];
        enough (W (S (S budget - S t)) π == move_worth (Φ (S t)) π (j, b)) by lra.
      apply Qle_antisym;
        [apply greatest_le; [|easy] | now apply (greatest_ge _ _ (move_worth _ π))].
      apply in_legal_moves in Hin as (Hj & Hb & _).
      rewrite <- (Qplus_0_l 0); apply Qplus_le_compat;
        [eauto using reward_nonneg, playable_is_node|].
      apply sum_nonneg; intros v Hv; apply Qmult_le_0_compat; [|apply W_nonneg].
      eauto using prob_nonneg, playable_is_node.
    - destruct (is_free π) eqn:E.
      + pose proof (idling_never_helps (S budget - S t) π Hπ E) as G.
        pose proof (W_nonneg (S budget - S t) (unplayed π)).
        cbn [W] in *; rewrite H in *; unfold Φ; cbn [greatest fold_right] in *; lra.
      + destruct (not_free π E) as (i & Hi & Hb); apply bridge_has_a_move in Hb;
          now rewrite ?H in Hb.
  Qed.

  Lemma greedy_earns_it : Exp.objective P == Φ 1%nat roots.
  Proof.
    rewrite <- (objective_and_loss formed P greedy_ok Φ Φ_ends),
      (sum_zero times (fun t => sum _ (loss P Φ t))); [ring|].
    intros t Ht; apply sum_zero; intros; now apply greedy_loses_nothing.
  Qed.

  (** ** A table that meets the equations holds the values of W. *)

  Context (table : nat -> joint -> option Q) (value : Q) (meets : is_optimal_table table value).

  Lemma table_is_W k : forall t π,
    (t + k = S budget)%nat -> (1 <= t)%nat -> In π joints ->
    k = 0%nat \/ is_listed table t π = true ->
    value_at table t π == W k π.
  Proof.
    induction k as [|k IH]; intros t π Hk Ht Hπ Hlisted.
    { unfold value_at; now destruct (Nat.ltb_spec budget t); [|lia]. }
    destruct Hlisted as [|Hlisted]; [easy|]; apply andb_true_iff in meets as [_ H].
    rewrite forallb_forall in H; specialize (H t ltac:(ranges)); rewrite forallb_forall in H.
    specialize (H π Hπ); rewrite Hlisted in H;
      apply andb_true_iff in H as [Hclosed ->%Qeq_bool_iff].
    enough (forall m, In m (legal_moves π) ->
              move_worth (value_at table (S t)) π m == move_worth (W k) π m) as E
      by (apply Qle_antisym; apply greatest_mono; intros m Hm; rewrite (E m Hm); apply Qle_refl).
    intros [i a] Hm; apply Qplus_inj_l; inside v Hv.
    destruct (Qeq_dec (prob i (π @ i) a v) 0) as [->|Hp]; [ring|].
    rewrite IH; [easy | lia | lia | now apply played_is_joint |].
    apply orb_true_iff in Hclosed as [?%Nat.leb_le|H]; [left; lia | right].
    rewrite forallb_forall in H; specialize (H _ Hm); rewrite forallb_forall in H.
    now destruct (proj1 (orb_true_iff _ _) (H v Hv)) as [?%Qeq_bool_iff|].
  Qed.

  Lemma table_gives_the_optimum :
    (forall P, Exp.feasible P -> Exp.objective P <= value)
    /\ exists P, Exp.feasible P /\ Exp.objective P == value.
  Proof.
    assert (value == Φ 1%nat roots) as E.
    { pose proof meets as [[Hlisted <-%Qeq_bool_iff]%andb_true_iff _]%andb_true_iff.
      apply table_is_W; auto using roots_is_joint; lia. }
    split; [intros Q ok%exp_feasible_spec; rewrite E; now apply no_policy_earns_more|].
    exists P; split; [apply exp_feasible_spec, greedy_ok | rewrite E; apply greedy_earns_it].
  Qed.
End Optimum.
