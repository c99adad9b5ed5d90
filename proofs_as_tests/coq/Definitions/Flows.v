(** Lemma 4.1 as in checks/claims/flows.py, and the Decomposition Algorithm of Appendix C. *)

From Refimpl Require Export PolyLP Laws.

(** The paper's (u, a, t), with its arm. *)
Record status := Status { arm : nat; node : nat; action : nat; priority : nat }.

Definition same_status (p c : status) :=
  (priority p =? priority c) && (node p =? node c) && (action p =? action c) && (arm p =? arm c).

Section Flows.
  Context {I : Layered} (L : poly_point).

  (** The statuses of one node, and of a whole arm, in order of time. *)
  Definition statuses_at i u :=
    flat_map (fun t => map (fun a => Status i u a t) (actions i u)) times.
  Definition statuses i :=
    flat_map (fun t =>
      flat_map (fun u => map (fun a => Status i u a t) (actions i u)) (nodes i)) times.

  (** A status's x, and the part x·p of it that goes on to the node u. *)
  Definition planned p := x L (arm p) (node p) (action p) (priority p).
  Definition arriving u p := planned p * prob (arm p) (node p) (action p) u.

  (** [q p c] is the chance of taking the status c, if playing p has led to its node. *)
  Record decomposes (q : status -> status -> Q) i u : Prop := {
    flows_are_nonnegative : forall p c, In p (statuses i) -> In c (statuses_at i u) -> 0 <= q p c;
    flows_go_forward : forall p c, In p (statuses i) -> In c (statuses_at i u) ->
      (priority c <= priority p)%nat -> q p c == 0;
    (** (19a) *)
    flows_are_probabilities : forall p, In p (statuses i) -> Σ c ∈ statuses_at i u, q p c <= 1;
    (** (19b) *)
    flows_rebuild_x : forall c, u <> 0%nat -> In c (statuses_at i u) ->
      Σ p ∈ statuses i, arriving u p * q p c == planned c;
    bridges_go_on : forall p, bridge i u -> In p (statuses i) -> (priority p < budget)%nat ->
      q p (Status i u 0 (S (priority p))) == 1
  }.

  (** Steps 1 to 4 for one status c, taking the earliest parents first. The result is the flow Q
      from each parent, and what each then has left. *)
  Fixpoint serve c (unserved : Q) (unused : law status) : law status * law status :=
    match unused with
    | [] => ([], [])
    | (p, have) :: rest =>
        let amount := if priority p <? priority c then Qmin unserved have else 0 in
        let after := serve c (Qred (unserved - amount)) rest in
        ((p, amount) :: fst after, (p, Qred (have - amount)) :: snd after)
    end.

  (** The flow Q from p to c, when these statuses are served in turn. *)
  Fixpoint matched (children : list status) (unused : law status) : status -> status -> Q :=
    match children with
    | [] => fun _ _ => 0
    | first :: rest =>
        let served := serve first (planned first) unused in
        let later := matched rest (snd served) in
        fun p c =>
          plus (if same_status first c then mean (fst served) (fun p' => ⟦same_status p' p⟧) else 0)
               (later p c)
    end.

  Definition flow i u :=
    matched (statuses_at i u) (possible (map (fun p => (p, arriving u p)) (statuses i))).

  (** Step 3. Where no flow arrives, the lemma still wants a 1 on a bridge. *)
  Definition decomposition : status -> status -> Q :=
    let flows := memo arm_count (fun i => memo (size i) (flow i)) in
    fun p c =>
      if arriving (node c) p ≟ 0 then ⟦bridge (arm c) (node c) && (priority c =? S (priority p))⟧
      else flows (arm c) (node c) p c / arriving (node c) p.
End Flows.
