"""`python -m rrpkit` is the `rrpkit` command."""

from rrpkit._cli import main

if __name__ == "__main__":
    main()
