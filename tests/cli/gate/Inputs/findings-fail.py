"""findings-fail.py GATE.json FOLDER: in that run, each finding failed, on the release that it names."""
import json
import pathlib
import re
import sys


def release(version_line: str) -> str:
    return str(re.findall(r"version (\d+)", version_line)[0])


cases = {case["name"]: case for case in json.loads(pathlib.Path(sys.argv[1]).read_text())["cases"]}
findings = [json.loads(path.read_text()) for path in pathlib.Path(sys.argv[2]).glob("*/finding.json")]
assert findings
for finding in findings:
    case = cases["finding:" + finding["signature"]]
    assert release(case["compiler"]) == release(finding["compiler"]), f"{case['name']} names another release"
    assert case["outcome"] == "fail", f"{case['name']} does not reproduce"
