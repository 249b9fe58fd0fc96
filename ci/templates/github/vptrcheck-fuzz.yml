# Fuzzing every night. Copy to .github/workflows/, and set the repository variable VPTRCHECK_URL to
# vptrcheck's git URL. Each night resumes the campaign of the last, and only a new signature fails the job.
name: vptrcheck fuzz

on:
  schedule:
    - cron: "17 1 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  VPTRCHECK_URL: ${{ vars.VPTRCHECK_URL }}
  # The compiler under test. To test your own, add a step that builds or fetches it, and name it here.
  TEST_CC: clang++-22
  TEST_OPT: opt-22
  BASELINE: /usr/share/vptrcheck/corpora/baselines/clang-22.txt
  FUZZ_SECONDS: 7200

jobs:
  fuzz:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        target: [cxx, ir]
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - name: Install vptrcheck
        run: |
          apt-get update -qq && apt-get install -y -qq git ca-certificates
          git clone --depth 1 "$VPTRCHECK_URL" "$RUNNER_TEMP/vptrcheck"
          apt-get install -y -qq "$("$RUNNER_TEMP/vptrcheck/ci/package")"

      - uses: actions/checkout@v4

      - uses: actions/cache/restore@v4
        with:
          path: campaign
          key: vptrcheck-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: vptrcheck-${{ matrix.target }}-

      - name: Fuzz
        run: |
          if [ "$TARGET" = cxx ]; then tool="--cc=$TEST_CC"; else tool="--opt=$TEST_OPT"; fi
          vptrcheck fuzz "$TARGET" "$tool" --out campaign --time "$FUZZ_SECONDS" --baseline "$BASELINE"

      # A step of its own, because actions/cache saves nothing after a failure.
      - uses: actions/cache/save@v4
        if: ${{ !cancelled() }}
        with:
          path: campaign
          key: vptrcheck-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}

      # An artifact loses the modes of its files, and a tar archive keeps repro.sh runnable.
      - name: Write the report
        if: ${{ !cancelled() }}
        run: |
          tar -czf findings.tar.gz campaign/findings
          vptrcheck report campaign --html campaign.html

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: vptrcheck-fuzz-${{ matrix.target }}
          path: |
            campaign.html
            findings.tar.gz
