"""``python -m ddp_core.cli`` is ``ddp``."""

from ddp_core.cli import main

raise SystemExit(main())
