# A change to one file can cause a finding in another, so this checks the whole project, once, on every commit.
- id: hermetic
  name: hermetic
  description: Finds import-time queries, database use in unit tests, shadowed modules, uncollected tests and circular imports
  entry: hermetic check
  language: node
  pass_filenames: false
  always_run: true
  require_serial: true
