(** (20): if the policy runs on until every priority is ∞, it plays each status with chance x/C. *)

From Refimpl Require Export Agendas StatusLists.

Section Reached.
  Context {I : Layered} (C : Q) (L : poly_point) (q : status -> status -> Q)
          (given : setting C L q).
  Context (R : discipline) (ties : tie_rule) (fair : is_tie_rule ties) (free : starts_freely R).

  (** A play takes its arm one layer down, so these counts fall at every step. *)
  Let layers := S (list_max (flat_map (fun i => map (depth i) (nodes i)) arms)).
  Let plays_left := or_zero (fun p => number (layers - depth_of p)).

  Lemma has_layers_left p : valid p -> (depth_of p < layers)%nat.
  Proof.
    intros (Hi & Hu & _); apply le_n_S; eapply Forall_forall with (P := fun d => (d <= _)%nat);
      [now apply list_max_le | apply in_flat_map; exists (arm p); split;
        [easy | now apply (in_map (depth (arm p)))]].
  Qed.

  Lemma plays_left_range o : 0 <= plays_left o <= number layers.
  Proof. destruct o; [split|split; [easy|]]; try apply (number_le 0); try apply number_le; lia. Qed.

  Lemma one_play_less p o :
    valid p -> o = None \/ In o (outcomes (next_status q p)) ->
    plays_left o + 1 <= plays_left (Some p).
  Proof.
    intros Hp H; pose proof (has_layers_left p Hp); destruct o as [c|]; [|apply (number_le 1); lia].
    destruct H as [|(_ & _ & E & _)%(next_follows C L q given)]; try easy.
    cbn [plays_left or_zero]; rewrite <- number_S; apply number_le; lia.
  Qed.

  Context (g : status -> Q) (stops : stops_at_budget g).
  Let h := or_zero (total q budget g).

  Lemma nothing_waits (A : agenda) : (forall j, nth j A None = None) -> sum A h == 0.
  Proof. intro H; apply sum_zero; intros o (j & _ & <-)%(In_nth _ _ None); now rewrite H. Qed.

  Lemma whole_run k : forall past A current,
    sound R A current -> sum A plays_left <= number k -> run R ties q g k past A current == sum A h.
  Proof.
    induction k as [|k IH]; intros past A current Hsound Hleft.
    { rewrite nothing_waits; [easy|]; intro j; destruct (nth_in_or_default j A None) as [Hin|];
        [|easy].
      pose proof (term_le_sum A plays_left _ (fun o _ => proj1 (plays_left_range o)) Hin) as H.
      destruct (nth j A None) as [p|] eqn:E; [|easy];
        apply (holds_statuses _ _ _ Hsound) in E as [Hp _].
      pose proof (one_play_less p None Hp (or_introl eq_refl)).
      change (number 0) with 0 in *; change (plays_left None) with 0 in *; lra. }
    cbn [run]; destruct (choice_spec R ties fair past A current Hsound) as [[-> H]|[Hlaw Hnext]].
    { now rewrite nothing_waits. }
    rewrite <- (mean_const _ (sum A h) Hlaw); averaged p Hp; apply Hnext in Hp.
    destruct (next_is_valid R _ _ _ Hsound Hp) as [Hvalid Hi];
      rewrite <- (has_each_arm _ _ _ Hsound) in Hi.
    rewrite (mean_ext _ _ (fun o => sum A h - h (Some p) + h o)).
    - rewrite mean_add, mean_const by now apply (next_is_lawful C L).
      change (h (Some p)) with (total q budget g p);
        rewrite (total_is_fixed C L q given g stops p Hvalid).
      unfold h, mean; ring.
    - intros o Ho; rewrite IH;
        [now rewrite (sum_put _ _ None), (proj1 Hp)
           | now apply (stays_sound C L q given R A current) |].
      rewrite (sum_put _ _ None), (proj1 Hp) by easy; rewrite number_S in Hleft.
      pose proof (one_play_less p o Hvalid (or_intror Ho)); lra.
  Qed.

  Lemma mean_of_a_sum {A} (f : A -> Q) ls :
    (forall l, In l ls -> lawful l) ->
    mean (together ls) (fun xs => sum xs f) == Σ l ∈ ls, mean l f.
  Proof.
    induction ls as [|l ls IH]; intro H; [easy|];
      rewrite together_cons, sum_cons, <- IH by auto with datatypes.
    rewrite <- (mean_const l (mean (together ls) _)), <- mean_add by auto with datatypes;
      averaged a Ha.
    rewrite <- (mean_const (together ls) (f a)), <- mean_add
      by auto using together_is_lawful with datatypes.
    averaged xs Hxs; apply sum_cons.
  Qed.

  Lemma in_the_end :
    exists enough_steps, forall k, (enough_steps <= k)%nat ->
      expected R C ties L q g k == Σ i ∈ arms, (Σ p ∈ statuses i, planned L p * g p) / C.
  Proof.
    exists (arm_count * layers)%nat; intros k Hk.
    transitivity (mean (together (map (first_status C L) arms)) (fun A => sum A h)).
    - averaged A HA; apply (starts_sound C L q given R A free) in HA; apply whole_run; [easy|].
      eapply Qle_trans; [|apply (number_le _ _ Hk)]; rewrite <- (has_each_arm _ _ _ HA); clear HA.
      induction A as [|o A IH]; [easy|]; cbn [length Nat.mul]; rewrite sum_cons, number_add.
      pose proof (plays_left_range o); lra.
    - rewrite mean_of_a_sum, sum_map
        by (intros ? (i & <- & Hi)%in_map_iff; now apply (first_is_lawful C L q)).
      inside i Hi; apply (first_total C L q given);
        [easy | now apply (total_stops C L) | now apply (total_is_fixed C L)].
  Qed.
End Reached.
