"""`python -m mindpilot` is the `mindpilot` command."""

import sys

from mindpilot._collisions import collision

for package in ("assets", "game", "training_protocols"):
    if trouble := collision(package):
        print(f"mindpilot: {trouble}", file=sys.stderr)
        raise SystemExit(2)

from game.cli import main  # noqa: E402

raise SystemExit(main())
