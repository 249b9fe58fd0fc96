// Findings, grouped by the pass at fault, with a column for each compiler release that they were tried on.

const RELEASE_WORDS = new Map([["bad", "affected"], ["fail", "affected"], ["good", "clean"], ["pass", "clean"]]);

// "Debian clang version 19.1.7 (3~deb12u1)" and "LLVM version 19.1.7" are one release.
const releaseOf = compiler => /version (\d[^\s]*)/.exec(compiler)?.[1] ?? compiler;

// `outcomes` are {compiler, word}. Builds of one release share a cell, and each shows if they disagree.
function releaseCells(releases, outcomes) {
  return releases.map(release => {
    const words = groupBy(outcomes.filter(outcome => releaseOf(outcome.compiler) === release), outcome => outcome.word);
    const title = group => [...new Set(group.map(outcome => outcome.compiler))].join("\n");
    return el("td.release", {"data-label": release}, words.size
      ? [...words].map(([word, group]) => el("div", {title: title(group)}, badge(word)))
      : el("span.soft", {title: "not tried"}, "\u2013"));
  });
}

const releasesIn = outcomes => [...new Set(outcomes.map(outcome => releaseOf(outcome.compiler)))].sort(byName);
const releaseHeadings = releases => releases.map(release => el("th.release", release));

const fileDisclosure = ([name, text]) => name === "report.md"
  ? disclosure("Draft of a bug report for LLVM (report.md)", () => el("pre.draft", text))
  : disclosure(name, () => el("pre", text));

function findingDetails(finding) {
  const files = new Map(Object.entries(finding.files));
  const examples = finding.functions.map(counterexampleView);
  const difference = !examples.length && files.has("before.ll") && files.has("after.ll") &&
    textDifference(["before.ll", "after.ll"], files.get("before.ll"), files.get("after.ll"));
  return el("div.stack",
    finding.evidence && el("p", finding.evidence),
    !examples.length && el("div.columns", preformatted("Expected", finding.expected), preformatted("Actual", finding.actual)),
    examples, difference, preformatted("program.cpp", files.get("program.cpp")),
    el("div.columns", preformatted("Found with", finding.compiler),
      preformatted(files.has("before.ll") ? "Passes" : "Flags", finding.flags), preformatted("Reproduce", finding.command)),
    el("div", [...files].filter(([name]) => name !== "program.cpp").map(fileDisclosure)));
}

// What is known of a finding on each compiler: from its folder, and from the gate runs that replayed it.
function findingOutcomes(finding, casesByName) {
  const replays = (casesByName.get(`finding:${finding.signature}`) ?? []);
  return [...finding.releases, ...replays].map(({compiler, outcome}) => ({compiler, word: RELEASE_WORDS.get(outcome) ?? "cannot tell"}));
}

function findingsSection(findings, {gates, campaigns}) {
  const casesByName = groupBy(gates.flatMap(gate => gate.cases), item => item.name);
  const outcomesOf = finding => findingOutcomes(finding, casesByName);
  const hits = groupBy(campaigns.flatMap(campaign => Object.entries(campaign.hits)), ([signature]) => signature);
  const hitsOf = finding => sum((hits.get(finding.signature) ?? []).map(([, count]) => count));
  const releases = releasesIn(findings.flatMap(outcomesOf));
  const causeRow = ([pass, group]) => el("tr.cause",
    el("th", {colspan: 3 + releases.length}, el("span.soft", "Pass at fault: "), el("code", pass || "unknown"), el("span.soft", ` \u00b7 ${plural(group.length, "finding")}`)));
  const findingRow = finding => expandableRow([
    el("td", el("div", capitalized(finding.summary)), el("code.soft", finding.signature)),
    el("td", badge(finding.kind, "quiet")),
    el("td.number", {"data-label": "hits"}, hitsOf(finding) && formatCount(hitsOf(finding))),
    releaseCells(releases, outcomesOf(finding)),
  ], () => findingDetails(finding));
  const causes = [...groupBy(findings, finding => finding.pass)].sort((a, b) => b[1].length - a[1].length || byName(a[0], b[0]));
  const headings = [el("th", "Cause"), el("th", "Kind"), el("th.number", "Hits"), releaseHeadings(releases)];
  return el("div.card", pagedTable(headings, causes.flatMap(cause => [cause, ...cause[1]]),
    item => Array.isArray(item) ? causeRow(item) : findingRow(item)));
}
