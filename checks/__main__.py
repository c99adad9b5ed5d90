"""``python -m checks CERTIFICATE``: exit status 0 true, 1 false, 2 malformed, 3 past a limit."""

import argparse
import json
import sys
from collections.abc import Sequence

from checks.certificates.reading import MAX_NODES
from checks.certificates.verifier import examine, load
from checks.errors import MalformedError, TooLargeError


def main(argv: Sequence[str] | None = None) -> int:
    """Run the verifier and return its exit status."""
    parser = argparse.ArgumentParser("python -m checks", description="Verify a certificate.")
    parser.add_argument("certificate")
    parser.add_argument("--instance", help="also require that it is about this JSON instance")
    parser.add_argument("--max-nodes", type=int, default=MAX_NODES, help="most nodes to rebuild")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    args = parser.parse_args(argv)
    try:
        own = {args.instance: load(args.instance)} if args.instance else {}
        outcome = examine(args.certificate, own, args.max_nodes)
    except (MalformedError, TooLargeError) as error:
        print(f"error: {error}".replace("raise max_nodes", "raise --max-nodes"), file=sys.stderr)
        return 3 if isinstance(error, TooLargeError) else 2
    if outcome.note:
        print(f"note: {outcome.note}", file=sys.stderr)
    print(json.dumps(outcome.data) if args.json else outcome.line)
    return outcome.status


if __name__ == "__main__":
    sys.exit(main())
