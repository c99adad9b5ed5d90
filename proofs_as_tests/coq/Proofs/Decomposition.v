(** Lemma 4.1: the Decomposition Algorithm finds the q. *)

From Refimpl Require Export StatusFacts.

Section Node.
  Context {I : Layered} (formed : well_formed) (pausing : preemption = true).
  Context (L : poly_point) (ok : poly_ok L) (i u : nat) (Hi : In i arms) (Hu : In u (nodes i)).

  Let is_stock (l : law status) := forall e, In e l -> 0 <= snd e /\ In (fst e) (statuses i).
  Let before t (l : law status) := mean l (fun p => ⟦priority p <? t⟧).
  Let weight (l : law status) p := mean l (fun p' => ⟦same_status p' p⟧).

  Lemma stock_mean l b : is_stock l -> 0 <= mean l (fun p => ⟦b p⟧) <= mass l.
  Proof.
    intro H; split; [apply mean_nonneg | apply mean_le]; intros e He;
      (now apply H) || apply indicator_range.
  Qed.

  (** ** One status is served *)

  Lemma serve_splits c g : forall l need,
    mean (fst (serve c need l)) g + mean (snd (serve c need l)) g == mean l g.
  Proof.
    induction l as [|[p have] l IH]; intro need; [easy|]; cbn [serve fst snd].
    rewrite !mean_cons,
      <- (IH (Qred (need - if priority p <? priority c then Qmin need have else 0))).
    rewrite (Qred_correct (have - _)); ring.
  Qed.

  Lemma serve_takes_earlier c p : (priority c <= priority p)%nat -> forall l need,
    weight (fst (serve c need l)) p == 0.
  Proof.
    intro H; induction l as [|[p' have] l IH]; intro need; [easy|]; cbn [serve fst].
    unfold weight in *; rewrite mean_cons, IH; destruct (same_status_spec p' p) as [->|]; compare;
      ring.
  Qed.

  Lemma serve_spec c : forall l need, is_stock l -> 0 <= need ->
    let served := serve c need l in
    is_stock (fst served) /\ is_stock (snd served)
    /\ (need <= before (priority c) l -> mass (fst served) == need).
  Proof.
    induction l as [|[p have] l IH]; intros need Hl Hneed; [cbn; repeat split; (easy || lra)|].
    cbn [serve fst snd]; set (amount := if _ <? _ then _ else _).
    destruct (Hl (p, have)) as [Hhave Hp]; [now left|]; cbn [fst snd] in Hhave, Hp.
    assert (is_stock l) as Hrest by (intros e He; apply Hl; now right).
    assert (0 <= amount <= have /\ amount <= need
            /\ (amount == need \/ amount == have * ⟦priority p <? priority c⟧)) as Hamount.
    { unfold amount; compare; destruct (Q.min_spec need have); lra. }
    destruct (IH (Qred (need - amount)) Hrest) as (H1 & H2 & H3); [rewrite Qred_correct; lra|].
    split; [|split].
    - intros e [<-|He]; [now split | now apply H1].
    - intros e [<-|He]; [cbn [fst snd]; rewrite Qred_correct; split; [lra | easy] | now apply H2].
    - pose proof (stock_mean l (fun p => priority p <? priority c) Hrest).
      unfold before, mass in *; rewrite !mean_cons; intro; rewrite H3; rewrite Qred_correct; lra.
  Qed.

  (** ** All of a node's statuses are served in turn *)

  Let are_children cs := incl cs (statuses_at i u).

  Lemma first_child c cs : are_children (c :: cs) -> 0 <= planned L c /\ are_children cs.
  Proof.
    intros [H ?]%incl_cons_inv; split; [|easy];
      apply (planned_nonneg L ok i Hi), (at_is_status i u Hu), H.
  Qed.

  Lemma matched_cons c' cs l p c :
    matched L (c' :: cs) l p c
    == ⟦same_status c' c⟧ * weight (fst (serve c' (planned L c') l)) p
       + matched L cs (snd (serve c' (planned L c') l)) p c.
  Proof.
    cbn [matched]; rewrite plus_eq; unfold weight; destruct (same_status c' c); tidy; ring.
  Qed.

  Lemma matched_goes_forward p c :
    (priority c <= priority p)%nat -> forall cs l, matched L cs l p c == 0.
  Proof.
    intro H; induction cs as [|c' cs IH]; intro l; [easy|]; rewrite matched_cons, IH.
    destruct (same_status_spec c' c) as [->|]; [rewrite serve_takes_earlier by easy|]; tidy; ring.
  Qed.

  Lemma matched_fits p : forall cs l, are_children cs -> is_stock l ->
    (forall c, 0 <= matched L cs l p c) /\ Σ c ∈ statuses_at i u, matched L cs l p c <= weight l p.
  Proof.
    induction cs as [|c' cs IH]; intros l Hcs Hl.
    { split; [easy|]; rewrite sum_zero by easy; now apply stock_mean. }
    destruct (first_child _ _ Hcs) as [Hx Hrest], (serve_spec c' l _ Hl Hx) as (Htaken & Hleft & _).
    destruct (IH _ Hrest Hleft) as [Hpos Hsum]; split.
    - intro c; rewrite matched_cons; specialize (Hpos c);
        pose proof (indicator_range (same_status c' c)).
      assert (0 <= weight (fst (serve c' (planned L c') l)) p) by now apply stock_mean. nra.
    - erewrite sum_ext by (intros; apply matched_cons).
      rewrite sum_add, (pick_at i u (fun _ => _)) by (apply Hcs; now left).
      unfold weight at 2; rewrite <- (serve_splits c' _ l (planned L c')); now apply Qplus_le_r.
  Qed.

  (** (22) as the algorithm meets it: what is [spent], and each next status, fit the earlier
      flow. *)
  Fixpoint covered (have : nat -> Q) (spent : Q) cs :=
    match cs with
    | [] => True
    | c :: rest => spent + planned L c <= have (priority c)
    /\ covered have (spent + planned L c) rest
    end.

  Lemma matched_serves c have : forall cs l spent,
    are_children cs -> is_stock l -> covered have spent cs ->
    (forall t, have t <= spent + before t l) ->
    Σ p ∈ statuses i, matched L cs l p c == Σ c' ∈ cs, ⟦same_status c c'⟧ * planned L c'.
  Proof.
    induction cs as [|c' cs IH]; intros l spent Hcs Hl Hcovered Hhave; [now apply sum_zero|].
    destruct (first_child _ _ Hcs) as [Hx Hrest],
      (serve_spec c' l _ Hl Hx) as (Htaken & Hleft & Hall).
    destruct Hcovered as [Hnow Hlater]; pose proof (Hhave (priority c'));
      specialize (Hall ltac:(lra)).
    erewrite sum_ext by (intros; apply matched_cons).
    rewrite sum_add, sum_cons, sum_mul_l, (IH _ _ Hrest Hleft Hlater), same_status_sym.
    - apply Qplus_inj_r, Qmult_comp; [easy|]; rewrite <- Hall at 2; unfold weight.
      rewrite <- mean_sum; inside e He; apply Qmult_comp; [easy|].
      rewrite <- (pick i (fun _ => 1) (fst e)) by now apply Htaken. inside p Hp; ring.
    - intro t; specialize (Hhave t); pose proof (stock_mean _ (fun p => priority p <? t) Htaken).
      unfold before in *; rewrite <- (serve_splits c' _ l (planned L c')) in Hhave; lra.
  Qed.

  Lemma covered_at_one_time have t later : forall acts spent,
    (forall a, In a acts -> 0 <= x L i u a t) -> spent + Σ a ∈ acts, x L i u a t <= have t ->
    (forall spent', spent' == spent + Σ a ∈ acts, x L i u a t -> covered have spent' later) ->
    covered have spent (map (fun a => Status i u a t) acts ++ later).
  Proof.
    induction acts as [|a acts IH]; intros spent Hx H Hlater;
      [apply Hlater; rewrite sum_nil; ring|].
    assert (0 <= Σ a ∈ acts, x L i u a t) by (apply sum_nonneg; auto with datatypes).
    rewrite sum_cons in H; cbn [map app covered]; unfold planned; cbn [arm node action priority].
    split; [lra|]; apply IH; [auto with datatypes | lra |]; intros; apply Hlater; rewrite sum_cons;
      lra.
  Qed.

  Lemma covered_throughout : u <> 0%nat -> covered (supply L i u) 0 (statuses_at i u).
  Proof.
    intros Hroot%Nat.eqb_neq.
    enough (forall n k spent, (k + n = budget)%nat -> spent == Σ t ∈ seq 1 k, Poly.played L i u t ->
      covered (supply L i u) spent
          (flat_map (fun t => map (fun a => Status i u a t) (actions i u)) (seq (S k) n)))
      as H by now apply (H budget 0%nat).
    induction n as [|n IH]; intros k spent Hk E; [easy|]; assert (In (S k) times) as Ht by ranges.
    assert (spent + Poly.played L i u (S k) == Σ t ∈ seq 1 (S k), Poly.played L i u t) as Hsum.
    { rewrite seq_S, sum_app, sum_cons, sum_nil, E; cbn [Nat.add]; ring. }
    apply covered_at_one_time; fold (Poly.played L i u (S k));
      [now apply ok | | intros; apply IH; [lia | lra]].
    pose proof (supply_covers_demand pausing L ok i Hi u Hu _ Ht) as H; rewrite Hroot in H.
    cbn [indicator] in H; lra.
  Qed.

  Let stock := possible (map (fun p => (p, arriving L u p)) (statuses i)).

  Lemma stock_at_first : is_stock stock.
  Proof.
    intros e [(p & <- & Hp)%in_map_iff _]%in_possible; split;
      [now apply (arriving_nonneg formed L ok i) | easy].
  Qed.

  Lemma flow_nonneg p c : 0 <= flow L i u p c.
  Proof. apply matched_fits; [apply incl_refl | apply stock_at_first]. Qed.

  Lemma flow_fits p : In p (statuses i) -> Σ c ∈ statuses_at i u, flow L i u p c <= arriving L u p.
  Proof.
    intro Hp; eapply Qle_trans; [apply matched_fits; [apply incl_refl | apply stock_at_first]|].
    unfold weight; rewrite mean_possible, mean_weighted, <- (pick i (arriving L u) p Hp).
    inside p' Hp'; rewrite same_status_sym; lra.
  Qed.

  Lemma flow_le p c :
    In p (statuses i) -> In c (statuses_at i u) -> flow L i u p c <= arriving L u p.
  Proof.
    intros Hp Hc; eapply Qle_trans; [|now apply flow_fits];
      apply (term_le_sum _ (fun c => flow L i u p c));
      auto using flow_nonneg.
  Qed.

  Lemma flow_serves c :
    u <> 0%nat -> In c (statuses_at i u) -> Σ p ∈ statuses i, flow L i u p c == planned L c.
  Proof.
    intros Hroot Hc; rewrite <- (pick_at i u (planned L) c Hc).
    apply (matched_serves c (supply L i u) _ _ 0);
      [apply incl_refl | apply stock_at_first | now apply covered_throughout |].
    intro t; unfold before, supply; rewrite mean_possible, mean_weighted; lra.
  Qed.

  (** ** On a bridge, each time uses up all that came in one step before *)

  Lemma bridge_takes_its_inflow : bridge i u = true -> forall t p,
    In p (statuses i) -> priority p = t -> (t < budget)%nat ->
    flow L i u p (Status i u 0 (S t)) == arriving L u p.
  Proof.
    intros Hb t; induction t as [t IH] using lt_wf_ind; intros p Hp E Ht.
    pose proof (bridge_status formed i Hi u Hu t Hb Ht) as Hc; set (c := Status i u 0 (S t)) in *.
    pose (gap p := arriving L u p * ⟦priority p =? t⟧ - flow L i u p c).
    assert (forall p', In p' (statuses i) -> 0 <= gap p') as Hgap.
    { intros p' Hp'; pose proof (flow_le p' c Hp' Hc); unfold gap; compare; [lra|].
      destruct (le_lt_dec (S t) (priority p'));
        [unfold flow; rewrite matched_goes_forward by easy; lra|].
      pose proof (flow_fits p' Hp');
        pose proof (IH (priority p') ltac:(lia) p' Hp' eq_refl ltac:(lia)).
      pose proof (two_terms_le_sum _ (fun c => flow L i u p' c) _ _ (fun c _ => flow_nonneg p' c)
        Hc (bridge_status formed i Hi u Hu (priority p') Hb ltac:(lia)) ltac:(intros [=]; lia));
          cbv beta in *; lra. }
    pose proof (term_le_sum _ _ p Hgap Hp) as H; specialize (Hgap p Hp); unfold gap in H, Hgap.
    rewrite sum_sub, flow_serves in H by (easy || apply (bridge_facts formed i Hi u Hu Hb)).
    fold (inflow L i u t) in H; rewrite <- (bridge_plays_its_inflow formed) in H; try easy.
    - change (planned L c) with (x L i u 0 (S t)) in H; rewrite E, Nat.eqb_refl in *;
        cbn [indicator] in *; lra.
    - apply in_statuses in Hp as [_ (_ & _ & _ & ?)%in_statuses_at]; ranges.
  Qed.

  (** ** Step 3 *)

  Lemma decomposition_at p c :
    In c (statuses_at i u) ->
    decomposition L p c
    = if arriving L u p ≟ 0 then ⟦bridge i u && (priority c =? S (priority p))⟧
      else flow L i u p c / arriving L u p.
  Proof.
    intros (Ei & Eu & _)%in_statuses_at; unfold decomposition; now rewrite !memo_eq, Ei, Eu.
  Qed.

  Lemma filled_in_once t : Σ c ∈ statuses_at i u, ⟦bridge i u && (priority c =? t)⟧ <= 1.
  Proof.
    destruct (bridge i u) eqn:Hb; [|now rewrite sum_zero].
    eapply Qle_trans; [|apply (at_most_one_time t budget 1)]; rewrite sum_statuses_at;
      inside t' Ht'.
    destruct (bridge_facts formed i Hi u Hu Hb) as [_ ->]; rewrite sum_cons, sum_nil;
      cbn [priority andb]; lra.
  Qed.

  Lemma node_decomposes : decomposes L (decomposition L) i u.
  Proof.
    pose proof (arriving_nonneg formed L ok i Hi u Hu) as Hpos; split.
    - intros p c Hp Hc; rewrite decomposition_at by easy; destruct (_ ≟ _);
        [apply indicator_range | auto using div_nonneg, flow_nonneg].
    - intros p c Hp Hc H; rewrite decomposition_at by easy; destruct (_ ≟ _).
      + now destruct (bridge i u); compare.
      + unfold flow; now rewrite matched_goes_forward.
    - intros p Hp; erewrite sum_ext by (intros; now rewrite decomposition_at).
      destruct (_ ≟ _) eqn:E; [apply filled_in_once|]; apply Qeq_bool_neq in E.
      unfold Qdiv; rewrite sum_mul_r; pose proof (flow_fits p Hp); specialize (Hpos p Hp).
      apply Qle_shift_div_r; [lra | now rewrite Qmult_1_l].
    - intros c Hroot Hc; rewrite <- flow_serves by easy; inside p Hp;
        rewrite decomposition_at by easy.
      destruct (_ ≟ _) eqn:E; [apply Qeq_bool_iff in E | apply Qeq_bool_neq in E; now field].
      pose proof (flow_le p c Hp Hc); pose proof (flow_nonneg p c); rewrite E in *; lra.
    - intros p Hb Hp Ht; rewrite decomposition_at by now apply bridge_status.
      destruct (_ ≟ _) eqn:E; [rewrite Hb; cbn [priority]; now compare | apply Qeq_bool_neq in E].
      rewrite bridge_takes_its_inflow by easy; now field.
  Qed.
End Node.
