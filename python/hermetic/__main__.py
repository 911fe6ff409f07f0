"""`python -m hermetic`."""

import sys

if __name__ == "__main__":
    # `-m` puts the project first on the path, where one of its modules may shadow one that the launcher imports.
    if not (sys.flags.isolated or getattr(sys.flags, "safe_path", False)):
        del sys.path[0]

    from hermetic.launcher import main

    sys.exit(main())
