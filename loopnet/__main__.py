import sys

from loopnet.cli import main

sys.exit(main())
