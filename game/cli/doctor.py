"""Say what works on this computer, and how to mend the rest."""

import argparse
import json

from game.cli import _flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _flags.add_json(parser)


def run(args: argparse.Namespace) -> None:
    from game.checkup import check_up

    findings = check_up()
    if args.json:
        rows = [{"name": f.place, "ok": f.works, "found": f.outcome, "remedy": str(f.remedy) or None} for f in findings]
        print(json.dumps({"checks": rows}))
        return
    for finding in findings:
        print(f"{'ok' if finding.works else 'missing':<9}{finding.place}: {finding.outcome}")
        if finding.remedy:
            print(f"{'':<9}{finding.remedy}")
