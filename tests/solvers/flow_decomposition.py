"""A right solver for the task `flow_decomposition`: the Decomposition Algorithm of Appendix C."""

from collections import defaultdict, deque

from tests.solvers.layered import LayeredSolver


class FlowDecomposition(LayeredSolver):
    """Matches the plays from each node with the arrivals on that node, oldest arrival first."""

    task = "flow_decomposition"

    def solve(self, request):
        self.read(request["layered"])
        self.read_point(request["solution"])
        arrivals, plays = defaultdict(list), defaultdict(list)
        for status in sorted(self.x, key=lambda status: status.time):
            plays[status.node].append(status)
            for node in self.transitions(status.node, status.action):
                arrivals[node].append(status)
        return [
            {"from": source._asdict(), "to": target._asdict(), "value": self.q(source, node, flow)}
            for node, sources in arrivals.items()
            for source, target, flow in self.match(node, sources, plays[node])
        ]

    def match(self, node, sources, targets):
        """Yield (source, target, flow) until each status of a node has received its x.

        The sources are the statuses that can lead to the node. Both lists are in order of time.
        """
        queue = deque(sources)
        unused = {source: self.supply(source, node) for source in sources}
        for target in targets:
            needed = self.x[target]
            while queue and not self.is_zero(needed):
                source = queue[0]
                if not self.can_feed(source, target):
                    queue.popleft()
                    continue
                flow = min(needed, unused[source])
                needed -= flow
                unused[source] -= flow
                self.spend(3)
                self.spend_on(flow)
                yield source, target, flow
                if self.is_zero(unused[source]):
                    queue.popleft()

    def supply(self, source, node):
        """Return the probability x·p of reaching a node from a status."""
        return self.x[source] * self.transitions(source.node, source.action)[node]

    def can_feed(self, source, target):
        """Say whether the flow that one status sends can be used by another."""
        return source.time < target.time

    def is_zero(self, amount):
        """Say whether a supply or a demand is used up."""
        return amount == 0

    def q(self, source, node, flow):
        """Return a flow as a share of all that its source sends to the node."""
        share = flow / self.supply(source, node)
        self.spend_on(share)
        return share
