# A change to one file can cause a finding in another, so each hook checks the whole project, once, on every commit.
- id: hermetic-check
  name: hermetic check
  description: Finds import-time queries, database use in unit tests, shadowed modules, uncollected tests and circular imports
  entry: hermetic check
  language: python
  pass_filenames: false
  always_run: true
  require_serial: true

- id: hermetic-fix
  name: hermetic check --fix
  description: Applies the safe fixes, and reports what is left
  entry: hermetic check --fix
  language: python
  pass_filenames: false
  always_run: true
  require_serial: true

- id: hermetic
  name: hermetic
  description: The same as hermetic-check, installed by npm
  entry: hermetic check
  language: node
  pass_filenames: false
  always_run: true
  require_serial: true
