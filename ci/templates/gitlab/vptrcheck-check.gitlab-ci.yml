# Checks a C++ project on each change. Include this file from .gitlab-ci.yml, set the CI/CD variable VPTRCHECK_URL
# to vptrcheck's git URL, and commit the baseline that this writes:
#   vptrcheck check -p build --baseline vptrcheck-baseline.json --update-baseline
# The job then fails only on a new problem, or on a file that does not compile.

.vptrcheck-project:
  image: debian:12
  stage: test
  variables:
    BASELINE: vptrcheck-baseline.json
    CHECK_SECONDS: "1800" # what is left over is taken up by the next run
  before_script:
    - apt-get update -qq && apt-get install -y -qq git ca-certificates cmake g++ make
    # The cache serves only the very same build of vptrcheck, so the folder must not vary.
    - git clone --depth 1 "$VPTRCHECK_URL" /opt/vptrcheck
    - apt-get install -y -qq "$(/opt/vptrcheck/ci/package)"

vptrcheck-check:
  extends: .vptrcheck-project
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  cache:
    key: vptrcheck-check
    paths: [.vptrcheck-cache]
    when: always
  script:
    - cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON # and build the headers that it generates, if any
    - >
      vptrcheck check -p build --baseline "$BASELINE" --time "$CHECK_SECONDS" --cache .vptrcheck-cache
      --json check.json --junit check.xml --sarif check.sarif
  after_script:
    - vptrcheck report check.json --html check.html
  artifacts:
    when: always
    paths: [check.html, check.json, check.sarif]
    reports:
      junit: check.xml
