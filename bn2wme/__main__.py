"""`python -m bn2wme`."""

import sys

from bn2wme._cli import main

sys.exit(main())
