// Gate runs: what changed against the baseline, and how the cases fare from one compiler to the next.

const CHANGES = ["regression", "error", "fixed", "undecided", "known", "new", "same"];

const worstOutcome = gates => ["broken", "failed", "undecided", "passed"].find(word => gates.some(gate => gate.outcome === word));

function caseRow(item) {
  const cells = [
    el("td", badge(item.change === "same" ? item.outcome : item.change)),
    el("td", el("code", item.name)),
    el("td", item.kind && [badge(item.kind, "quiet"), " "], item.message),
  ];
  return expandableRow(cells, () => el("div.stack", preformatted("Reproduce", item.command),
    item.function?.counterexample ? counterexampleView(item.function) : preformatted("Output", item.log)));
}

function gateCard(gate) {
  const table = cases => el("div", pagedTable([el("th.status", "Status"), el("th.case", "Case"), el("th", "Result")], cases, caseRow));
  const isQuiet = item => item.change === "same" || item.change === "new";
  const notable = gate.cases.filter(item => !isQuiet(item)), quiet = gate.cases.filter(isQuiet);
  notable.sort((a, b) => CHANGES.indexOf(a.change) - CHANGES.indexOf(b.change));
  return el("div.card",
    el("div.row", badge(gate.outcome), el("h3", gate.compilers.join(", ") || gate.path),
      el("span.soft", gate.summary)),
    notable.length > 0 && table(notable),
    quiet.length > 0 && el("div.padded", disclosure(plural(quiet.length, "passing case"), () => table(quiet))));
}

// With runs on several releases: the cases that do not pass on all of them.
function comparisonCard(gates) {
  const outcomes = gates.flatMap(gate => gate.cases).filter(item => item.compiler)
    .map(item => ({name: item.name, compiler: item.compiler, word: item.outcome}));
  const rows = [...groupBy(outcomes, outcome => outcome.name)].filter(([, group]) => group.some(outcome => outcome.word !== "pass"));
  const releases = releasesIn(rows.flatMap(([, group]) => group));
  if (gates.length < 2 || releases.length < 2) return null;
  return el("div.card.comparison", pagedTable([el("th", "Cases that do not pass everywhere"), releaseHeadings(releases)], rows,
    ([name, group]) => el("tr", el("td", el("code", name)), releaseCells(releases, group))));
}

const gatesSection = gates => [gates.map(gateCard), comparisonCard(gates)];
