name: hermetic
description: Finds import-time queries, database use in unit tests, shadowed modules, uncollected tests and circular imports
branding:
  icon: shield
  color: green

inputs:
  paths:
    description: Files, folders or globs to check, one on each line. The default is the working directory.
    default: ""
  args:
    description: More flags for `hermetic check`, separated by spaces or line breaks.
    default: ""
  working-directory:
    description: The folder that the check starts in.
    default: .
  sarif-file:
    description: Where the SARIF log is written, from the working directory.
    default: hermetic.sarif
  annotations:
    description: Whether findings become annotations. With `false`, the job's log gets the usual report.
    default: "true"
  package:
    description: What pip installs, such as a wheel's path or URL. The default is the action's own commit.
    default: ""

outputs:
  sarif-file:
    description: The absolute path of the SARIF log. It is empty if the check could not run.
    value: ${{ steps.check.outputs.sarif-file }}

# Inputs reach the scripts through the environment, so that the shell never reads them as code.
runs:
  using: composite
  steps:
    - id: install
      name: Install hermetic
      shell: bash
      env:
        PACKAGE: ${{ inputs.package }}
      run: |
        python=python3 bin=bin
        if [ "$RUNNER_OS" = Windows ]; then python=python bin=Scripts; fi
        venv=$RUNNER_TEMP/hermetic
        # -I keeps the project's modules from shadowing Python's own.
        "$python" -I -m venv "$venv"
        "$venv/$bin/python" -I -m pip install --quiet --disable-pip-version-check -- "${PACKAGE:-$GITHUB_ACTION_PATH}"
        echo "command=$venv/$bin/hermetic" >> "$GITHUB_OUTPUT"

    - id: check
      name: Run hermetic check
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        HERMETIC: ${{ steps.install.outputs.command }}
        PATHS: ${{ inputs.paths }}
        ARGS: ${{ inputs.args }}
        SARIF_FILE: ${{ inputs.sarif-file }}
        ANNOTATIONS: ${{ inputs.annotations }}
      run: |
        case $ANNOTATIONS in
          true) shown=(--format github) ;;
          false) shown=() ;;
          *) echo "::error::The input 'annotations' must be true or false."; exit 2 ;;
        esac
        read -r -a words <<< "${ARGS//$'\n'/ }"
        words+=(--)
        while read -r line; do
          if [ -n "$line" ]; then words+=("$line"); fi
        done <<< "$PATHS"

        # Exit code 1 means findings, which the second run shows. That one is answered from the cache.
        "$HERMETIC" check --format sarif --output-file="$SARIF_FILE" "${words[@]}" || [ $? = 1 ] || exit 2
        log=$(cd -- "$(dirname -- "$SARIF_FILE")" && pwd)/$(basename -- "$SARIF_FILE")
        if [ "$RUNNER_OS" = Windows ]; then log=$(cygpath --windows "$log"); fi
        echo "sarif-file=$log" >> "$GITHUB_OUTPUT"
        "$HERMETIC" check "${shown[@]}" "${words[@]}"
