import sys

from nx_interdep._cli import main

if __name__ == "__main__":
    sys.exit(main())
