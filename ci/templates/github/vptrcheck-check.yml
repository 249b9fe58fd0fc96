# Checks a C++ project on each change. Copy to .github/workflows/, set the repository variable VPTRCHECK_URL to
# vptrcheck's git URL, and commit the baseline that this writes:
#   vptrcheck check -p build --baseline vptrcheck-baseline.json --update-baseline
# The job then fails only on a new problem, or on a file that does not compile.
name: vptrcheck check

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read
  actions: read # to upload SARIF from a private repository
  security-events: write # to upload SARIF

env:
  VPTRCHECK_URL: ${{ vars.VPTRCHECK_URL }}
  BASELINE: vptrcheck-baseline.json
  CHECK_SECONDS: "1800" # what is left over is taken up by the next run

jobs:
  check:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 60
    steps:
      - name: Install vptrcheck
        run: |
          apt-get update -qq && apt-get install -y -qq git ca-certificates cmake g++ make
          git clone --depth 1 "$VPTRCHECK_URL" "$RUNNER_TEMP/vptrcheck"
          apt-get install -y -qq "$("$RUNNER_TEMP/vptrcheck/ci/package")"

      - uses: actions/checkout@v4

      - uses: actions/cache/restore@v4
        with:
          path: .vptrcheck-cache
          key: vptrcheck-check-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: vptrcheck-check-

      - name: Configure the project # and build the headers that it generates, if any
        run: cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON

      - name: Check
        run: >
          vptrcheck check -p build --baseline "$BASELINE" --time "$CHECK_SECONDS" --cache .vptrcheck-cache
          --html check.html --json check.json --sarif check.sarif --markdown check.md

      - name: Write the summary
        if: ${{ !cancelled() && hashFiles('check.md') != '' }}
        run: cat check.md >> "$GITHUB_STEP_SUMMARY"

      - uses: actions/cache/save@v4
        if: ${{ !cancelled() }}
        with:
          path: .vptrcheck-cache
          key: vptrcheck-check-${{ github.run_id }}-${{ github.run_attempt }}

      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() && hashFiles('check.sarif') != '' }}
        with:
          sarif_file: check.sarif

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: vptrcheck-check
          path: |
            check.html
            check.json
