# A gate for each change. Copy to .github/workflows/, and set the repository variable VPTRCHECK_URL to
# vptrcheck's git URL. The job fails only if the compiler does worse than the baseline records.
name: vptrcheck gate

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
  # The compiler under test. To test your own, add a step that builds or fetches it, and name it here.
  TEST_CC: clang++-22
  TEST_OPT: opt-22
  CASES: /usr/share/vptrcheck/corpora # add folders of your own, separated by spaces
  BASELINE: /usr/share/vptrcheck/corpora/baselines/clang-22.txt

jobs:
  gate:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 30
    steps:
      - name: Install vptrcheck
        run: |
          apt-get update -qq && apt-get install -y -qq git ca-certificates
          git clone --depth 1 "$VPTRCHECK_URL" "$RUNNER_TEMP/vptrcheck"
          apt-get install -y -qq "$("$RUNNER_TEMP/vptrcheck/ci/package")"

      - uses: actions/checkout@v4

      - name: Replay the cases
        run: >
          vptrcheck gate $CASES --cc="$TEST_CC" --opt="$TEST_OPT" --baseline "$BASELINE"
          --json gate.json --junit gate.xml --sarif gate.sarif --markdown gate.md

      - name: Write the reports
        if: ${{ !cancelled() && hashFiles('gate.json') != '' }}
        run: |
          cat gate.md >> "$GITHUB_STEP_SUMMARY"
          vptrcheck report gate.json --html gate.html

      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() && hashFiles('gate.sarif') != '' }}
        with:
          sarif_file: gate.sarif

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: vptrcheck-gate
          path: gate.*
