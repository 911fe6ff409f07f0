"""The `hermetic` command. The analyzer runs on Node, so this package has no Python API."""
