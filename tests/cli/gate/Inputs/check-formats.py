"""check-formats.py JUNIT SARIF MARKDOWN: independent parsers must get the name in awkward.ll back."""
import json
import sys
import urllib.parse
import xml.etree.ElementTree as xml

NAME = "src_</script><img src=x onerror=alert(1)>&amp;\"']]>`|\ufffd"
junit, sarif, markdown = sys.argv[1:]

suite = xml.parse(junit).find("testsuite")
assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
(failed,) = suite.findall("testcase[failure]")
assert NAME in failed.get("name") and "ret i8 0" in failed.find("failure").text

(run,) = json.load(open(sarif, encoding="utf-8"))["runs"]
(result,) = run["results"]
assert result["level"] == "error" and NAME in result["message"]["text"]
assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == result["ruleId"] == "value"
place = result["locations"][0]["physicalLocation"]
assert urllib.parse.unquote(place["artifactLocation"]["uri"]).split("/")[-1] == "a&b <c>.ll" and place["region"]["startLine"] == 1

assert NAME.replace("|", "\\|") in open(markdown, encoding="utf-8").read()
