"""``python -m checks CERTIFICATE``: exit status 0 true, 1 false, 2 malformed, 3 past a limit."""

import argparse
import json
import sys
from collections.abc import Sequence

from checks import strict_json
from checks.certificate import MAX_BYTES, verify
from checks.errors import MalformedError, TooLargeError
from checks.fields import Field
from checks.numerals import exact_text
from checks.reading import MAX_NODES, read_instance


def load(path: str) -> object:
    """Parse a JSON file in UTF-8, UTF-16 or UTF-32."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise TooLargeError(f"the file is larger than {MAX_BYTES:,} bytes")
        return strict_json.loads(data.decode(json.detect_encoding(data)))
    except TooLargeError as error:
        raise TooLargeError(f"{path}: {error}") from None
    except (OSError, ValueError) as error:
        raise MalformedError(f"{path}: {error}") from None


def main(argv: Sequence[str] | None = None) -> int:
    """Run the verifier and return its exit status."""
    parser = argparse.ArgumentParser("python -m checks", description="Verify a certificate.")
    parser.add_argument("certificate")
    parser.add_argument("--instance", help="also require that it is about this JSON instance")
    parser.add_argument("--max-nodes", type=int, default=MAX_NODES, help="most nodes to rebuild")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    args = parser.parse_args(argv)
    try:
        verdict = verify(load(args.certificate), args.max_nodes)
        fault = verdict.violation and f"false: {verdict.violation}"
        if args.instance:
            own = read_instance(Field(load(args.instance), "instance"), args.max_nodes)
            if own != verdict.instance:
                fault = f"the certificate is not about {args.instance}"
    except (MalformedError, TooLargeError) as error:
        print(f"error: {error}".replace("raise max_nodes", "raise --max-nodes"), file=sys.stderr)
        return 3 if isinstance(error, TooLargeError) else 2
    value = exact_text(verdict.value)
    if args.json:
        print(json.dumps({"valid": not fault, verdict.claim: value, "fault": fault}))
    else:
        line = f"rejected: {fault}" if fault else f"verified: {verdict.claim} = {value}"
        print(line.encode("unicode_escape").decode())
    return 1 if fault else 0


if __name__ == "__main__":
    sys.exit(main())
