"""`python -m game`, the first spelling of `python -m mindpilot`, which scripts may still use."""

from game.cli import main

raise SystemExit(main())
