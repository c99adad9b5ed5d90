(** The lists of statuses, and the inequality (22) that every feasible point of PolyLP meets. *)

From Refimpl Require Export Constraints LawFacts Flows.

Lemma same_status_spec p c : reflect (p = c) (same_status p c).
Proof.
  destruct p as [i u a t], c as [j v b t']; unfold same_status; cbn [arm node action priority].
  compare; constructor; congruence.
Qed.

Section Statuses.
  Context {I : Layered}.

  Lemma in_statuses_at i u p :
    In p (statuses_at i u)
    <-> arm p = i /\ node p = u /\ In (action p) (actions i u) /\ In (priority p) times.
  Proof.
    unfold statuses_at; rewrite in_flat_map; split; [now intros (t & ? & (a & <- & ?)%in_map_iff)|].
    destruct p as [? ? a t]; cbn; intros (-> & -> & ? & ?); exists t; split; [easy|].
    now apply (in_map (fun a => Status i u a t)).
  Qed.

  Lemma in_statuses i p :
    In p (statuses i) <-> In (node p) (nodes i) /\ In p (statuses_at i (node p)).
  Proof.
    rewrite in_statuses_at; unfold statuses; rewrite in_flat_map; split.
    - now intros (t & ? & (u & ? & (a & <- & ?)%in_map_iff)%in_flat_map).
    - destruct p as [? u a t]; cbn; intros (? & -> & _ & ? & ?); exists t; split; [easy|].
      apply in_flat_map; exists u; split; [easy | now apply (in_map (fun a => Status i u a t))].
  Qed.

  Lemma sum_statuses_at i u f :
    sum (statuses_at i u) f == Σ t ∈ times, Σ a ∈ actions i u, f (Status i u a t).
  Proof. unfold statuses_at; rewrite sum_flat_map; inside t Ht; apply sum_map. Qed.

  Lemma sum_statuses i f :
    sum (statuses i) f == Σ t ∈ times, Σ u ∈ nodes i, Σ a ∈ actions i u, f (Status i u a t).
  Proof.
    unfold statuses; rewrite sum_flat_map; inside t Ht; rewrite sum_flat_map; inside u Hu;
      apply sum_map.
  Qed.

  Lemma sum_by_node i f : sum (statuses i) f == Σ u ∈ nodes i, sum (statuses_at i u) f.
  Proof. rewrite sum_statuses, sum_swap; inside u Hu; now rewrite sum_statuses_at. Qed.

  (** A sum in which only the status p matters. *)
  Lemma single_at i u f p :
    In p (statuses_at i u) -> (forall c, In c (statuses_at i u) -> c <> p -> f c == 0) ->
    sum (statuses_at i u) f == f p.
  Proof.
    destruct p as [? ? a t]; intros (Ei & Eu & Ha & Ht)%in_statuses_at H; cbn in *; subst.
    rewrite sum_statuses_at, (sum_single _ _ t (seq_NoDup _ _) Ht),
      (sum_single _ _ a (seq_NoDup _ _) Ha);
      [easy | | intros; apply sum_zero]; intros; apply H; (congruence || now apply in_statuses_at).
  Qed.

  Lemma pick_at i u f p :
    In p (statuses_at i u) -> Σ c ∈ statuses_at i u, ⟦same_status p c⟧ * f c == f p.
  Proof.
    intro H; rewrite (single_at _ _ _ p H); [destruct (same_status_spec p p) | intros c _ ?];
      try destruct (same_status_spec p c); (congruence || (tidy; ring)).
  Qed.

  Lemma pick i f p : In p (statuses i) -> Σ c ∈ statuses i, ⟦same_status p c⟧ * f c == f p.
  Proof.
    intros [Hu H]%in_statuses; rewrite sum_by_node, (sum_single _ _ _ (seq_NoDup _ _) Hu).
    - now apply pick_at.
    - intros u _ Hne; apply sum_zero; intros c (_ & E & _)%in_statuses_at.
      destruct (same_status_spec p c); [congruence | tidy; ring].
  Qed.

  Lemma same_status_sym p c : same_status p c = same_status c p.
  Proof. destruct (same_status_spec p c), (same_status_spec c p); congruence. Qed.

  Context (formed : well_formed) (pausing : preemption = true) (L : poly_point) (ok : poly_ok L).
  Context (i : nat) (Hi : In i arms).

  Lemma planned_nonneg p : In p (statuses i) -> 0 <= planned L p.
  Proof.
    intros [Hu (E & _ & Ha & Ht)%in_statuses_at]%in_statuses; unfold planned; rewrite E;
      now apply ok.
  Qed.

  Context (u : nat) (Hu : In u (nodes i)).

  Lemma at_is_status p : In p (statuses_at i u) -> In p (statuses i).
  Proof. intro H; apply in_statuses; now pose proof H as (_ & -> & _)%in_statuses_at. Qed.

  Lemma bridge_status t :
    bridge i u = true -> (t < budget)%nat -> In (Status i u 0 (S t)) (statuses_at i u).
  Proof.
    intros Hb Ht; apply in_statuses_at; destruct (bridge_facts formed i Hi u Hu Hb) as [_ ->].
    cbn [arm node action priority In]; repeat split; [auto | ranges].
  Qed.

  Lemma arriving_nonneg p : In p (statuses i) -> 0 <= arriving L u p.
  Proof.
    intro H; apply Qmult_le_0_compat; [now apply planned_nonneg|].
    apply in_statuses in H as [Hv (-> & _ & Ha & _)%in_statuses_at]; now apply prob_nonneg.
  Qed.

  (** The flow into u from the plays at time t, and from all those before time t. *)
  Definition inflow t := Σ p ∈ statuses i, arriving L u p * ⟦priority p =? t⟧.
  Definition supply t := Σ p ∈ statuses i, arriving L u p * ⟦priority p <? t⟧.

  Lemma presence_moves t :
    In t (seq 1 (budget - 1)) -> s L i u (S t) == s L i u t - Poly.played L i u t + inflow t.
  Proof.
    intro Ht; rewrite (poly_update L ok) by easy; unfold Poly.due, may_wait, inflow.
    rewrite pausing, sum_statuses, (sum_single times _ t (seq_NoDup _ _)); [|ranges|].
    - apply Qplus_comp; [tidy; ring|]; inside v Hv; inside a Ha.
      unfold arriving, planned; cbn [arm node action priority]; compare; ring.
    - intros t' _ ?; apply sum_zero; intros; apply sum_zero; intros; cbn [priority]; compare; ring.
  Qed.

  Lemma supply_grows t : supply (S t) == supply t + inflow t.
  Proof. unfold supply, inflow; rewrite <- sum_add; inside p Hp; compare; ring. Qed.

  Lemma nothing_at_first : supply 1 == 0.
  Proof.
    apply sum_zero; intros p [_ (_ & _ & _ & Ht%in_seq)%in_statuses_at]%in_statuses; compare; ring.
  Qed.

  Lemma presence_is_unplayed_supply : forall t, In t times ->
    s L i u t + Σ t' ∈ seq 1 (t - 1), Poly.played L i u t' == ⟦u =? 0⟧ + supply t.
  Proof.
    apply times_ind; [now rewrite (poly_start L ok), nothing_at_first|]; intros t Ht _ IH.
    replace (S t - 1)%nat with (S (t - 1)) by ranges.
    rewrite presence_moves, supply_grows, seq_S, sum_app, sum_cons, sum_nil by easy.
    replace (1 + (t - 1))%nat with t by ranges; lra.
  Qed.

  (** (22), and on a root (15) *)
  Lemma supply_covers_demand t :
    In t times -> Σ t' ∈ seq 1 t, Poly.played L i u t' <= ⟦u =? 0⟧ + supply t.
  Proof.
    intro Ht; rewrite <- presence_is_unplayed_supply by easy;
      pose proof (poly_present L ok t Ht i Hi u Hu).
    destruct t as [|t]; [ranges|]; rewrite seq_S, sum_app, sum_cons, sum_nil; cbn [Nat.sub Nat.add].
    rewrite Nat.sub_0_r; lra.
  Qed.

  Lemma bridge_plays_its_inflow t :
    bridge i u = true -> In t (seq 1 (budget - 1)) -> x L i u 0 (S t) == inflow t.
  Proof.
    intros Hb Ht; pose proof (presence_moves t Ht) as H.
    rewrite <- !(poly_bridges L ok) in H by (easy || ranges); unfold Poly.played in H.
    destruct (bridge_facts formed i Hi u Hu Hb) as [_ E]; rewrite E, !sum_cons, !sum_nil in H; lra.
  Qed.
End Statuses.

(** (15) *)
Lemma started_at_most_once {I : Layered} (formed : well_formed) L i :
  preemption = true -> poly_ok L -> In i arms -> sum (statuses_at i 0) (planned L) <= 1.
Proof.
  intros pausing ok Hi; rewrite sum_statuses_at; destruct (Nat.eq_dec budget 0) as [E|E].
  { unfold times; now rewrite E. }
  eapply Qle_trans.
  { apply (supply_covers_demand pausing L ok i Hi 0%nat (root_is_node formed i Hi) budget);
      ranges. }
  unfold supply; rewrite sum_zero; [easy|].
  intros p [Hv (Ei & _ & Ha & _)%in_statuses_at]%in_statuses.
  unfold arriving; rewrite Ei, prob_to_root by easy; ring.
Qed.
