"""`python -m game` is the `mindpilot` command."""

from game.cli import main

raise SystemExit(main())
